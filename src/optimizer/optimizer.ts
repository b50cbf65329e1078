import type { Analysis } from "../functions/definition.js";
import type { Plan } from "../plan/nodes.js";
import { withinStack } from "../plan/size.js";
import { nodesOf } from "../plan/tree.js";
import { aggregateEarly } from "./rules/aggregate-early.js";
import { answerFromStatistics } from "./rules/answer-from-statistics.js";
import { addArithmeticKeys } from "./rules/arithmetic-keys.js";
import { computeBeforeJoins } from "./rules/compute-before-joins.js";
import { computeOnce } from "./rules/compute-once.js";
import { dropSorts } from "./rules/drop-sorts.js";
import { foldConstants } from "./rules/fold-constants.js";
import { mergeAggregates } from "./rules/merge-aggregates.js";
import { mergeProjects } from "./rules/merge-projects.js";
import { mergeWindows } from "./rules/merge-windows.js";
import { narrowJoinInputs } from "./rules/narrow-join-inputs.js";
import { pruneColumns } from "./rules/prune-columns.js";
import { pushFilters } from "./rules/push-filters.js";
import { reduceAggregates } from "./rules/reduce-aggregates.js";
import { reorderJoins } from "./rules/reorder-joins.js";
import { shareSubexpressions } from "./rules/share-subexpressions.js";
import { simplifyOuterJoins } from "./rules/simplify-outer-joins.js";
import { stageFilters } from "./rules/stage-filters.js";
import { addTopK } from "./rules/top-k.js";
import { unwrapCasts } from "./rules/unwrap-casts.js";

type Rule = (plan: Plan, analysis: Analysis) => Plan;

/**
 * The rules run in this order. None changes the answer, or raises an error that the plan would not. One that lists kinds
 * of node is skipped unless the plan was written with one of them, which keeps a small query quick.
 */
const RULES: readonly (readonly [rule: Rule, ...needs: Plan["kind"][]])[] = [
  [foldConstants],
  [unwrapCasts],
  [dropSorts, "sort"],
  [simplifyOuterJoins, "join"],
  [pushFilters, "filter", "join"],
  [addArithmeticKeys, "join"],
  [mergeWindows, "window"],
  [mergeAggregates, "join", "union"],
  [computeOnce, "join", "union"],
  [pruneColumns],
  [reduceAggregates, "join"],
  [reorderJoins, "join"],
  [aggregateEarly, "join"],
  [computeBeforeJoins, "join"],
  [narrowJoinInputs, "join"],
  [mergeProjects],
  [answerFromStatistics],
  [foldConstants],
  [addTopK, "limit", "window"],
  [stageFilters, "filter", "join"],
  [shareSubexpressions],
];

/** A plan that gives the same columns and rows with less work. */
export function optimize(plan: Plan, analysis: Analysis): Plan {
  if (!analysis.settings.tuning.optimize) return plan;
  const kinds = new Set(nodesOf(plan).map(({ node }) => node.kind));
  const rules = RULES.filter(([, ...needs]) => needs.length === 0 || needs.some((kind) => kinds.has(kind)));
  return withinStack(() => rules.reduce((current, [rule]) => rule(current, analysis), plan));
}
