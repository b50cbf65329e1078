import type { Table } from "../../arrow/chunk.js";
import { concatTables } from "../../arrow/concat.js";
import type { Bound } from "../../expr/bound.js";
import { isOutOfMemory } from "../../kernels/memory/workspace.js";
import type { Aggregate } from "../../plan/nodes.js";
import { mapExpressions } from "../../plan/tree.js";
import { BracketedValues, missedBracket } from "../../compute/aggregates/bracketed.js";
import { OrderStatistics } from "../../compute/aggregates/order-statistics.js";
import { withLargerBatches } from "../batch-size.js";
import type { Task } from "../../compute/task.js";
import { estimateDistinct, Groups } from "../operators/aggregate.js";
import { addUp, finestGrouping } from "../operators/subtotals.js";
import type { Dispatcher } from "./dispatcher.js";
import { leafOf, tableOf } from "./fragment.js";
import { AGGREGATE, BEGIN_AGGREGATE } from "./parts.js";
import { countDifferent } from "./shares.js";

/** With a group for every this many rows, merging each thread's groups costs more than dividing the rows by key. */
const ROWS_PER_GROUP = 32;

/** A range of an aggregate must have this many rows, and more for each group, to repay starting and merging it. */
const LEAST_RANGE_ROWS = 500_000;
const RANGE_ROWS_PER_GROUP = 50;

/** Percentiles are bracketed with up to this many groups in the fewest rows that are divided. Each takes a pass. */
const BRACKETED_GROUPS = 64;
const MOST_BRACKETS = 5;

/** More groups or kept values than this for each thread are taken in rounds, so that less memory is in use at once. */
const GROUPS_PER_SHARE = 3_000_000;
const VALUES_PER_SHARE = 4_000_000;
const MOST_ROUNDS = 4;

/** Runs an aggregate whose input is a large fragment: in ranges if it has few groups, and else in shares. */
export function* aggregateInParts(dispatcher: Dispatcher, plan: Aggregate): Task<Table> {
  const { query, threads } = dispatcher;
  const finest = finestGrouping(query, plan) ?? plan;
  const rows = tableOf(leafOf(plan.input)).length;
  const groupCount = Math.min(rows, yield* estimateGroups(dispatcher, finest));
  const areFew =
    finest.keys.length === 0 ||
    (groupCount * ROWS_PER_GROUP < rows && query.settings.memoryLimit === Infinity);
  try {
    const groups = areFew ? yield* mergeRanges(dispatcher, finest, groupCount, rows) : undefined;
    if (groups) return (finest === plan ? groups : addUp(query, plan, groups)).finish();
  } catch (error) {
    if (!isOutOfMemory(error) && !missedBracket(error)) throw error;
  }
  const rounds = roundsFor(dispatcher, plan, groupCount, rows);
  const division = { values: plan.keys.map(({ value }) => value) };
  return concatTables(yield* dispatcher.inShares(AGGREGATE, plan, plan.input, division, rounds * threads));
}

function roundsFor(
  { query, threads }: Dispatcher,
  plan: Aggregate,
  groupCount: number,
  rows: number,
): number {
  const keepsValues = new Groups(query, plan).accumulators.some((state) => state instanceof OrderStatistics);
  const shares = Math.max(groupCount / GROUPS_PER_SHARE, keepsValues ? rows / VALUES_PER_SHARE : 0);
  return Math.min(MOST_ROUNDS, Math.ceil(shares / threads));
}

function* estimateGroups(dispatcher: Dispatcher, { input, keys }: Aggregate): Task<number> {
  if (keys.length === 0) return 1;
  const sample = yield* dispatcher.sample(input, { values: keys.map(({ value }) => value) });
  return Math.max(1, estimateDistinct(sample.length, countDifferent(sample)));
}

/** The groups of ranges of rows, merged, if every accumulator's state can be sent. */
function* mergeRanges(
  dispatcher: Dispatcher,
  given: Aggregate,
  groupCount: number,
  rows: number,
): Task<Groups | undefined> {
  const { query } = dispatcher;
  const mayBracket = groupCount * query.settings.tuning.dividedRows <= rows * BRACKETED_GROUPS;
  const plan = mayBracket ? (mapExpressions(given, bracketed) as Aggregate) : given;
  const groups = new Groups(query, plan);
  const brackets = groups.accumulators.filter((accumulator) => accumulator instanceof BracketedValues);
  if (brackets.length > MOST_BRACKETS || !groups.accumulators.every(({ save }) => save)) return undefined;
  const settings = withLargerBatches(query.settings, groupCount);
  const leastRows = LEAST_RANGE_ROWS + groupCount * RANGE_ROWS_PER_GROUP;
  for (const saved of yield* dispatcher.inRanges(BEGIN_AGGREGATE, plan, plan.input, { leastRows, settings }))
    groups.mergeSaved(saved);
  return groups;
}

function bracketed(value: Bound): Bound {
  return value.kind === "aggregate" ? { ...value, bracketed: true } : value;
}
