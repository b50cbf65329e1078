import { describe, expect, test, vi } from "vitest";
import * as sheaf from "../../src/index.js";
import * as plot from "../../src/plot/index.js";
import { Connection } from "../../src/spark/connection.js";
import * as spark from "../../src/spark/index.js";
import { expectFailure } from "../failure.js";

const { col, DataFrame, lit, sum } = sheaf;
const frame = DataFrame.fromColumns({ k: ["a", "a", "b"], v: [1, 2, null] });
const TOO_MANY = new Array(9).fill("k");

const isClass = (value) => /^class\b/.test(String(value));
const hasRest = (value) => /^[^)]*\.\.\./.test(String(value));
const functions = Object.entries({ ...sheaf, ...plot, ...spark }).filter(([, value]) => !isClass(value));

async function expectRefusal(call) {
  const attempt = async () => (await call())?.next?.();
  await expect(attempt()).rejects.toMatchObject({ code: "WRONG_NUM_ARGS" });
}

describe("a function", () => {
  const ANY_NUMBER = /^(array|coalesce|concat|concatWs|count|greatest|groupingId|least|struct)$/;

  test.each(functions.filter(([, value]) => !hasRest(value)))(
    "%s refuses arguments past its own",
    (_, call) => expectRefusal(() => call(...TOO_MANY)),
  );

  test.each(functions.filter(([name, value]) => hasRest(value) && !ANY_NUMBER.test(name)))(
    "%s hands all its arguments to the verb, which counts them",
    (name, call) =>
      expectRefusal(() => {
        const value = call(...TOO_MANY);
        return frame.select(/^(lag|lead|nthValue)$/.test(name) ? value.over({ orderBy: "k" }) : value);
      }),
  );
});

describe("a method", () => {
  // JavaScript itself, or an event, passes arguments to the first three. The others are private.
  const EXEMPT = /^(constructor|toJSON|close|relationOf|apply|withClause)$/;
  const prototypes = [
    frame,
    frame.groupBy("k"),
    frame.groupBy("k").pivot("v"),
    col("k"),
    sum("v"),
    sheaf.percentileCont(0.5),
    sheaf.rank(),
    sheaf.when(lit(true), 1),
    sheaf.asc("k"),
    new sheaf.SqlSession(),
    new sheaf.DayTimeInterval(1),
    new sheaf.YearMonthInterval(1),
    plot.histogram(frame, { x: "v" }),
  ].map(Object.getPrototypeOf);
  const owners = [
    ...prototypes,
    DataFrame,
    sheaf.CountMinSketch,
    sheaf.CountMinSketch.prototype,
    Connection.prototype,
  ];
  const methods = owners.flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner))
      .filter(([name, { value }]) => typeof value === "function" && !EXEMPT.test(name) && !hasRest(value))
      .map(([name]) => [`${owner.name ?? owner.constructor.name}.${name}`, () => owner[name](...TOO_MANY)]),
  );

  test.each(methods)("%s refuses arguments past its own", (_, call) => expectRefusal(call));
});

test("the message gives the way out", () => {
  expectFailure(() => frame.distinct("k"), "WRONG_NUM_ARGS", /no arguments.*groupBy/);
  expectFailure(() => frame.filter(col("k").eq("a"), col("v").gt(1)), "WRONG_NUM_ARGS", /\.and\(\)/);
  expectFailure(() => frame.limit(2, 1), "WRONG_NUM_ARGS", /at most 1 argument,/);
  expectFailure(() => sum("v", "k"), "WRONG_NUM_ARGS");
  expectFailure(() => sum("v", 0, ["k"]), "WRONG_NUM_ARGS");
  expectFailure(() => new sheaf.YearMonthInterval(1, 2), "WRONG_NUM_ARGS");
});

test("what a collection passes to a callback is no mistake", () => {
  const names = ["k", "v"];
  expect(names.map(col).map(String)).toEqual(names);
  expect(Array.from(names, col).map(String)).toEqual(names);
  expect([NaN].map(lit)).toHaveLength(1);
  expect(String(names.reduce(sheaf.nvl))).toBe("nvl(k, v)");
  expect([frame, frame].map(frame.union, frame).map((both) => both.count())).toEqual([6, 6]);
  new Set(names).forEach(col);
  new Map([[1, "k"]]).forEach(col);
  expect(frame.distinct(undefined).count()).toBe(3);
});

test("a comparison with a bare null tells of isNull once, and still gives SQL's answer", async () => {
  // Other tests in this process may have used up the warnings, so this one has a copy of its own.
  vi.resetModules();
  const { col, DataFrame, lit } = await import("../../src/index.js");
  const frame = DataFrame.fromColumns({ v: [1, 2] });
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  col("v").eq(lit(null));
  col("v").eqNullSafe(null);
  expect(warn).not.toHaveBeenCalled();
  const methods = ["eq", "neq", "lt", "lte", "gt", "gte", "isIn"];
  for (const method of [...methods, ...methods]) expect(frame.filter(col("v")[method](null)).count()).toBe(0);
  col("v").between(1, null);
  expect(warn.mock.calls).toEqual(
    [...methods, "between"].map((method) => [expect.stringMatching(`${method} was given null.*isNull`)]),
  );
  warn.mockRestore();
});
