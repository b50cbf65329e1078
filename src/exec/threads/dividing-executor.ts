import type { Column, Table } from "../../arrow/chunk.js";
import { concatTables } from "../../arrow/concat.js";
import { isPlainChunk, privateArrays, shareColumn } from "../../arrow/shared.js";
import type { Bound } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/growable.js";
import { storageOf } from "../../kernels/vector.js";
import { isOutOfMemory } from "../../kernels/workspace.js";
import type { Aggregate, Plan, Scan, Sort, Window } from "../../plan/nodes.js";
import { fieldsOf, inputsOf, mapExpressions, mapInputs } from "../../plan/tree.js";
import type { Settings } from "../../types/options.js";
import { BracketedValues, missedBracket } from "../aggregates/bracketed.js";
import { withLargerBatches } from "../batch-size.js";
import type { Sink, Task } from "../batch.js";
import { distinctDictionaries } from "../keys/bytes-table.js";
import { estimateDistinct, Groups } from "../operators/aggregate.js";
import { addUp, finestGrouping } from "../operators/subtotals.js";
import { columnsOf, PlanExecutor } from "../plan-executor.js";
import type { Query } from "../query.js";
import type { Readers } from "../reading.js";
import { MemorySource, scanOf, scansIn } from "../sources.js";
import { callsUser, columnsIn, dictionariesIn, isRowwise, leafOf, overSample, tableOf } from "./fragment.js";
import { type Job, runJobs } from "./jobs.js";
import { AGGREGATE, BEGIN_AGGREGATE, COLLECT, interleave, type Part, SORT, TOP_K, WINDOW } from "./parts.js";
import { threadsFor } from "./pool.js";
import { splitRows } from "./ranges.js";
import { countDifferent, divider, type Division, type Sample, type Share, splitEvenly } from "./shares.js";

/** With a group for every this many rows, merging each thread's groups costs more than dividing the rows by key. */
const ROWS_PER_GROUP = 32;

/** A range of an aggregate must have this many rows, and more for each group, to repay starting and merging it. */
const LEAST_RANGE_ROWS = 500_000;
const RANGE_ROWS_PER_GROUP = 50;

/** Percentiles are bracketed with up to this many groups in the fewest rows that are divided. Each takes a pass. */
const BRACKETED_GROUPS = 64;
const MOST_BRACKETS = 5;

/** More groups than this for each thread are taken in several rounds, so that less memory is in use at once. */
const GROUPS_PER_SHARE = 3_000_000;

/** A division by fewer keys is good enough if no share is this much larger than its due. */
const IMBALANCE = 1.15;

/** Work that runs out of memory is tried again in this many times as many shares, up to a limit. */
const MORE_SHARES = 4;
const MOST_SHARES = 1024;

/** A join may make far more rows of a sample than are needed. */
const MOST_SAMPLED_ROWS = 1 << 16;

const NO_ROWS: Table = { length: 0, columns: [] };

/** Columns that one query has already read from private memory. */
const readBefore = new WeakSet<Column>();

function leastDividedRows({ memoryLimit, tuning }: Settings): number {
  return memoryLimit < Infinity ? Math.min(tuning.batchRows, tuning.dividedRows) : tuning.dividedRows;
}

/** The executor for a plan. One that reads only a few rows is not even looked at for parts. */
export function executorFor(plan: Plan, query: Query, readers?: Readers): PlanExecutor {
  const isSmall = ({ source }: Scan): boolean =>
    source instanceof MemorySource && source.table.length < leastDividedRows(query.settings);
  return scansIn(plan).every(isSmall)
    ? new PlanExecutor(query, readers)
    : new DividingExecutor(query, readers);
}

/** Runs large inputs in parts: side by side on several threads, and one after another where memory is short. */
class DividingExecutor extends PlanExecutor {
  private readonly threads = threadsFor(this.query.settings);

  protected override *collect(plan: Plan): Task<Table> {
    const fragment = this.threads > 1 && isRowwise(plan) ? yield* this.fragmentOf(plan) : undefined;
    if (!fragment || !this.isLarge(fragment)) return yield* super.collect(fragment ?? plan);
    if (fragment.kind === "topK") return concatTables(yield* this.inRanges(TOP_K, fragment, fragment.input));
    return concatTables(yield* this.inRanges(COLLECT, fragment, fragment));
  }

  protected override *aggregate(given: Aggregate): Task<Table> {
    const { query } = this;
    const fragment = yield* this.fragmentUnder(given);
    const plan = fragment ? (mapInputs(given, () => fragment) as Aggregate) : given;
    if (!fragment || !this.isLarge(fragment)) return yield* super.aggregate(plan);
    const finest = finestGrouping(query, plan) ?? plan;
    const rows = tableOf(leafOf(fragment)).length;
    const groupCount = Math.min(rows, yield* this.estimateGroups(finest));
    const areFew =
      finest.keys.length === 0 ||
      (groupCount * ROWS_PER_GROUP < rows && query.settings.memoryLimit === Infinity);
    try {
      const groups = areFew ? yield* this.mergeRanges(finest, groupCount, rows) : undefined;
      if (groups) return (finest === plan ? groups : addUp(query, plan, groups)).finish();
    } catch (error) {
      if (!isOutOfMemory(error) && !missedBracket(error)) throw error;
    }
    const rounds = Math.min(MORE_SHARES, Math.ceil(groupCount / (this.threads * GROUPS_PER_SHARE)));
    const division = { values: plan.keys.map(({ value }) => value) };
    return concatTables(yield* this.inShares(AGGREGATE, plan, fragment, division, rounds * this.threads));
  }

  protected override *sort(plan: Sort): Task<Table> {
    const fragment = plan.keys.length > 0 ? yield* this.fragmentUnder(plan) : undefined;
    if (!fragment || !this.isLarge(fragment))
      return yield* super.sort({ ...plan, input: fragment ?? plan.input });
    const [{ value, descending, nullsFirst }] = plan.keys;
    return concatTables(
      yield* this.inShares(SORT, plan, fragment, { values: [value], order: { descending, nullsFirst } }),
    );
  }

  protected override *windowColumns(plan: Window, scan: Scan): Task<Table> {
    if (callsUser(plan) || !this.isLarge(scan)) return yield* super.windowColumns(plan, scan);
    const parts = yield* this.inShares(WINDOW, plan, scan, { values: plan.outputs[0].value.partitionBy });
    return yield* interleave(this.query, parts);
  }

  /** The groups of ranges of rows, merged, if every accumulator's state can be sent. */
  private *mergeRanges(given: Aggregate, groupCount: number, rows: number): Task<Groups | undefined> {
    const { query } = this;
    const mayBracket = groupCount * query.settings.tuning.dividedRows <= rows * BRACKETED_GROUPS;
    const plan = mayBracket ? (mapExpressions(given, bracketed) as Aggregate) : given;
    const groups = new Groups(query, plan);
    const brackets = groups.accumulators.filter((accumulator) => accumulator instanceof BracketedValues);
    if (brackets.length > MOST_BRACKETS || !groups.accumulators.every(({ save }) => save)) return undefined;
    const settings = withLargerBatches(query.settings, groupCount);
    const leastRows = LEAST_RANGE_ROWS + groupCount * RANGE_ROWS_PER_GROUP;
    for (const saved of yield* this.inRanges(BEGIN_AGGREGATE, plan, plan.input, { leastRows, settings }))
      groups.mergeSaved(saved);
    return groups;
  }

  private *fragmentUnder(plan: Aggregate | Sort): Task<Plan | undefined> {
    return callsUser(plan) ? undefined : yield* this.fragmentOf(plan.input);
  }

  /** The plan as a fragment, if it can be one. Whatever would be held whole in any case is computed first. */
  private *fragmentOf(plan: Plan): Task<Plan | undefined> {
    const leaf = leafOf(plan);
    const isHeld =
      leaf.kind === "scan" ? leaf.source instanceof MemorySource : /aggregate|sort|window/.test(leaf.kind);
    for (let node = plan; node !== leaf; node = inputsOf(node)[0]) if (callsUser(node)) return undefined;
    return isHeld ? yield* this.settled(plan) : undefined;
  }

  private *settled(plan: Plan): Task<Plan> {
    if (!isRowwise(plan)) return yield* this.held(plan);
    const [first, other] = inputsOf(plan);
    const inputs = other ? [undefined, yield* this.held(other)] : [];
    inputs[0] = yield* this.settled(first);
    return mapInputs(plan, (_, side) => inputs[side]!);
  }

  /** Reading a table from memory counts as progress when its fragment is run, not here. */
  private *held(plan: Plan): Task<Plan> {
    const isInMemory = plan.kind === "scan" && plan.source instanceof MemorySource;
    return scanOf(isInMemory ? columnsOf(plan) : yield* this.materialize(plan), fieldsOf(plan));
  }

  private isLarge(fragment: Plan): boolean {
    const least = leastDividedRows(this.query.settings);
    return (
      tableOf(leafOf(fragment)).length >= least &&
      columnsIn(fragment).every(({ chunks }) => chunks.every(isPlainChunk))
    );
  }

  private *estimateGroups({ input, keys }: Aggregate): Task<number> {
    if (keys.length === 0) return 1;
    const sample = yield* this.sample(input, { values: keys.map(({ value }) => value) });
    return Math.max(1, estimateDistinct(sample.length, countDifferent(sample)));
  }

  private *sample(fragment: Plan, division: Division): Task<Sample> {
    const { query } = this;
    const keysOf = divider(query, division);
    const keys = new Growable(query.workspace, division.order ? 8 : 4);
    const append: Sink = (batch) => (
      keys.append(keysOf(batch), batch.length),
      keys.length < MOST_SAMPLED_ROWS
    );
    yield* new PlanExecutor(query).stream(overSample(fragment), append);
    const sample = query.workspace.copyOut<BigUint64Array | Uint32Array>(
      division.order ? BigUint64Array : Uint32Array,
      keys.address,
      keys.length,
    );
    return (keys.free(), sample.sort());
  }

  private *inRanges<Node extends Plan, Output>(
    job: Job<Part<Node>, Output>,
    node: Node,
    fragment: Plan,
    { leastRows = Infinity, settings = this.query.settings } = {},
  ): Task<Output[]> {
    const ranges = splitRows(tableOf(leafOf(fragment)).length, this.threads, leastRows).map((range) => ({
      range,
      settings,
    }));
    // One light pass over a column costs less than copying it.
    const columns = columnsIn(fragment);
    const isWorthCopying = columns.every((column) => readBefore.has(column));
    for (const column of columns) readBefore.add(column);
    return yield* this.run(job, node, fragment, ranges, isWorthCopying);
  }

  private *inShares<Node extends Plan, Output>(
    job: Job<Part<Node>, Output>,
    node: Node,
    fragment: Plan,
    division: Division,
    leastCount: number = this.threads,
  ): Task<Output[]> {
    for (let count = leastCount; ; count *= MORE_SHARES) {
      const shares = count > 1 ? yield* this.divide(fragment, division, count) : [];
      try {
        return yield* this.run(
          job,
          node,
          fragment,
          shares.length > 1 ? shares.map((share) => ({ share })) : [{}],
          true,
        );
      } catch (error) {
        const mayHelp = count === 1 || shares.length > count / MORE_SHARES;
        if (!isOutOfMemory(error) || !mayHelp || count >= MOST_SHARES) throw error;
      }
    }
  }

  /** Any of the keys keep a group together, so the cheapest that divide the rows evenly are hashed. */
  private *divide(fragment: Plan, { values, order }: Division, count: number): Task<Share[]> {
    const cost = ({ type }: Bound): number => Number(storageOf(type) === Storage.Bytes);
    const keys = values.toSorted((a, b) => cost(a) - cost(b));
    let shares: Share[] = [];
    for (let used = 1; used < 2 * keys.length; used *= 2) {
      const division = { values: keys.slice(0, used), order };
      shares = splitEvenly(division, yield* this.sample(fragment, division), count);
      if (shares.every(({ fraction }) => fraction * count <= IMBALANCE)) break;
    }
    return shares;
  }

  private *run<Node extends Plan, Output>(
    job: Job<Part<Node>, Output>,
    given: Node,
    fragment: Plan,
    choices: readonly Partial<Part<never>>[],
    mayCopy: boolean,
  ): Task<Output[]> {
    const { settings } = this.query;
    const isPatient = settings.tuning.waitsForWorkers;
    const isSpread =
      this.threads > 1 && choices.length > 1 && (yield* share(columnsIn(fragment), mayCopy || isPatient));
    const returning = dictionariesIn(fragment);
    const distinct = returning.filter((dictionary) => distinctDictionaries.has(dictionary));
    // A message must carry no source but the fragment's.
    const node =
      given === fragment ? given : (mapInputs(given, (input) => scanOf(NO_ROWS, fieldsOf(input))) as Node);
    const parts = choices.map((choice) => ({ node, fragment, settings, distinct, ...choice }));
    const task = runJobs(job, parts, {
      workers: isSpread ? this.threads - 1 : 0,
      blocks: !this.readers,
      returning,
      isPatient,
    });
    const { length } = tableOf(leafOf(fragment));
    return yield* (
      this.readers?.meter.pacing(length, length / parts[0].settings.tuning.batchRows, task) ?? task
    );
  }
}

function bracketed(value: Bound): Bound {
  return value.kind === "aggregate" ? { ...value, bracketed: true } : value;
}

/** Returns whether the columns are all in shared memory. */
function* share(columns: readonly Column[], mayCopy: boolean): Task<boolean> {
  if (!mayCopy) return columns.every((column) => privateArrays(column).size === 0);
  for (const column of columns) {
    try {
      shareColumn(column);
    } catch {
      // The system has no room for a copy.
      return false;
    }
    yield;
  }
  return true;
}
