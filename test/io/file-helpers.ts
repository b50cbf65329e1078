import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { col, DataFrame, DayTimeInterval, YearMonthInterval } from "../../src/index.js";

/** A folder that is removed after the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The bytes that a `write*` method gives. */
export async function written(frame, method, options?) {
  const pieces = [];
  await frame[method](new WritableStream({ write: (piece) => void pieces.push(piece) }), options);
  return Buffer.concat(pieces);
}

/** Every value as text, which keeps microseconds and the sign of zero. */
export const spelt = (frame) =>
  frame.select(...frame.columns.map((name) => col(name).cast("string").as(name))).toTuples();

const FLAT = {
  flag: ["boolean?", true, false],
  tiny: ["tinyint?", -128, 127],
  small: ["smallint?", -32768, 32767],
  int: ["int?", -(2 ** 31), 2 ** 31 - 1],
  big: ["bigint?", -(2n ** 63n), 2n ** 63n - 1n],
  float: ["float?", 0.5, -Infinity],
  double: ["double?", -0, NaN],
  exact: ["decimal(38,10)?", "-7.25", "9999999999999999999999999999.9999999999"],
  text: ["string?", "", 'a "😀",\n b'],
  bytes: ["binary?", new Uint8Array(), Uint8Array.of(104, 105)],
  day: ["date?", new Date("0001-01-01"), new Date("9999-12-31")],
  instant: ["string?", "1969-12-31 23:59:59.999999", "2500-06-01 12:00:00.000001"],
  clock: ["string?", "1800-01-01 00:00:00", "2024-02-29 13:05:00.25"],
  months: ["interval year to month?", new YearMonthInterval(-14), new YearMonthInterval(3)],
  span: ["interval day to second?", new DayTimeInterval(-1n), new DayTimeInterval(90_061_000_001n)],
};
const NESTED = {
  list: ["array<int?>?", [], [1, null]],
  pair: ["struct<a:int,b:array<string>?>?", { a: 1, b: null }, { a: 2, b: ["x"] }],
  lookup: [
    "map<int,decimal(9,2)?>?",
    new Map(),
    new Map([
      [-1, "0.10"],
      [2, null],
    ]),
  ],
};

/** Two rows of edge values and a row of NULLs, in every type. */
export function everyType({ nested }) {
  const entries = Object.entries(nested ? { ...FLAT, ...NESTED } : FLAT);
  return DataFrame.fromColumns(Object.fromEntries(entries.map(([name, [, a, b]]) => [name, [a, null, b]])), {
    schema: Object.fromEntries(entries.map(([name, [type]]) => [name, type])),
  }).withColumns({ instant: col("instant").cast("timestamp"), clock: col("clock").cast("timestamp_ntz") });
}
