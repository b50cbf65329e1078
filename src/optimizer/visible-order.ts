// Where the order of rows can show in a result. Wherever it cannot, a plan is free to change it.
import type { BoundAggregate, BoundWindow } from "../expr/bound.js";
import { isWholePartition } from "../functions/windows/frame.js";
import type { Plan } from "../plan/nodes.js";

/** These give another answer for the same rows in another order, if only where values tie. */
const READ_ORDER = new Set([
  "any_value",
  "collect_list",
  "collect_set",
  "first",
  "histogram_numeric",
  "last",
  "listagg",
  "max_by",
  "min_by",
  "percentile_approx",
]);

/** Whether an aggregate's answer depends on the order of its rows, rounding aside. */
export function readsOrder({ name, user }: BoundAggregate): boolean {
  return user !== undefined || READ_ORDER.has(name);
}

/** These give all the rows that tie one answer. */
const RANK_TIES_ALIKE = new Set(["rank", "dense_rank", "percent_rank", "cume_dist"]);
/** These count rows, whatever their frame. */
const COUNT_ROWS = new Set(["row_number", "ntile", "lag", "lead", "nth_value"]);

/** Whether a window function's answers depend on the order of the rows that tie in its keys, rounding aside. */
function seesOrderOfTies({ call, frame }: BoundWindow): boolean {
  if (readsOrder(call) || COUNT_ROWS.has(call.name)) return true;
  return !RANK_TIES_ALIKE.has(call.name) && frame.unit === "rows" && !isWholePartition(frame);
}

/** Whether the order of one of a node's inputs can show, given whether that of the node's own rows can. */
export function showsInputOrder(node: Plan, input: number, isOwnOrderShown: boolean): boolean {
  switch (node.kind) {
    case "aggregate":
      return node.aggregates.some(({ value }) => readsOrder(value));
    case "join":
      return isOwnOrderShown && (input === 0 || (node.how !== "semi" && node.how !== "anti"));
    case "limit":
    case "shared":
      return true;
    case "window":
      return isOwnOrderShown || node.outputs.some(({ value }) => seesOrderOfTies(value));
    case "single":
      return false;
    default:
      return isOwnOrderShown;
  }
}
