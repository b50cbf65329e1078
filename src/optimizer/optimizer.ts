import type { Analysis } from "../functions/definition.js";
import type { Plan } from "../plan/nodes.js";
import { answerFromStatistics } from "./rules/answer-from-statistics.js";
import { aggregateEarly } from "./rules/aggregate-early.js";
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
import { withinStack } from "../plan/size.js";

/** The rules run in this order. None changes the answer, or raises an error that the plan would not. */
const RULES: readonly ((plan: Plan, analysis: Analysis) => Plan)[] = [
  foldConstants,
  unwrapCasts,
  dropSorts,
  simplifyOuterJoins,
  pushFilters,
  addArithmeticKeys,
  mergeWindows,
  mergeAggregates,
  computeOnce,
  pruneColumns,
  reduceAggregates,
  reorderJoins,
  aggregateEarly,
  computeBeforeJoins,
  narrowJoinInputs,
  mergeProjects,
  answerFromStatistics,
  foldConstants,
  addTopK,
  stageFilters,
  shareSubexpressions,
];

/** A plan that gives the same columns and rows with less work. */
export function optimize(plan: Plan, analysis: Analysis): Plan {
  return analysis.settings.tuning.optimize
    ? withinStack(() => RULES.reduce((current, rule) => rule(current, analysis), plan))
    : plan;
}
