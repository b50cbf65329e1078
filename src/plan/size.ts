import { isStackOverflow, SheafError } from "../types/errors.js";
import { measuring } from "./extent.js";
import type { Plan } from "./nodes.js";
import { inputsOf } from "./tree.js";

/** How many steps a plan may have, one above another. */
const MAX_PLAN_DEPTH = 1500;

/** How many steps a plan may have in all, counting a part each time that it is read. */
const MAX_PLAN_NODES = 200_000;

const REMEDY = "Call collect() part of the way, or add many columns in one withColumns().";

const extentOf = measuring(inputsOf);

/** The plan itself, unless it is too deep or too large to work through. */
export function checkSize(plan: Plan): Plan {
  const { depth, nodes } = extentOf(plan);
  if (depth <= MAX_PLAN_DEPTH && nodes <= MAX_PLAN_NODES) return plan;
  throw new SheafError(
    "PLAN_TOO_COMPLEX",
    `A frame may stand on ${MAX_PLAN_DEPTH} steps, one above another, and ${MAX_PLAN_NODES} in all. ${REMEDY}`,
  );
}

/** Runs a pass over a plan. Even one within the limits can be too deep where the caller has used much of the stack. */
export function withinStack<T>(pass: () => T): T {
  try {
    return pass();
  } catch (cause) {
    if (!isStackOverflow(cause)) throw cause;
    throw new SheafError("PLAN_TOO_COMPLEX", `This frame has too many steps for the call stack. ${REMEDY}`, {
      cause,
    });
  }
}
