// The statistics of a table in memory. Reading a whole column would cost as much as the query, so they come from a
// sample: one row from each of some thousands of equal stretches, and the same rows for every column.
//
// A sample alone misjudges a clustered key. In 1 1 1 1 2 2 2 2 3 ... no two sampled rows are equal, so the key looks
// unique. Each sampled row is therefore compared with the next one too. Here a quarter of them differ, so there are
// rows / 4 runs, and a column has no more values than runs.
import type { Chunk, Column, Table } from "../arrow/layout/chunk.js";
import { chunkOfScalars, readScalars } from "../arrow/operations/scalars.js";
import { byteLengthOf } from "../arrow/layout/size.js";
import { takeRows } from "../arrow/operations/take.js";
import { chunkBatch } from "../compute/batch.js";
import { Query } from "../compute/query.js";
import { compile } from "../compute/scalars/compile.js";
import { type Bound, fieldIdsIn, fingerprint } from "../expr/bound.js";
import { selectionOf, trueRows } from "../kernels/vectors/masks.js";
import type { ColumnStatistics, SourceStatistics, Trial } from "../plan/statistics.js";
import { isFloating, isIntegral, isNested } from "../types/data-type.js";
import { SheafError } from "../types/errors.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import type { Scalar } from "../types/scalar.js";

/** Enough rows to see repeats among a million values, and few enough to read in about a millisecond. */
const SAMPLE_ROWS = 4096;

/** A column of longer values is not sampled, since the copies would be large. */
const MOST_BYTES_PER_VALUE = 512;

/** A table remembers the trials of this many conditions, since the same filter is often planned again. */
const MOST_TRIALS = 256;

const samples = new WeakMap<Column, Chunk | undefined>();
const gathered = new WeakMap<Column, ColumnStatistics>();

/** The statistics of a table. Nothing is read until something is asked. */
export class TableStatistics implements SourceStatistics {
  readonly isExact: boolean = true;
  readonly rows: number;
  private trials: Map<string, Trial | undefined> | undefined;

  constructor(private readonly table: Table) {
    this.rows = table.length;
  }

  column(position: number): ColumnStatistics {
    const column = this.table.columns[position];
    if (!gathered.has(column)) gathered.set(column, gather(column, this.rows));
    return gathered.get(column)!;
  }

  trial(condition: Bound): Trial | undefined {
    const key = fingerprint(condition);
    if (!this.trials || this.trials.size >= MOST_TRIALS) this.trials = new Map();
    if (!this.trials.has(key)) this.trials.set(key, this.tryOnSample(condition));
    return this.trials.get(key);
  }

  private tryOnSample(condition: Bound): Trial | undefined {
    const sampleAt = (position: number): Chunk | undefined =>
      sampleOf(this.table.columns[position], this.rows);
    const tried = Math.min(this.rows, SAMPLE_ROWS);
    if (tried === 0 || ![...fieldIdsIn([condition])].every(sampleAt)) return undefined;
    return unlessRefused(() =>
      Query.run(DEFAULT_SETTINGS, (query) => {
        const batch = chunkBatch(query, tried, ({ id }) => sampleAt(id)!);
        const passing = trueRows(query.workspace, query.flat(compile(condition, query)(batch, 0)));
        return { tried, passed: selectionOf(query.workspace, passing, tried).count };
      }),
    );
  }
}

/** A value that cannot be read is the query's to report, and only if the query comes to it. */
function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SheafError) return undefined;
    throw error;
  }
}

/** The sampled rows, in order. Their places within their stretches vary, so that no period in the data lines up. */
function sampledRows(length: number): Float64Array {
  const rows = new Float64Array(Math.min(length, SAMPLE_ROWS));
  const stretch = length / rows.length;
  let random = 1;
  for (let i = 0; i < rows.length; i++) {
    random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
    const [start, end] = [Math.floor(i * stretch), Math.min(length, Math.floor((i + 1) * stretch))];
    rows[i] = start + Math.floor((random / 2 ** 32) * (end - start));
  }
  return rows;
}

/** The values in some rows, which must be in order. */
function valuesAt({ type, chunks }: Column, rows: Float64Array): Scalar[] {
  const values: Scalar[] = [];
  let first = 0;
  for (const chunk of chunks) {
    let end = values.length;
    while (end < rows.length && rows[end] < first + chunk.length) end++;
    const within = new Int32Array(rows.subarray(values.length, end).map((row) => row - first));
    if (chunk.layout === "foreign")
      for (const row of within) values.push(readScalars(type, chunk.read(row, 1))[0]);
    else if (within.length > 0) values.push(...readScalars(type, takeRows(type, chunk, within)));
    first += chunk.length;
  }
  return values;
}

function sampleOf(column: Column, length: number): Chunk | undefined {
  if (!samples.has(column)) {
    const read = (): Chunk => chunkOfScalars(column.type, valuesAt(column, sampledRows(length)));
    samples.set(column, isWorthSampling(column) ? unlessRefused(read) : undefined);
  }
  return samples.get(column);
}

function isWorthSampling({ type, chunks }: Column): boolean {
  if (isNested(type) || type.kind === "opaque" || type.kind === "binary") return false;
  return chunks.every((chunk) => {
    const values = chunk.layout === "dictionary" ? chunk.dictionary : chunk;
    return values.layout !== "bytes" || byteLengthOf(values) <= MOST_BYTES_PER_VALUE * values.length;
  });
}

function gather(column: Column, length: number): ColumnStatistics {
  const sample = sampleOf(column, length);
  if (!sample) return {};
  const values = readScalars(column.type, sample);
  const present = values.filter((value) => value !== null);
  const counts = new Map<Scalar, number>();
  for (const value of present) counts.set(value, (counts.get(value) ?? 0) + 1);
  // NaN and -0.0 do not compare in JavaScript as they do in SQL, and neither does text.
  const range = isFloating(column.type) || typeof present[0] === "string" ? undefined : rangeOf(present);
  if (values.length === length)
    return { distinct: counts.size, nulls: length - present.length, range, isRangeTight: range && true };

  const isWhole = range && (isIntegral(column.type) || column.type.kind === "date");
  const most = Math.min(
    isWhole ? Number(range[1]) - Number(range[0]) + 1 : Infinity,
    runsIn(column, length, values),
    entriesIn(column),
  );
  const hasNoNulls = column.chunks.every((chunk) => chunk.layout !== "foreign" && !chunk.validity);
  return {
    distinct: Math.round(Math.max(counts.size, Math.min(most, extrapolated(counts, values.length / length)))),
    sampledRange: range,
    nulls: hasNoNulls ? 0 : undefined,
  };
}

function rangeOf(values: readonly NonNullable<Scalar>[]): ColumnStatistics["range"] {
  let [least, greatest] = [values[0], values[0]];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return values.length > 0 ? [least, greatest] : undefined;
}

/**
 * Chao's estimate of a population's values, from how often each came up in a fraction of it. The more were seen only
 * once, for each that was seen twice, the more were not seen at all.
 */
function extrapolated(counts: ReadonlyMap<Scalar, number>, fraction: number): number {
  let [once, twice] = [0, 0];
  for (const count of counts.values()) {
    if (count === 1) once++;
    else if (count === 2) twice++;
  }
  return counts.size + (once === 0 ? 0 : once ** 2 / (2 * twice + (once * fraction) / (1 - fraction)));
}

/** About how many runs of equal values a column has. */
function runsIn(column: Column, length: number, sample: readonly Scalar[]): number {
  const following = sampledRows(length).map((row) => Math.min(row + 1, length - 1));
  const next = unlessRefused(() => valuesAt(column, following));
  if (!next) return length;
  const changes = sample.filter((value, i) => value !== next[i]).length;
  return length * Math.min(1, (changes + 1) / sample.length);
}

/** How many entries a column's dictionaries have, or Infinity unless all its rows point into one. */
function entriesIn({ chunks }: Column): number {
  const dictionaries = new Set(chunks.map((chunk) => chunk.layout === "dictionary" && chunk.dictionary));
  return [...dictionaries].reduce((total, entries) => total + (entries ? entries.length : Infinity), 0);
}
