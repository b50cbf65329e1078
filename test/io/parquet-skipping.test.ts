// Which row groups a filter reads, told from the bytes that are asked of the file.
import { expect, test } from "vitest";
import { col, count, DataFrame, lit } from "../../src/index.js";
import { FOOTER, readStruct } from "../../src/io/parquet/thrift.js";
import { scanned, written } from "./parquet-helpers.js";

// Three groups of two rows, and one of NULLs.
const numbers = [10, 11, 20, 21, 30, 30, null, null];
const each = (make) => numbers.map((n) => n && make(n));
const frame = DataFrame.fromColumns(
  {
    int: numbers,
    small: numbers,
    big: each(BigInt),
    float: numbers,
    double: numbers,
    price: each((n) => `${n}.50`),
    text: each((n) => `t${n}`),
    day: each((n) => new Date(Date.UTC(2024, 0, n))),
    at: each((n) => new Date(n * 1000)),
    flag: numbers.map((n) => n && n > 20),
  },
  {
    schema: { int: "int?", small: "smallint?", float: "float?", price: "decimal(9,2)?", day: "date?" },
  },
);
const file = written(frame, { rowGroupSize: 2, compression: "none" });

/** The bytes of some row groups, by the footer. */
function sizeOf(bytes, groups) {
  const start = bytes.length - 8 - Buffer.from(bytes).readUInt32LE(bytes.length - 8);
  const [{ rowGroups }] = readStruct(FOOTER, bytes, start);
  return groups.flatMap((i) => rowGroups[i].chunks).reduce((total, { metadata }) => total + metadata.size, 0);
}

const int = col("int");

test.each([
  [int.eq(20), [1], [20]],
  [int.eq(15), [], []],
  [int.lt(20), [0], [10, 11]],
  [int.lte(20), [0, 1], [10, 11, 20]],
  [int.gt(21), [2], [30, 30]],
  [int.gte(21), [1, 2], [21, 30, 30]],
  [int.neq(30), [0, 1], [10, 11, 20, 21]],
  [lit(21).lt(int), [2], [30, 30]],
  [int.eq(lit(15).add(5)), [1], [20]],
  [int.isIn(11, 30), [0, 2], [11, 30, 30]],
  [int.isIn(10, 20, 30).not(), [0, 1, 2, 3], [11, 21]],
  [int.isNull(), [3], [null, null]],
  [int.isNotNull(), [0, 1, 2], [10, 11, 20, 21, 30, 30]],
  [int.gt(11).and(int.lt(30)), [1], [20, 21]],
  [int.lt(11).or(int.gt(21)), [0, 2], [10, 30, 30]],
  [int.lte(11).or(int.gt(21)).not(), [1], [20, 21]],
  [int.gt(11).and(int.lt(30)).not(), [0, 2], [10, 11, 30, 30]],
  [int.eq(lit(null).cast("int")), [], []],
  [lit(false), [], []],
  [int.gt(21.5), [2], [30, 30]],
  [int.cast("bigint").eq(20n), [1], [20]],
  [int.cast("decimal(12,2)").eq(lit("20").cast("decimal(12,2)")), [1], [20]],
  [col("small").eq(20), [1], [20]],
  [col("big").eq(20n), [1], [20]],
  [col("float").lt(11), [0], [10]],
  [col("double").eq(20), [1], [20]],
  [col("price").gt(lit("21.499").cast("decimal(12,3)")), [1, 2], [21, 30, 30]],
  [col("price").cast("decimal(9,0)").gte(lit("31").cast("decimal(9,0)")), [0, 1, 2, 3], [30, 30]],
  [col("text").eq("t20"), [1], [20]],
  [col("text").gt("t21"), [2], [30, 30]],
  [col("day").eq(lit("2024-01-20").cast("date")), [1], [20]],
  [col("at").lt(new Date(11_000)), [0], [10]],
  [col("flag"), [1, 2], [21, 30, 30]],
  [col("flag").not(), [0, 1], [10, 11, 20]],
])("%s reads the groups %j", async (condition, groups, ints) => {
  const { rows, size } = await scanned(await file, (all) => all.filter(condition));
  expect(rows.map(([first]) => first)).toEqual(ints);
  expect(size).toBe(sizeOf(await file, groups));
});

test.each([
  ["a rename", (all) => all.rename({ int: "n" }), "n"],
  ["a sort", (all) => all.orderBy("text"), "int"],
  ["a group-by", (all) => all.groupBy(...all.columns).agg(count()), "int"],
  ["a join", (all) => all.join(DataFrame.fromRows([{ one: 1 }]), { how: "cross" }), "int"],
  ["a filter that says nothing of bounds", (all) => all.filter(col("text").like("%0")), "int"],
])("a filter above %s still skips groups", async (_, query, name) => {
  const { rows, size } = await scanned(await file, (all) => query(all).filter(col(name).eq(20)));
  expect(rows.map(([first]) => first)).toEqual([20]);
  expect(size).toBe(sizeOf(await file, [1]));
});
