import { makeData, makeVector, Table, TimeSecond, vectorFromArray } from "apache-arrow";
import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { onThreads } from "../threads.js";

const ROWS = 3000;
const ids = (first) => Array.from({ length: ROWS }, (_, i) => first + ((i * 7919) % ROWS));
/** What each id has in the opaque column. */
const timeOf = (id) => (id % 7 === 0 ? null : 2 * id);

function frameFrom(first) {
  const nullBitmap = new Uint8Array(ROWS / 8);
  ids(first).forEach((id, row) => timeOf(id) && (nullBitmap[row >> 3] |= 1 << (row & 7)));
  const data = Int32Array.from(ids(first), (id) => 2 * id);
  const time = makeVector(makeData({ type: new TimeSecond(), length: ROWS, data, nullBitmap }));
  const table = new Table({ id: vectorFromArray(Int32Array.from(ids(first))), time });
  return F.DataFrame.fromArrow(table).withOptions(onThreads(2, { morselRows: 256, batchRows: 100 }));
}

const [low, high] = [frameFrom(0), frameFrom(ROWS)];
const timesIn = (frame) => [...frame.select("time").toArrow().getChild("time")];
const sorted = low.orderBy("id").limit(ROWS - 1);
const ascending = (length) => Array.from({ length }, (_, id) => id);

describe("a column of an opaque type", () => {
  test("is what these tests have", () => {
    expect(JSON.stringify(low.dtypes)).toMatch(/opaque/);
  });

  test.each([
    [
      "a filter",
      low.filter(F.col("id").gt(9)),
      ids(0)
        .filter((id) => id > 9)
        .map(timeOf),
    ],
    ["a filter that keeps nothing", low.filter(F.sqrt("id").lt(0)), []],
    ["a test for NULL", low.filter(F.col("time").isNotNull()), ids(0).map(timeOf).filter(Boolean)],
    ["a sort", low.orderBy("id"), ascending(ROWS).map(timeOf)],
    [
      "a union",
      high.union(low).union(high).orderBy("id"),
      [...ids(0), ...ids(ROWS), ...ids(ROWS)].sort((a, b) => a - b).map(timeOf),
    ],
    [
      "an outer join",
      low
        .select({ id: F.col("id").mul(2) })
        .join(high, { on: "id", how: "left" })
        .orderBy("id"),
      ascending(ROWS).map((id) => (2 * id < ROWS ? null : timeOf(2 * id))),
    ],
    [
      "rows that are computed once for two readers",
      sorted.union(sorted),
      [...ascending(ROWS - 1), ...ascending(ROWS - 1)].map(timeOf),
    ],
    [
      "a window",
      low.withColumn("n", F.count("time").over({ partitionBy: F.col("id").mod(7) })).filter(F.col("n").gt(0)),
      ids(0).map(timeOf).filter(Boolean),
    ],
  ])("goes through %s on every thread", async (_, query, expected) => {
    expect(query.explain({ analyze: true })).toMatch(/on 2 threads/);
    expect(timesIn(query)).toEqual(expected);
    const parts = [];
    for await (const part of query.stream()) parts.push(...timesIn(part));
    expect(parts).toEqual(expected);
  });

  test("is counted on every thread", () => {
    const counted = low.agg(F.count("time"));
    expect(counted.explain({ analyze: true })).toMatch(/on 2 threads/);
    expect(counted.toTuples()).toEqual([[ids(0).filter(timeOf).length]]);
  });

  test("stays on the calling thread when it comes from a file", async () => {
    const pieces = [];
    await low.writeArrow(new WritableStream({ write: (piece) => void pieces.push(piece) }));
    const scan = (await F.scanArrow(new Blob(pieces))).withOptions(onThreads(2));
    expect(timesIn(await scan.orderBy("id").collectAsync())).toEqual(ascending(ROWS).map(timeOf));
  });
});
