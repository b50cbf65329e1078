import type { Bound } from "../../expr/bound.js";
import { INT, isIntegral } from "../../types/data-type.js";
import { castingTo } from "../accepts.js";
import { checkConstant } from "../constants.js";
import type { Accepts } from "../definition.js";

/** A number of rows. */
export const COUNT: Accepts = castingTo(
  "a whole number",
  INT,
  (type) => isIntegral(type) || type.kind === "double",
);

/** Refuses a constant count that is not at least 1. */
export function checkPositive(owner: string, what: string, count: Bound): void {
  checkConstant(owner, what, count, "at least 1", (value: number) => value >= 1);
}
