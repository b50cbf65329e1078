// Random queries of many joins must give the rows that they give without the optimizer. The tables are tiny, but claim
// to be large, so that the optimizer finds it worth while to change the plan.
import fc from "fast-check";
import { expect, test } from "vitest";
import { execute } from "../../src/exec/execute.js";
import { DataFrame, SheafError, SqlSession } from "../../src/index.js";
import { appendPlan, output } from "../../src/plan/build.js";
import { nodesOf } from "../../src/plan/tree.js";
import { TUNING } from "../../src/types/options.js";
import { planOf } from "../plan/plans.js";
import { RUNS } from "./seed.js";

const TABLES = ["t0", "t1", "t2"];
const NUMBERS = ["a", "b", "c"];

/** Choices that depend only on a seed. */
function chooser(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * count);
  };
  const pick = (items) => items[below(items.length)];
  return { below, pick, oneOf: (...makers) => pick(makers)() };
}

function table({ below, pick }) {
  const length = pick([0, 3, 4, 5, 5, 6, 6, 6, 7, 7]);
  const column = (values) => Array.from({ length }, () => pick(values));
  const frame = DataFrame.fromColumns(
    {
      a: column([0, 1, 1, 2, null]),
      b: column([0, 1, 2]),
      c: column([0, 1, 1, 2, 2, 2, null, 2147483647]),
      s: column(["0", "1", "1", "2", "2", "x", null]),
    },
    { schema: { a: "int?", b: "int", c: "int?", s: "string?" } },
  );
  const rows = 10 ** (1 + below(7));
  const distinct = [0, 1, 2, 3].map(() => Math.ceil(rows / 30 ** below(4)));
  const value = { rows, isExact: false, column: (i) => ({ distinct: distinct[i] }) };
  Object.defineProperty(planOf(frame).source, "statistics", { value });
  return frame;
}

function queryText(choose) {
  const { below, pick, oneOf } = choose;
  const mayFail = below(3) === 0;
  let aliases = 0;
  const field = (scope) => `${pick(scope)}.${pick(NUMBERS)}`;
  const value = (scope) => {
    if (below(4) > 0) return field(scope);
    const safe = [
      () => `coalesce(${field(scope)}, ${below(3)})`,
      () => `${field(scope)} % 2`,
      () => `CAST(${field(scope)} AS BIGINT)`,
      () => `${pick(scope)}.b + 1`,
    ];
    const risky = [
      () => `${field(scope)} + 1`,
      () => `2 DIV ${field(scope)}`,
      () => `CAST(2 / ${field(scope)} AS INT)`,
      () => `CAST(${pick(scope)}.s AS INT)`,
    ];
    return pick(mayFail ? risky : safe)();
  };
  const comparison = (scope) =>
    oneOf(
      () => `${value(scope)} ${pick(["=", "<", ">=", ">=", "<>", "<=", "<=>"])} ${below(3)}`,
      () => `${value(scope)} ${pick(["=", "=", "<=", "<>", "<=>"])} ${value(scope)}`,
      () => `${field(scope)} ${pick(["=", "<", ">="])} ${pick(["1.0", "1.5", "1L", "4294967297"])}`,
      () => `${field(scope)} IS ${pick(["NULL", "NOT NULL", "NOT NULL"])}`,
      () => `${field(scope)} ${pick(["IN", "NOT IN"])} (${below(3)}, ${pick([1, 2, 2, "NULL"])})`,
      () => `${pick(scope)}.s ${pick(["<> 'x'", "LIKE '_'", "NOT LIKE '1%'"])}`,
    );
  const condition = (scope) => {
    const [p, q, r] = [0, 1, 2].map(() => comparison(scope));
    const forms = [
      `(${p} OR ${q})`,
      `(${p} AND ${q} OR ${r} AND ${p})`,
      `(${p} AND ${q} OR ${r} AND ${comparison(scope)})`,
      `NOT (${p} AND ${q})`,
    ];
    return below(2) === 0 ? p : pick(forms);
  };
  const conditions = (scope, count) => Array.from({ length: count }, () => condition(scope));
  const plain = (depth) => (depth > 0 && below(2) === 0 ? `(${select(depth - 1)})` : pick(TABLES));
  const relation = (depth) =>
    below(3) > 0
      ? plain(depth)
      : oneOf(
          () => `(SELECT * FROM ${plain(depth)} r WHERE ${condition(["r"])})`,
          () => `(SELECT a, b, min(c) AS c, max(s) AS s FROM ${plain(depth)} r GROUP BY a, b)`,
          () => `(SELECT a, count(*) AS b, sum(b) AS c, max(s) AS s FROM ${plain(depth)} r GROUP BY a)`,
          () =>
            `(SELECT a, 1 AS b, c, s FROM ${plain(depth)} r UNION ALL SELECT b, 2, a, s FROM ${pick(TABLES)})`,
          () => `(SELECT a, b, max(c) OVER (PARTITION BY a) AS c, s FROM ${plain(depth)} r)`,
          () => `(SELECT max(a) AS a, count(*) AS b, min(c) AS c, min(s) AS s FROM ${plain(depth)} r)`,
          () => `(SELECT * FROM ${plain(depth)} r ORDER BY a, b, c, s ${pick(["", "LIMIT 4"])})`,
          () => "shared",
        );
  function select(depth) {
    const scope = [`x${aliases++}`];
    let from = `${relation(depth)} ${scope[0]}`;
    const where = [];
    for (let joins = 1 + below(depth > 0 ? 4 : 2); joins > 0; joins--) {
      const alias = `x${aliases++}`;
      const how = pick(["INNER", "INNER", "INNER", "CROSS", "LEFT", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"]);
      const key = () => `${value(scope)} ${pick(["=", "=", "=", "=", "<=>", "<"])} ${value([alias])}`;
      const on = [
        key(),
        ...(below(5) === 0 ? [key()] : []),
        ...conditions([...scope, alias], pick([0, 0, 1])),
      ];
      if (below(2) === 0) on.reverse();
      if (how === "CROSS") where.push(...on);
      from += ` ${how} JOIN ${relation(depth)} ${alias}${how === "CROSS" ? "" : ` ON ${on.join(" AND ")}`}`;
      if (how !== "SEMI" && how !== "ANTI") scope.push(alias);
    }
    where.push(...conditions(scope, pick([0, 0, 1, 1, 2])));
    const columns = `${field(scope)} AS a, ${value(scope)} AS b, ${field(scope)} AS c, ${pick(scope)}.s`;
    return `SELECT ${columns} FROM ${from}${where.length > 0 ? ` WHERE ${where.join(" AND ")}` : ""}`;
  }
  const shared = `SELECT r.a, q.b, max(r.c) AS c, min(q.s) AS s FROM t0 r JOIN t1 q ON r.b = q.a GROUP BY r.a, q.b`;
  const main = select(1);
  const measure = () => {
    const number = pick(["c", "b", "CAST(c AS BIGINT)", "CAST(c AS DECIMAL(12, 2))", "b * 0.5D", "1"]);
    const test = pick(["a = 1", "s <> '1'", "b > 0"]);
    const argument = pick([number, number, `CASE WHEN ${test} THEN ${number} ${pick(["", "ELSE 0"])} END`]);
    return `${pick(["sum", "sum", "count", "avg", "min", "max"])}(${argument})${pick(["", "", ` FILTER (WHERE ${test})`])}`;
  };
  const top = oneOf(
    () => main,
    () => main,
    () => `SELECT ${measure()} FROM (${main})`,
    () => `SELECT s, ${measure()}, ${measure()} FROM (${main}) GROUP BY s`,
    () => `SELECT a, s, ${measure()} FROM (${main}) GROUP BY ${pick(["a, s", "ROLLUP (a, s)"])}`,
    () => `SELECT upper(coalesce(s, 'none')), ${measure()} FROM (${main}) GROUP BY 1`,
    () => `SELECT DISTINCT a, s FROM (${main})`,
  );
  return `WITH shared AS (${shared}) ${top}`;
}

function answer(frame) {
  try {
    return frame
      .toTuples()
      .map((row) => row.map(String).join())
      .sort();
  } catch (error) {
    if (error instanceof SheafError && error.code !== "INTERNAL_ERROR") return error;
    throw error;
  }
}

/** A join does not read one side if the other has no rows. So a run can miss an error that its plan has. */
function hidesError(frame) {
  const { plan, settings } = DataFrame.relationOf(frame);
  const sides = nodesOf(plan).flatMap(({ node }) =>
    node.kind === "join"
      ? ["left", "right"].map((side, i) =>
          appendPlan(
            node.inputs[i],
            node.keys.map((key) => output("key", key[side])),
          ),
        )
      : [],
  );
  try {
    for (const side of sides) execute(side, settings);
    return false;
  } catch {
    return true;
  }
}

test("the optimizer changes no answer, and adds no error", () => {
  let answered = 0;
  fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => {
      const choose = chooser(seed);
      const session = new SqlSession({ ansi: choose.below(5) > 0, threads: 1 });
      for (const name of TABLES) session.register(name, table(choose));
      const text = queryText(choose);
      const frame = session.sql(text);
      const plain = frame.withOptions({ [TUNING]: { optimize: false } });
      const expected = answer(plain);
      if (expected instanceof Error) return;
      if (expected.length > 0) answered++;
      const actual = answer(frame);
      if (!(actual instanceof Error && hidesError(plain))) expect(actual, text).toEqual(expected);
    }),
    { numRuns: RUNS },
  );
  expect(answered).toBeGreaterThan(RUNS / 5);
}, 600_000);
