// AND computes each of its operands for every row of a batch, but a filter hands on only the rows that pass. So
// conditions that drop many rows for little work go first, in a filter of their own.
import { type Bound, fieldIdsIn } from "../../expr/bound.js";
import type { Filter, Plan } from "../../plan/nodes.js";
import { allOf, canFail, conjunctsOf } from "../../plan/traits.js";
import { transformUp } from "../../plan/tree.js";
import { estimateRows, estimateShare } from "../estimates.js";
import { workOf } from "../work.js";

/** With fewer rows than this, finding the best order takes longer than it saves. */
const LEAST_STAGED_ROWS = 20_000;

/** Once so few rows are left, the remaining conditions share one filter. */
const FEW_ROWS = 100;

/** The work of noting which rows passed, for each row that was tested. */
const SELECTION_WORK = 1;

/** Loading a column's chosen rows takes this many times as long, for each, as loading them all in a run. */
const GATHER_PENALTY = 2;

/** The conditions on the same columns, which are loaded once for all of them. */
interface Step {
  readonly conditions: readonly Bound[];
  readonly share: number;
  readonly work: number;
}

/** Orders the conditions of each large filter, and divides them among several filters where that saves work. */
export function stageFilters(plan: Plan): Plan {
  return transformUp(plan, (node) => (node.kind === "filter" ? staged(node) : node));
}

function staged(filter: Filter): Plan {
  const conditions = conjunctsOf(filter.condition);
  if (conditions.length < 2 || canFail(filter.condition) || estimateRows(filter.input) < LEAST_STAGED_ROWS)
    return filter;
  const rank = ({ share, work }: Step): number => work / Math.max(1 - share, Number.EPSILON);
  const steps = stepsOf(filter.input, conditions).sort((a, b) => rank(a) - rank(b));
  let workLeft = steps.reduce((total, { work }) => total + work, 0);
  let rows = estimateRows(filter.input);
  let [plan, stage, share] = [filter.input, [] as Bound[], 1];
  for (const step of steps) {
    stage.push(...step.conditions);
    share *= step.share;
    workLeft -= step.work;
    const savesWork = rows >= FEW_ROWS && SELECTION_WORK + share * (workLeft + GATHER_PENALTY) < workLeft;
    if (workLeft > 0 && !savesWork) continue;
    plan = Object.freeze({ kind: "filter", input: plan, condition: allOf(stage) });
    [stage, share, rows] = [[], 1, rows * share];
  }
  return plan;
}

function stepsOf(input: Plan, conditions: readonly Bound[]): Step[] {
  const byColumns = new Map<string, Bound[]>();
  for (const condition of conditions) {
    const key = [...fieldIdsIn([condition])].sort().join();
    byColumns.set(key, [...(byColumns.get(key) ?? []), condition]);
  }
  return [...byColumns.values()].map((conditions) => ({
    conditions,
    share: estimateShare(input, conditions),
    work: Math.max(1, workOf(allOf(conditions))),
  }));
}
