import type { Analysis } from "../functions/definition.js";
import type { Plan } from "../plan/nodes.js";
import { addArithmeticKeys } from "./rules/arithmetic-keys.js";
import { foldConstants } from "./rules/fold-constants.js";
import { mergeProjects } from "./rules/merge-projects.js";
import { mergeWindows } from "./rules/merge-windows.js";
import { pruneColumns } from "./rules/prune-columns.js";
import { pushFilters } from "./rules/push-filters.js";
import { shareSubexpressions } from "./rules/share-subexpressions.js";
import { addTopK } from "./rules/top-k.js";
import { withinStack } from "../plan/size.js";

/** Each rule runs once, in this order. None changes the answer, or raises an error that the plan would not. */
const RULES: readonly ((plan: Plan, analysis: Analysis) => Plan)[] = [
  pushFilters,
  addArithmeticKeys,
  mergeWindows,
  pruneColumns,
  mergeProjects,
  foldConstants,
  addTopK,
  shareSubexpressions,
];

/** A plan that gives the same columns and rows with less work. */
export function optimize(plan: Plan, analysis: Analysis): Plan {
  return analysis.settings.tuning.optimize
    ? withinStack(() => RULES.reduce((current, rule) => rule(current, analysis), plan))
    : plan;
}
