import type { Column, Table } from "../../arrow/chunk.js";
import { privateArrays, shareColumn } from "../../arrow/shared.js";
import type { Bound } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import { storageOf } from "../../kernels/vectors/vector.js";
import { isOutOfMemory } from "../../kernels/memory/workspace.js";
import type { Plan } from "../../plan/nodes.js";
import { fieldsOf, mapInputs } from "../../plan/tree.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import { distinctDictionaries } from "../../compute/keys/bytes-table.js";
import { PlanExecutor } from "../plan-executor.js";
import type { Query } from "../../compute/query.js";
import type { Readers } from "../reading.js";
import { scanOf } from "../../physical/sources.js";
import { columnsIn, dictionariesIn, leafOf, overSample, tableOf } from "./fragment.js";
import { type Job, runJobs } from "../runtime/jobs.js";
import type { Part } from "./parts.js";
import { threadsFor } from "../runtime/pool.js";
import { splitRows } from "./ranges.js";
import { divider, type Division, type Sample, type Share, splitEvenly } from "./shares.js";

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

/** Cuts a fragment's rows into parts, and hands those to the threads. */
export class Dispatcher {
  readonly threads: number;

  constructor(
    readonly query: Query,
    private readonly readers: Readers | undefined,
  ) {
    this.threads = threadsFor(query.settings);
  }

  /** The sorted numbers that a division gives to a few of the rows. */
  *sample(fragment: Plan, division: Division): Task<Sample> {
    const { query } = this;
    const keysOf = divider(query, division);
    const keys = new Growable(query.workspace, division.order ? 8 : 4);
    const append: Sink = (batch) => {
      keys.append(keysOf(batch), batch.length);
      return keys.length < MOST_SAMPLED_ROWS;
    };
    yield* new PlanExecutor(query).stream(overSample(fragment), append);
    const sample = query.workspace.copyOut<BigUint64Array | Uint32Array>(
      division.order ? BigUint64Array : Uint32Array,
      keys.address,
      keys.length,
    );
    keys.free();
    return sample.sort();
  }

  /** A job's outputs for consecutive ranges of the rows. See `splitRows` for `leastRows`. */
  *inRanges<Node extends Plan, Output>(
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

  /** A job's outputs for shares of the rows. If memory runs out, it is tried again in more. */
  *inShares<Node extends Plan, Output>(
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
