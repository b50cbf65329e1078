import { describe, expect, test } from "vitest";
import { col, count, DataFrame, udf } from "../../src/index.js";
import { estimateGroups, estimateRows } from "../../src/optimizer/estimates.js";
import { fieldsOf } from "../../src/plan/tree.js";
import { ints, planOf } from "./plans.js";

const ROWS = 400_000;
const scattered = (i) => Math.imul(Math.imul(i, 0x9e3779b1) ^ (i >>> 7), 0x85ebca6b) >>> 8;
const sales = DataFrame.fromColumns({
  id: ints(ROWS, (i) => 7 * i),
  ticket: ints(ROWS, (i) => 100 * (i >> 3)),
  item: ints(ROWS, (i) => 1000 * (scattered(i) % 20_000)),
  day: ints(ROWS, (i) => 5000 + (scattered(i) % 1000)),
  cycle: ints(ROWS, (i) => i % 64),
  shop: Array.from({ length: ROWS }, (_, i) => `shop ${scattered(i) % 50}`),
});
const days = DataFrame.fromColumns({ day: ints(50_000, (i) => i), season: ints(50_000, (i) => i / 100) });

/** Expects an estimate to be within a factor of the truth. */
function expectNear(estimate, truth, factor = 1.5) {
  expect(estimate).toBeGreaterThanOrEqual(truth / factor);
  expect(estimate).toBeLessThanOrEqual(truth * factor);
}

const groups = (frame, ...names) => {
  const plan = planOf(frame);
  return estimateGroups(
    plan,
    fieldsOf(plan).filter(({ name }) => names.includes(name)),
  );
};

describe("distinct counts", () => {
  test.each([
    ["id", ROWS],
    ["ticket", ROWS / 8],
    ["item", 20_000],
    ["day", 1000],
    ["cycle", 64],
    ["shop", 50],
  ])("of %s", (name, truth) => expectNear(groups(sales, name), truth));

  test("multiply, up to the number of rows", () => {
    expectNear(groups(sales, "cycle", "shop"), 64 * 50);
    expect(groups(sales, "ticket", "item")).toBe(ROWS);
  });
});

test("a range is given only where every row was seen", () => {
  const statistics = (frame) => planOf(frame).source.statistics.column(0);
  expect(statistics(sales).range).toBeUndefined();
  expect(statistics(DataFrame.fromColumns({ n: [3n, null, -4n, 3n] }))).toEqual({
    range: [-4n, 3n],
    isRangeTight: true,
    nulls: 1,
    distinct: 2,
  });
  expect(statistics(DataFrame.fromColumns({ x: [1, NaN] })).range).toBeUndefined();
});

describe("filters", () => {
  test.each([
    ["an interval", col("day").between(5100, 5199), ROWS / 10],
    ["text", col("shop").like("shop 1_"), ROWS / 5],
    [
      "columns that go together",
      col("id")
        .lt(0.7 * ROWS)
        .and(col("ticket").lt(1.25 * ROWS)),
      ROWS / 10,
    ],
    ["a value that no sample meets", col("id").eq(77), 1],
  ])("on %s", (_, condition, truth) => expectNear(estimateRows(planOf(sales.filter(condition))), truth));

  test("do not call a user's function", () => {
    let calls = 0;
    estimateRows(planOf(sales.filter(udf(() => ++calls > 0, "boolean")("id"))));
    expect(calls).toBe(0);
  });
});

test.each([
  ["inner", ROWS / 10],
  ["semi", ROWS / 10],
  ["anti", ROWS * 0.9],
  ["left", ROWS],
])("a %s join to a table with many more keys than are used", (how, truth) => {
  const season = days.filter(col("season").eq(52));
  expectNear(estimateRows(planOf(sales.join(season, { on: "day", how }))), truth, 2);
});

test("a join on keys that are scattered over a table with many more", () => {
  const items = DataFrame.fromColumns({
    item: ints(200_000, (i) => 100 * i),
    kind: ints(200_000, (i) => i % 13),
  });
  expectNear(estimateRows(planOf(sales.join(items.filter(col("kind").eq(1)), { on: "item" }))), ROWS / 13);
});

test("a deep plan takes no stack", () => {
  let frame = sales.select("day");
  for (let i = 0; i < 700; i++)
    frame = frame.select({ day: col("day").add(1) }).filter(col("day").isNotNull());
  expect(estimateRows(planOf(frame.groupBy("day").agg(count())))).toBeGreaterThanOrEqual(1);
});
