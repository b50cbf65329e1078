// Aggregates some of a join's input before the join, where that leaves far fewer rows.
//
//     sum(price) by name (sales JOIN buyers ON buyer = id)
//     sum(part) by name ((sum(price) AS part by buyer (sales)) JOIN buyers ON buyer = id)
//
// The early aggregate groups by every column of its input that anything above it reads. So the rows of one of its groups
// would all have met the same fate, and their partial result meets it for them. It need not know what is unique.
import { type Bound, type BoundAggregate, childrenOf, fieldIdsIn, replaceNodes } from "../../expr/bound.js";
import { output } from "../../plan/build.js";
import type { Aggregate, Join, Output, Plan } from "../../plan/nodes.js";
import { canFail, passesNull, readsOnly } from "../../plan/traits.js";
import { expressionsOf, fieldsOf, mapInputs, mayBeMissing, nodesOf, transformUp } from "../../plan/tree.js";
import { containsType, isFloating, isOrderable } from "../../types/data-type.js";
import { estimateGroups, estimateRows } from "../estimates.js";
import { type SplitAggregates, splitAggregates } from "../split-aggregates.js";
import { workOf } from "../work.js";

/** Less work than this takes about a millisecond. */
const NEGLIGIBLE_WORK = 500_000;

/** The estimates are rough, so an early aggregate must promise to do at most this share of the work. */
const MOST_WORK_LEFT = 0.75;

/** The work, for each row, of a join, and of finding a group beyond that of loading its keys. */
const [JOIN_WORK, GROUPING_WORK] = [2, 2];

/** The work of making a group, and of handing it on. */
const NEW_GROUP_WORK = 12;

/** An argument takes in the projections that compute it only up to this much work, since it can double with each. */
const MOST_INLINED_WORK = 200;

/** A place for the early aggregate, and what it would have to do there. */
interface Place {
  readonly input: Plan;
  readonly aggregates: readonly Output<BoundAggregate>[];
  /** The fields that are read above, but for the aggregates' arguments. It may have others than the input's. */
  readonly read: ReadonlySet<number>;
  /** The work between here and the end of the late aggregate. */
  readonly workAbove: number;
  readonly isBelowJoin: boolean;
  /** The late aggregate's input, with another plan in this place. */
  readonly replaced: (plan: Plan) => Plan;
}

/** Adds a partial aggregate below the joins of an aggregate, where that saves work. */
export function aggregateEarly(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    node.kind === "aggregate" && readsJoin(node) ? inTwoSteps(node) : node,
  );
}

function readsJoin({ input }: Aggregate): boolean {
  while (input.kind === "project" || input.kind === "filter" || input.kind === "expand") input = input.input;
  return (
    input.kind === "join" && !nodesOf(input).some(({ node }) => node.kind === "scan" && node.source.isEndless)
  );
}

function inTwoSteps(aggregate: Aggregate): Plan {
  let best: { saved: number; split: SplitAggregates; place: Place } | undefined;
  for (const defersConditions of [false, true]) {
    const split = splitAggregates(aggregate.aggregates, defersConditions);
    if (!split) return aggregate;
    const { input, keys } = aggregate;
    // The engine adds subtotals up from the finest groups, so their rows count once.
    const rows = estimateRows(input.kind === "expand" ? input.input : input);
    const waiting: Place[] = [
      {
        input,
        aggregates: split.first,
        read: fieldIdsIn([...keys, ...split.second].map(({ value }) => value)),
        workAbove: rows * groupingWork([...keys, ...aggregate.aggregates].map(({ value }) => value)),
        isBelowJoin: false,
        replaced: (plan) => plan,
      },
    ];
    for (let place = waiting.pop(); place; place = waiting.pop()) {
      const saved = workSavedAt(place);
      if (saved > (best?.saved ?? NEGLIGIBLE_WORK)) best = { saved, split, place };
      waiting.push(...placesBelow(place));
    }
  }
  if (!best) return aggregate;
  const { split, place } = best;
  const input: Plan = Object.freeze({
    ...aggregate,
    input: place.replaced(earlyAggregate(place)),
    aggregates: split.second,
  });
  const outputs = [...aggregate.keys.map(({ field }) => ({ field, value: field })), ...split.results];
  return Object.freeze({ kind: "project", input, outputs });
}

function groupingWork(values: readonly Bound[]): number {
  const loaded = new Set<number>();
  return values.reduce((total, value) => total + workOf(value, loaded), GROUPING_WORK);
}

function workSavedAt({ input, aggregates, read, workAbove, isBelowJoin }: Place): number {
  if (!isBelowJoin || workAbove < NEGLIGIBLE_WORK || aggregates.some(({ value }) => canFail(value))) return 0;
  const keys = fieldsOf(input).filter(({ id }) => read.has(id));
  // With no keys there would be a group even with no rows. And a group does not keep -0.0 apart from 0.0.
  if (keys.length === 0 || keys.some(({ type }) => !isOrderable(type) || containsType(type, isFloating)))
    return 0;
  const [rows, groups] = [estimateRows(input), estimateGroups(input, keys)];
  const early =
    rows * groupingWork([...keys, ...aggregates.map(({ value }) => value)]) + groups * NEW_GROUP_WORK;
  const work = early + (workAbove * groups) / rows;
  return work <= MOST_WORK_LEFT * workAbove ? workAbove - work : 0;
}

function earlyAggregate({ input, aggregates, read }: Place): Plan {
  const fields = fieldsOf(input).filter(({ id }) => read.has(id));
  const keys = fields.map((field) => output(field.name, field));
  const outputs = [
    ...fields.map((field, i) => ({ field, value: keys[i].field })),
    ...aggregates.map(({ field }) => ({ field, value: field })),
  ];
  return Object.freeze({
    kind: "project",
    input: Object.freeze({ kind: "aggregate", input, keys, aggregates }),
    outputs,
  });
}

function placesBelow(place: Place): Place[] {
  const { input: node, aggregates, read, replaced } = place;
  if (node.kind === "join") return [0, 1].flatMap((side) => placeInJoin(place, node, side) ?? []);
  if (node.kind === "filter" || node.kind === "expand") {
    const below = fieldIdsIn(fieldsOf(node.input));
    if (!aggregates.every(({ value }) => readsOnly(value, below))) return [];
    const above = (plan: Plan): Plan => replaced(mapInputs(node, () => plan));
    return [
      { ...place, input: node.input, read: fieldIdsIn(expressionsOf(node), new Set(read)), replaced: above },
    ];
  }
  if (node.kind !== "project") return [];
  const sources = new Map(node.outputs.map(({ field, value }) => [field.id, value]));
  const inline = (part: Bound): Bound | undefined =>
    part.kind === "field" ? sources.get(part.id) : undefined;
  const inlined = aggregates.map(({ field, value }) => ({
    field,
    value: replaceNodes(value, inline) as BoundAggregate,
  }));
  if (inlined.some(({ value }) => workOf(value) > MOST_INLINED_WORK)) return [];
  const kept = node.outputs.filter(({ field }) => read.has(field.id));
  const outputs = [...kept, ...aggregates.map(({ field }) => ({ field, value: field }))];
  return [
    {
      ...place,
      input: node.input,
      aggregates: inlined,
      read: fieldIdsIn(kept.map(({ value }) => value)),
      replaced: (input) => replaced(Object.freeze({ kind: "project", input, outputs })),
    },
  ];
}

function placeInJoin(place: Place, join: Join, side: number): Place | undefined {
  const { aggregates, read, workAbove, replaced } = place;
  if (side === 1 && (join.how === "semi" || join.how === "anti")) return undefined;
  const ids = fieldIdsIn(fieldsOf(join.inputs[side]));
  if (!aggregates.every(({ value }) => readsOnly(value, ids))) return undefined;
  // A missing side has NULL for its partial results, which is right only if its row of NULLs would not have counted.
  if (mayBeMissing(join.how, side) && !aggregates.every(({ value }) => isNullWithoutRow(value.args[0])))
    return undefined;
  return {
    input: join.inputs[side],
    aggregates,
    read: fieldIdsIn(expressionsOf(join), new Set(read)),
    // The rows that match nothing are not counted, since a run-time filter drops most of them for little work.
    workAbove: workAbove + JOIN_WORK * estimateRows(join),
    isBelowJoin: true,
    replaced: (plan) => replaced(mapInputs(join, (input, i) => (i === side ? plan : input))),
  };
}

function isNullWithoutRow(value: Bound): boolean {
  return value.kind === "field" || (passesNull(value) && childrenOf(value).some(isNullWithoutRow));
}
