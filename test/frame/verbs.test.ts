import { inspect } from "node:util";
import * as arrow from "apache-arrow";
import { expect, test, vi } from "vitest";
import {
  coalesce,
  col,
  count,
  DataFrame,
  desc,
  listagg,
  lit,
  max,
  min,
  percentileCont,
  readCsv,
  sum,
  when,
} from "../../src/index.js";
import { expectFailure } from "../failure.js";

const frame = DataFrame.fromColumns({ k: ["b", "a", "b", null], n: [1, 0, 3, 4] }, { schema: { n: "int" } });

test("columns are replaced in place, added at the end, dropped and renamed", () => {
  const changed = frame.withColumns({ k: col("n").add(1), old: "k" }).rename({ k: "n", n: "k" });
  expect(changed.dtypes).toEqual([
    ["n", "int"],
    ["k", "int"],
    ["old", "string?"],
  ]);
  expect(changed.drop("k").limit(2).toTuples()).toEqual([
    [2, "b"],
    [1, "a"],
  ]);
  expect(frame.columns).toEqual(["k", "n"]);
});

test("an aggregate is an expression, and a key may be one", () => {
  const odd = col("n").mod(2);
  const result = frame
    .groupBy(odd.as("odd"))
    .agg({ spread: max("n").sub(min("n")).add(odd) })
    .orderBy("odd");
  expect(result.toArray()).toEqual([
    { odd: 0, spread: 4 },
    { odd: 1, spread: 3 },
  ]);
  expect(frame.select(sum("n"), count(), count().distinct()).toArray()).toEqual([
    { "sum(n)": 8, "count(1)": 4, "count(DISTINCT *)": 3 },
  ]);
});

test("a number follows the integer beside it, and is a double alone", () => {
  const ids = DataFrame.fromColumns({ id: [2n ** 53n] }).select({
    next: col("id").add(1),
    half: col("id").mul(0.5),
    one: lit(1),
  });
  expect(ids.dtypes.map(([, type]) => type)).toEqual(["bigint", "double", "double"]);
  expect(ids.toArray({ bigint: true })).toEqual([{ next: 2n ** 53n + 1n, half: 2 ** 52, one: 1 }]);
});

test("a guarded division raises nothing, and an unguarded one does", () => {
  const [ratio, safe] = [lit(12).div(col("n")), col("n").neq(0)];
  expect(frame.select({ r: when(safe, ratio).otherwise(-1) }).toColumns().r).toEqual([12, -1, 4, 3]);
  expect(frame.filter(safe.and(ratio.gt(3))).count()).toBe(2);
  expect(frame.agg(sum(ratio).filter(safe), max(ratio).filter(safe)).toTuples()).toEqual([[19, 12]]);
  expect(frame.select({ n: coalesce("n", lit(1).div(0)) }).toColumns().n).toEqual([1, 0, 3, 4]);
  expectFailure(() => frame.select(ratio).toArray(), "DIVIDE_BY_ZERO", /12.0 \/ /);
  expect(frame.withOptions({ ansi: false }).select({ ratio }).toColumns().ratio).toEqual([12, null, 4, 3]);
});

test("an entry of a dictionary that no row uses cannot fail a cast", () => {
  const text = arrow.vectorFromArray(
    ["1", "oops", "1", "2"],
    new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
  );
  const source = DataFrame.fromColumns({ text });
  expect(
    source
      .filter(col("text").neq("oops"))
      .agg(sum(col("text").cast("int")))
      .toTuples(),
  ).toEqual([[4]]);
  expectFailure(
    () => source.select(col("text").cast("int")).toArray(),
    "CAST_INVALID_INPUT",
    /'oops' of 'text'/,
  );
});

test("a column of an unknown Arrow type passes through filters and sorts", () => {
  const time = arrow.vectorFromArray([10, 20, null], new arrow.TimeSecond());
  const source = DataFrame.fromColumns({ n: [1, 2, 3], time });
  const result = source.filter(col("n").gt(1)).orderBy(desc("n")).toArrow().getChild("time");
  expect([String(result.type), [...result]]).toEqual([String(time.type), [null, 20]]);
  expectFailure(() => source.groupBy("time"), "DATATYPE_MISMATCH", /opaque/);
});

test("an aggregate's clauses come in any order", () => {
  const keys = listagg("k", "+").distinct().filter(col("n").lt(4)).withinGroup(desc("k"));
  expect(frame.agg(keys).toTuples()).toEqual([["b+a"]]);
});

test("any name is a column's name", () => {
  for (const name of ["__proto__", "constructor", "", "a.b", 'say "hi"']) {
    const result = DataFrame.fromRows([{ [name]: 1 }, { [name]: 1 }])
      .groupBy(name)
      .agg({ n: count() });
    expect(Object.entries(result.withColumn(name, result.cols[name].add(1)).toArray()[0])).toEqual([
      [name, 2],
      ["n", 2],
    ]);
  }
});

test("a chain of 10,000 ORs needs no stack", () => {
  const chain = Array.from({ length: 10_000 }, (_, i) => col("n").eq(i + 3)).reduce((a, b) => a.or(b));
  expect(frame.filter(chain).toColumns().n).toEqual([3, 4]);
});

test("thousands of expressions over many rows stay within a small memory limit", () => {
  const rows = DataFrame.fromColumns({ n: Int32Array.from({ length: 20_000 }, (_, i) => i) });
  const chain = Array.from({ length: 3000 }, (_, i) => col("n").eq(5 * i)).reduce((a, b) => a.or(b));
  expect(
    rows
      .withOptions({ memoryLimit: 64 << 20 })
      .filter(chain)
      .count(),
  ).toBe(3000);
});

test("a long chain of verbs runs, and one past the limit is refused", () => {
  const chain = (length) =>
    Array.from({ length }).reduce(
      (f, _, i) => (i % 3 === 2 ? f.orderBy("n") : f.withColumn("n", col("n").add(1))),
      frame,
    );
  expect(chain(1497).toColumns().n).toEqual([998, 999, 1001, 1002]);
  expectFailure(() => chain(1501), "PLAN_TOO_COMPLEX", /collect/);
});

test.each([
  ["sorts", (f) => f.orderBy("n")],
  ["joins", (f) => f.join(DataFrame.fromColumns({ n: [1, 2] }), { on: "n" })],
  ["shared expressions", (f, i) => f.withColumn("n", col("n").add(i).sub(col("n").add(i)).add(col("n")))],
  ["aggregates", (f) => f.distinct()],
])("a chain of 500 %s runs", (_, step) => {
  const long = Array.from({ length: 500 }).reduce(
    (f, _, i) => step(f, i),
    DataFrame.fromColumns({ n: [1, 2] }),
  );
  expect(long.toColumns().n.toSorted()).toEqual([1, 2]);
  expect(long.explain()).toMatch(/Scan/);
});

test("a plan that is too deep for what is left of the stack is refused", () => {
  const long = Array.from({ length: 1400 }).reduce((f) => f.orderBy("n"), frame);
  const room = (depth = 0) => {
    try {
      return room(depth + 1);
    } catch {
      return depth;
    }
  };
  const beneath = (frames, work) => (frames > 0 ? [beneath(frames - 1, work)] : work());
  expectFailure(() => beneath(room() / 2, () => long.toArray()), "PLAN_TOO_COMPLEX", /call stack.*collect/);
  expect(frame.count()).toBe(4);
});

test("show and console.log print a table", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  frame.show(2);
  const [[shown]] = log.mock.calls;
  log.mockRestore();
  expect(shown).toMatch(/k +│ +n │\n.*string\? .* int │\n.*\n│ b +│ +1 │\n│ a +│ +0 │\n.*\n.*2 of 4 rows/);
  expect(inspect(frame)).toMatch(/NULL +│ +4/);
});

test.each([
  [() => frame.limit(-1), "INVALID_LIMIT_LIKE_EXPRESSION", /-1/],
  [() => frame.select("n", col("k").as("n")), "COLUMN_ALREADY_EXISTS", /'n'/],
  [() => frame.drop("m"), "UNRESOLVED_COLUMN", /'m'/],
  [() => frame.filter((row) => row.n > 1), "INVALID_PARAMETER_VALUE", /col\(/],
  [() => frame.agg(percentileCont(1.5).withinGroup("n")), "DATATYPE_MISMATCH", /from 0 to 1, not '1.5'/],
  [() => frame.withOptions({ timezone: "UTC" }), "INVALID_PARAMETER_VALUE", /Did you mean 'timeZone'/],
  [() => frame.typed({ k: "string" }), "DATATYPE_MISMATCH", /'k' is string\?, not string/],
  [() => frame.select(col("n").cast("integr")), "UNSUPPORTED_DATATYPE", /integr/],
  [() => frame.filter(col("k").like("a\\")).count(), "INVALID_FORMAT", /backslash/],
  [
    () => frame.select(Array.from({ length: 500 }).reduce((e) => e.add(1), col("n"))),
    "EXPRESSION_TOO_COMPLEX",
    /400/,
  ],
])("bad input %#: %s", (action, code, message) => expectFailure(action, code, message));

test("a frame has at most 100,000 columns", async () => {
  const wide = (count) =>
    DataFrame.fromColumns(Object.fromEntries(Array.from({ length: count }, (_, i) => [`c${i}`, [i, -i, i]])));
  const rows = wide(2000).distinct().orderBy("c1").toTuples();
  expect(rows.map((row) => row[1999])).toEqual([-1999, 1999]);
  expectFailure(() => wide(100_000).withColumn("more", col("c0")), "EXCEED_LIMIT_LENGTH", /100000 columns/);
  await expect(readCsv(new TextEncoder().encode("a,".repeat(200_000)))).rejects.toMatchObject({
    code: "EXCEED_LIMIT_LENGTH",
  });
});

test("the difference of two dates is not cast to a count of seconds", () => {
  const days = DataFrame.fromColumns({ a: [new Date(0)] }, { schema: { a: "date" } });
  expectFailure(() => days.select(col("a").sub(col("a")).cast("int")), "UNSUPPORTED_FEATURE", /datediff/);
});

test("a filter drops a row at a NULL part, before a later part can fail, as Spark 4.3 does", () => {
  const frame = DataFrame.fromColumns({ a: [0, 1] });
  expect(frame.filter(col("a").between(null, lit(1).div(col("a")))).toArray()).toEqual([]);
});
