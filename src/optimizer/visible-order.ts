// Where the order of rows can show in a result. Wherever it cannot, a plan is free to change it.
import type { BoundAggregate } from "../expr/bound.js";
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

/** Whether the order of one of a node's inputs can show, given whether that of the node's own rows can. */
export function showsInputOrder(node: Plan, input: number, isOwnOrderShown: boolean): boolean {
  switch (node.kind) {
    case "aggregate":
      return node.aggregates.some(({ value }) => readsOrder(value));
    case "join":
      return isOwnOrderShown && (input === 0 || (node.how !== "semi" && node.how !== "anti"));
    case "limit":
    case "shared":
    case "window":
      return true;
    case "single":
      return false;
    default:
      return isOwnOrderShown;
  }
}
