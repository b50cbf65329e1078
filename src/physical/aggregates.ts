// Which method computes an aggregate. `AggregateMethod` says what each does.
import type { AccumulatorClass } from "../compute/aggregates/accumulator.js";
import { accumulatorClassesOf } from "../compute/aggregates/aggregation.js";
import { BracketedValues } from "../compute/aggregates/bracketed.js";
import { type Bound, fieldIdsIn, fingerprint } from "../expr/bound.js";
import type { LiteralNode } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import { estimateGroups, estimateRows } from "../optimizer/estimates.js";
import { output } from "../plan/build.js";
import type { Aggregate, Expand, Plan } from "../plan/nodes.js";
import { readsOnly } from "../plan/traits.js";
import { expressionsOf, fieldsOf, nodesOf } from "../plan/tree.js";
import { hasOpaque } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import { callsUser } from "./expressions.js";
import type { AggregateMethod, AggregateStep, SubtotalSets } from "./nodes.js";
import { StreamSource } from "./stream-source.js";

/** Percentiles are bracketed if a group has at least this part of a morsel's rows. Each bracket takes a pass. */
const BRACKETED_GROUP_MORSELS = 1 / 8;
const MOST_BRACKETS = 5;

/** The step of an aggregate, and the plan that it reads. */
export function chooseAggregate(plan: Aggregate, settings: Settings): { step: AggregateStep; input: Plan } {
  const { keys, aggregates } = plan;
  const classes = aggregates.flatMap(({ value }) => accumulatorClassesOf(value));
  const estimatedGroups = estimateGroups(
    plan.input,
    keys.map(({ value }) => value),
  );
  const step = { kind: "aggregate", keys, aggregates, estimatedGroups } as const;
  const method = methodOf(plan, classes, estimatedGroups, settings);
  const addsUp = method === "partial" && classes.every(({ ignoresOrder }) => ignoresOrder);
  const subtotals = addsUp ? subtotalsOf(plan) : undefined;
  return {
    step: { ...step, method, subtotals },
    input: subtotals ? (plan.input as Expand).input : plan.input,
  };
}

function methodOf(
  plan: Aggregate,
  classes: readonly AccumulatorClass[],
  groups: number,
  { tuning }: Settings,
): AggregateMethod {
  if (expressionsOf(plan).some(callsUser) || fieldsOf(plan).some(({ type }) => hasOpaque(type)))
    return "serial";
  if (classes.every(savesState)) return "partial";
  const rows = estimateRows(plan.input);
  const areGroupsLarge = rows >= Math.max(8, groups * BRACKETED_GROUP_MORSELS) * tuning.morselRows;
  if (areGroupsLarge && canBracket(plan) && isRepeatable(plan.input)) return "bracketed";
  // Holding the rows of one group back gains nothing, unless its aggregates would hold them anyway.
  return plan.keys.length > 0 || classes.some(({ keepsRows }) => keepsRows) ? "rows" : "serial";
}

function savesState({ prototype }: AccumulatorClass): boolean {
  return prototype.saveState !== undefined;
}

/** The aggregates as the `bracketed` method computes them. */
export function withBrackets(aggregates: Aggregate["aggregates"]): Aggregate["aggregates"] {
  return aggregates.map(({ field, value }) => ({ field, value: { ...value, bracketed: true } }));
}

function canBracket({ aggregates }: Aggregate): boolean {
  const classes = withBrackets(aggregates).flatMap(({ value }) => accumulatorClassesOf(value));
  return (
    classes.every(savesState) && classes.filter((Class) => Class === BracketedValues).length <= MOST_BRACKETS
  );
}

/** Whether a plan can be run a second time, and cheaply. */
function isRepeatable(plan: Plan): boolean {
  return nodesOf(plan).every(({ node }) =>
    node.kind === "scan"
      ? !(node.source instanceof StreamSource)
      : ["filter", "project", "union"].includes(node.kind) && !expressionsOf(node).some(callsUser),
  );
}

/** How an aggregate over grouping sets is added up, if one of them has all the keys of the others. */
function subtotalsOf({ input, keys, aggregates }: Aggregate): SubtotalSets | undefined {
  if (input.kind !== "expand" || input.variants.length < 2 || expressionsOf(input).some(callsUser))
    return undefined;
  const positions = keys.map(({ value }) =>
    input.added.findIndex(({ id }) => value.kind === "field" && id === value.id),
  );
  const below = fieldIdsIn(fieldsOf(input.input));
  if (positions.includes(-1) || !aggregates.every(({ value }) => readsOnly(value, below))) return undefined;
  const varying = (values: readonly Bound[]): Bound[] => values.filter(({ kind }) => kind !== "literal");
  const all = new Map(varying(input.variants.flat()).map((value) => [fingerprint(value), value]));
  const hasFinest = input.variants.some(
    (values) => new Set(varying(values).map(fingerprint)).size === all.size,
  );
  if (all.size === 0 || !hasFinest) return undefined;
  const known = [...all.keys()];
  const originOf = (value: Bound): number | LiteralNode =>
    value.kind === "literal" ? value : known.indexOf(fingerprint(value));
  return {
    finestKeys: [...all.values()].map((value) => output(spell(value), value)),
    sets: input.variants.map((values) => positions.map((position) => originOf(values[position]))),
  };
}
