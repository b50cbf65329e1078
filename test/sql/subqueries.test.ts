import { describe, expect, test } from "vitest";
import { DataFrame, SqlSession } from "../../src/index.js";
import { nodesOf } from "../../src/plan/tree.js";
import { expectFailure } from "../failure.js";
import { planOf } from "../plan/plans.js";
import { CASES, spelled, TABLES } from "./subquery-cases.js";

const query = (text) => new SqlSession().sql(`WITH ${TABLES} ${text}`);

test.each(CASES)("%s", (_, text, rows) => expect(spelled(query(text).toTuples())).toBe(rows));

// Spark refuses these or fails on them, so their rows are worked out from the tables.
test.each([
  [
    "a guard in the outer query",
    "SELECT v FROM o WHERE v <> 0 AND (SELECT count(*) FROM i WHERE i.v > 100 / o.v) = 3",
    "20",
  ],
  [
    "a column from two queries out",
    "SELECT k FROM o WHERE EXISTS (SELECT 1 FROM i WHERE i.k = 4 AND i.v = (SELECT count(*) FROM i WHERE i.k = o.k))",
    "3; null",
  ],
  [
    "an aggregate of inner and outer columns",
    "SELECT (SELECT max(i.v + o.v) FROM i) FROM o WHERE k = 1",
    "40; 50",
  ],
  [
    "a correlated WITH that is read twice",
    "SELECT (WITH c AS (SELECT v FROM i WHERE i.k = o.k) SELECT count(*) FROM c, c d) FROM o WHERE v >= 0",
    "0; 1; 4; 4",
  ],
  [
    "subtotals",
    "SELECT (SELECT count(*) FROM (SELECT v FROM i WHERE i.k = o.k GROUP BY ROLLUP (v))) FROM o WHERE v >= 0",
    "0; 2; 3; 3",
  ],
])("%s", (_, text, rows) => expect(spelled(query(text).toTuples())).toBe(rows));

test("several rows for one value are an error, also in the plan as SQL", () => {
  const frame = query("SELECT (SELECT v FROM i WHERE i.k = o.k) FROM o");
  for (const each of [frame, new SqlSession().sql(frame.toSql())])
    expectFailure(() => each.toTuples(), "SCALAR_SUBQUERY_TOO_MANY_ROWS", /LIMIT 1/);
});

test("raise_error fails only for a row that reaches it", () => {
  const text = (limit) => `SELECT CASE WHEN v > ${limit} THEN raise_error('too large: ' || v) END FROM o`;
  expect(query(text(20)).toTuples()).toHaveLength(5);
  expectFailure(() => query(text(10)).toTuples(), "USER_RAISED_EXCEPTION", /^too large: 20$/);
});

const CATEGORY = "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY";

test.each([
  ["SELECT 1 FROM o JOIN o p ON EXISTS (SELECT 1 FROM i WHERE k = o.k AND v = p.v)", CATEGORY, /both sides/],
  ["SELECT (SELECT count(*) FROM i GROUP BY o.k) FROM o", CATEGORY, /Leave it out/],
  ["SELECT (SELECT max((SELECT v FROM i WHERE k = o.k))) FROM o", CATEGORY, /holds a subquery/],
  ["SELECT (SELECT max(m[k]) FROM i) FROM VALUES (map(1, 2)) t(m)", CATEGORY, /cannot be compared/],
  ["SELECT k FROM o GROUP BY k HAVING EXISTS (SELECT 1 FROM i WHERE v = o.v)", "MISSING_AGGREGATION", /'v'/],
  [
    "SELECT k FROM o WHERE EXISTS (SELECT 1 FROM i WHERE v = max(o.v))",
    "INVALID_WHERE_CONDITION",
    /aggregate/,
  ],
  ["SELECT (SELECT v FROM i LIMIT o.k) FROM o", "DATATYPE_MISMATCH", /constant/],
  ["SELECT stack(0, 1)", "DATATYPE_MISMATCH", /number of rows/],
  ["SELECT stack(2, 1, 'x')", "DATATYPE_MISMATCH", /mixes int and string/],
  ["SELECT posexplode(array(1)) AS x", "UDTF_ALIAS_NUMBER_MISMATCH", /2 column/],
])("%s is refused", (text, code, message) => expectFailure(() => query(text), code, message));

describe("plans", () => {
  const table = (name) => DataFrame.fromRows([], { schema: { [`${name}_k`]: "int", [`${name}_v`]: "int?" } });
  const session = new SqlSession().register("a", table("a")).register("b", table("b"));
  const outline = (node) => {
    if (node.kind === "scan") return node.columns[0].field.name[0];
    if (node.kind === "aggregate") return `by${node.keys.length}(${outline(node.input)})`;
    if (node.kind !== "join") return outline(node.input);
    return `${node.how}${node.keys.length}${node.condition ? "+" : ""}(${node.inputs.map(outline).join(", ")})`;
  };

  // A number counts keys, and + is a further condition. Only the last two read the outer table twice.
  test.each([
    ["EXISTS (SELECT * FROM b WHERE b_k = a_k AND b_v > 0)", "semi1(a, b)"],
    ["NOT EXISTS (SELECT * FROM b WHERE b_k = a_k AND b_v <> a_v)", "anti1+(a, b)"],
    ["a_v IN (SELECT b_v FROM b WHERE b_k = a_k)", "semi2(a, b)"],
    ["a_k NOT IN (SELECT b_k FROM b)", "anti1(a, b)"],
    ["a_v NOT IN (SELECT b_v FROM b)", "inner0(anti1(a, b), by0(b))"],
    ["a_v > (SELECT 0.5 * avg(b_v) FROM b WHERE b_k = a_k)", "left1(a, by1(b))"],
    ["a_v > (SELECT count(*) FROM b WHERE bigint(b_k) = a_k AND b_v = a_v)", "left2(a, by2(b))"],
    ["a_v = 1 OR EXISTS (SELECT * FROM b WHERE b_k = a_k)", "left1(a, by1(b))"],
    ["a_v = 1 OR EXISTS (SELECT * FROM b WHERE b_k = a_k AND b_v < a_v)", "left2(a, semi1+(by2(a), b))"],
    ["a_v > (SELECT max(b_v) FROM b WHERE b_k = a_k AND b_v < a_v)", "left2(a, by2(inner1+(b, by2(a))))"],
  ])("%s", (condition, expected) =>
    expect(outline(planOf(session.sql(`SELECT * FROM a WHERE ${condition}`)))).toBe(expected),
  );

  test("many subqueries that need the outer values do not double the plan each", () => {
    const values = Array.from({ length: 30 }, (_, i) => `(SELECT max(b_v) FROM b WHERE b_k < a_k + ${i})`);
    const text = `SELECT ${values} FROM a WHERE ${values.map((value) => `${value} > 0`).join(" AND ")}`;
    expect(nodesOf(planOf(session.sql(text))).length).toBeLessThan(20_000);
  });
});
