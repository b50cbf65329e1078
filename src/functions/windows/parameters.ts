import type { Bound } from "../../expr/bound.js";
import type { LiteralNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { INT, isIntegral } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { castingTo } from "../accepts.js";
import type { Accepts } from "../definition.js";

/** A number of rows. */
export const COUNT: Accepts = castingTo(
  "a whole number",
  INT,
  (type) => isIntegral(type) || type.kind === "double",
);

/** Refuses a constant count that is not at least 1. */
export function checkPositive(owner: string, what: string, count: Bound): void {
  if (Number((count as LiteralNode).value) >= 1) return;
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `The ${what} of ${owner} must be at least 1, not ${spell(count)}.`,
  );
}
