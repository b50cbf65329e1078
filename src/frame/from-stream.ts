import type { Table } from "../arrow/layout/chunk.js";
import type { Watermark } from "../physical/stream-source.js";
import { IterableSource } from "../io/stream/source.js";
import { scanPlan } from "../plan/build.js";
import { unresolvedColumn } from "../plan/sql-names.js";
import type { Member } from "../types/data-type.js";
import { describeValue, invalidArgument, quote, SheafError } from "../types/errors.js";
import { DayTimeInterval } from "../types/intervals.js";
import { checkOptions, DEFAULT_SETTINGS } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { parseInterval } from "../types/time/interval-units.js";
import { typeName } from "../types/type-string.js";
import { declaredTypes } from "./declared-schema.js";
import { isRecord, Relation } from "./relation.js";
import { CALLBACK } from "./run-options.js";

/** `StreamOptions`, for whatever stands for the late rows. */
interface Options<Rows> {
  readonly schema: Schema;
  readonly watermark?: GivenWatermark;
  readonly onLate?: (late: LateCounts & { readonly rows: Rows }) => unknown;
}

interface GivenWatermark {
  readonly column: string;
  readonly delay: string | DayTimeInterval;
}

interface LateCounts {
  readonly count: number;
  readonly total: number;
}

/** Checks the arguments of `fromStream`. Nothing is read yet. */
export function streamRelation<Rows>(
  items: AsyncIterable<unknown> | Iterable<unknown>,
  options: Options<Rows>,
  frameOf: (relation: Relation) => Rows,
): Relation {
  if (typeof items !== "object" || !items || !(Symbol.asyncIterator in items || Symbol.iterator in items)) {
    const hint = typeof items === "function" ? " Call the generator function to get one." : "";
    throw invalidArgument(`fromStream takes an async iterable of rows, not ${describeValue(items)}.${hint}`);
  }
  const {
    schema,
    watermark,
    onLate = warnOfLate,
  } = checkOptions("fromStream", options, {
    schema: ['an object of types such as { at: "timestamp" }', isRecord],
    watermark: ['an object such as { column: "at", delay: "5 seconds" }', isRecord],
    onLate: CALLBACK,
  });
  const columns = Array.from(declaredTypes("fromStream", { schema }), ([name, type]) => ({ name, type }));
  if (columns.length === 0) {
    throw invalidArgument(
      'fromStream needs the option \'schema\', with every column, such as { at: "timestamp", price: "double" }: a stream cannot be read ahead to infer it.',
    );
  }
  let total = 0;
  const reportLate = async (table: Table): Promise<void> => {
    const rows = frameOf(Relation.of({ columns, table }, DEFAULT_SETTINGS));
    await onLate({ rows, count: table.length, total: (total += table.length) });
  };
  const source = new IterableSource(items, columns, watermark && watermarkOf(watermark, columns), reportLate);
  return new Relation(scanPlan(source, columns), DEFAULT_SETTINGS);
}

function watermarkOf(given: GivenWatermark, columns: readonly Member[]): Watermark {
  const { column, delay } = checkOptions("the watermark", given, {
    column: ["the name of a column", (value) => typeof value === "string"],
    delay: [
      'a length of time such as "5 seconds", with no months and not negative',
      (value) => microsIn(value) >= 0n,
    ],
  });
  if (column === undefined || delay === undefined)
    throw invalidArgument(
      'A watermark needs both a column and a delay, such as { column: "at", delay: "5 seconds" }.',
    );
  const names = columns.map(({ name }) => name);
  const position = names.indexOf(column);
  if (position < 0) throw unresolvedColumn(column, names);
  const { type } = columns[position];
  if (type.kind === "timestamp" || type.kind === "timestamp_ntz") return { position, delay: microsIn(delay) };
  throw new SheafError(
    "EVENT_TIME_IS_NOT_ON_TIMESTAMP_TYPE",
    `The watermark column ${quote(column)} is ${typeName(type)}. Declare it as "timestamp" or "timestamp_ntz".`,
  );
}

/** Negative if the value is no fixed length of time. */
function microsIn(delay: unknown): bigint {
  if (delay instanceof DayTimeInterval) return delay.microseconds;
  const parsed = typeof delay === "string" ? parseInterval(delay) : undefined;
  return parsed?.months === 0 ? parsed.micros : -1n;
}

/** Warns at the first late row, and again each time their number gains a digit. */
function warnOfLate({ count, total }: LateCounts): void {
  if (total > count && String(total).length === String(total - count).length) return;
  console.warn(
    `Sheaf: ${total} late ${total === 1 ? "row" : "rows"} of a stream so far, left out of windows that had closed. ` +
      "Raise the watermark's delay, or pass onLate to fromStream to receive them.",
  );
}
