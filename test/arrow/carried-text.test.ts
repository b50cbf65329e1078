// pyarrow wrote the file, in two batches. The digits below are the ones that it prints for each column.
import { readFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { DataFrame, readArrow, sum } from "../../src/index.js";

const bytes = new Uint8Array(readFileSync(new URL("carried-types.arrows", import.meta.url)));
const NINES = "9".repeat(38);

const TEXTS = {
  wide: ["12.50", "-3.25", null, "7.00"],
  bignumeric: [`12.5${"0".repeat(37)}`, `-0.${"0".repeat(37)}1`, null, `-${NINES}.${NINES}`],
  hundreds: ["1200", "-300", null, "0"],
  seconds: ["00:00:00", "23:59:59", null, "00:10:00"],
  nanos: ["00:00:00.000000001", "23:59:59.999999999", null, "13:30:00.25"],
  span: ["1M2d3ns", "-1M-2d-4611686018427387905ns", null, "0M0d0ns"],
  coded: ["-2.0", "1.5", null, "-2.0"],
  list: ["[13:30:00.25, null]", "[]", null, "[01:00:00]"],
  large: ["[-1.5]", "[]", null, "[2.0]"],
  pair: ["[13:30:00.25, null]", "[13:30:00.25, 13:30:00.25]", null, "[01:00:00, 02:00:00]"],
  map: ['{"a": 13:30:00.25}', "{}", null, '{"b": null, "c": 13:30:00.25}'],
  struct: [
    '{"t": 13:30:00.25, "s": 1970-01-01 00:00:00.000000001Z, "d": 1970-01-01, "u": 5ms, "b": 0x01ff, "n": 4611686018427387905}',
    '{"t": null, "s": 1969-12-31 23:59:59.999999999Z, "d": 1969-12-31, "u": -5ms, "b": 0x, "n": 0}',
    null,
    '{"t": 13:30:00.25, "s": 2023-11-14 22:13:20.123456789Z, "d": 2022-01-08, "u": 0ms, "b": null, "n": 0}',
  ],
  dense: ["-1.25", "x", null, "3.00"],
  sparse: ["1970-01-02", "1.5", null, "1969-12-31"],
};

describe.each(Object.entries(TEXTS))("%s", (name, texts) => {
  test("from a file", async () => {
    expect((await readArrow(bytes)).toColumns()[name]).toEqual(texts);
  });

  test("from a slice of a table", () => {
    expect(DataFrame.fromArrow(tableFromIPC(bytes).slice(1)).toColumns()[name]).toEqual(texts.slice(1));
  });

  test("after a trip through Arrow", async () => {
    const table = (await readArrow(bytes)).select(name).limit(2).toArrow();
    expect(DataFrame.fromArrow(table).toColumns()[name]).toEqual(texts.slice(0, 2));
  });
});

test("a wide decimal is shown and written exactly", async () => {
  const frame = (await readArrow(bytes)).select("wide").limit(2);
  const written = async (write) => {
    const parts = [];
    await frame[write](new WritableStream({ write: (part) => void parts.push(part.slice()) }));
    return new Blob(parts).text();
  };
  for (const text of [frame.toString(), await written("writeCsv"), await written("writeJson")])
    expect(text).toMatch(/12\.50[^]*-3\.25/);
});

test("a wide decimal is computed on as a declared type that holds its values", async () => {
  const frame = await readArrow(bytes, { schema: { wide: "decimal(38,2)?" } });
  expect(String(frame.agg(sum("wide")).toTuples()[0][0])).toBe("16.25");
  await expect(readArrow(bytes, { schema: { bignumeric: "decimal(38,9)?" } })).rejects.toMatchObject({
    code: "NUMERIC_VALUE_OUT_OF_RANGE",
    message: expect.stringMatching(/'bignumeric', row 1/),
  });
});
