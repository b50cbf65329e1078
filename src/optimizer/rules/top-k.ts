import type { Bound } from "../../expr/bound.js";
import type { Filter, Plan, TopK, Window } from "../../plan/nodes.js";
import { conjunctsOf } from "../../plan/traits.js";
import { mapInputs, rewrite, transformUp } from "../../plan/tree.js";

/** Drops rows that cannot be among the first few before they are sorted: below a limit, or a filter on a rank. */
export function addTopK(plan: Plan): Plan {
  return transformUp(plan, (node) => {
    if (node.kind === "limit")
      return mapInputs(node, (input) => limitSort(input, node.count + (node.offset ?? 0)));
    return node.kind === "filter" && node.input.kind === "window" ? limitRanks(node, node.input) : node;
  });
}

function limitSort(plan: Plan, count: number): Plan {
  if (plan.kind === "project") return mapInputs(plan, (input) => limitSort(input, count));
  if (plan.kind !== "sort" || plan.keys.length === 0) return plan;
  return mapInputs(plan, (input) =>
    topK({ input, partitionBy: [], orderBy: plan.keys, count, keepsTies: false }),
  );
}

function limitRanks(filter: Filter, window: Window): Plan {
  // Only these two are unchanged by dropping the rows that sort later.
  if (!window.outputs.every(({ value }) => ["row_number", "rank"].includes(value.call.name))) return filter;
  const ids = new Set(window.outputs.map(({ field }) => field.id));
  const count = conjunctsOf(filter.condition).reduce(
    (least, condition) => Math.min(least, greatestAllowed(condition, ids)),
    Infinity,
  );
  if (count === Infinity) return filter;
  const { partitionBy, orderBy } = window.outputs[0].value;
  const keepsTies = window.outputs.some(({ value }) => value.call.name === "rank");
  const limited = mapInputs(window, (input) => topK({ input, partitionBy, orderBy, count, keepsTies }));
  return rewrite(filter, (draft) => (draft.input = limited));
}

/** The greatest rank that a condition lets through, where `ids` are the fields that hold ranks. */
function greatestAllowed(condition: Bound, ids: ReadonlySet<number>): number {
  if (condition.kind !== "call") return Infinity;
  const mirrored = condition.args[0]?.kind === "literal";
  const [rank, bound] = mirrored ? condition.args.toReversed() : condition.args;
  const [atMost, below] = mirrored ? [">=", ">"] : ["<=", "<"];
  if (![atMost, below, "="].includes(condition.name) || rank.kind !== "field" || !ids.has(rank.id))
    return Infinity;
  return bound.kind === "literal" && typeof bound.value === "number"
    ? bound.value - Number(condition.name === below)
    : Infinity;
}

function topK(parts: Omit<TopK, "kind">): Plan {
  return parts.count >= 1 && parts.count < Infinity ? Object.freeze({ kind: "topK", ...parts }) : parts.input;
}
