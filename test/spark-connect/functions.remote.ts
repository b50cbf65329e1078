// Every aggregate and window function of the catalog, in each place where it can stand.
import { expect, test } from "vitest";
import { allDefinitions } from "../../src/functions/catalog.js";
import { DataFrame, SqlSession } from "../../src/index.js";
import { connectForFile, expectAgreement } from "./agreement.js";

const spark = await connectForFile();
const rows = Array.from({ length: 40 }, (_, id) => ({
  id,
  g: id % 11 === 0 ? null : id % 3,
  k: id % 13 === 5 ? null : (id * 5) % 7,
  x: id % 6 === 2 ? null : ((id * id) % 17) - 4,
  y: id === 7 ? NaN : ((id * 3) % 8) / 4,
  z: (id * 7) % 40,
  big: 2n ** 62n * (id % 4 < 2 ? 1n : -1n) + BigInt(id),
  s: id % 9 === 4 ? null : "edcba"[id % 5],
}));
const local = DataFrame.fromRows(rows, { schema: { id: "int", g: "int?", k: "int?", x: "int?" } });
const remote = await spark.from(local);

const each = (names, args) => names.split(" ").map((name) => `${name}(${args})`);
const AGGREGATES = [
  ...each(
    "count min max sum try_sum avg try_avg median mode bit_and bit_or bit_xor approx_count_distinct",
    "x",
  ),
  ...each("first last any_value collect_list collect_set var_samp var_pop stddev_samp stddev_pop", "x"),
  ...each("skewness kurtosis", "z"),
  ...each("first last", "x, true"),
  ...each("count_if bool_or bool_and", "x > 2"),
  ...each("max_by min_by", "id, k"),
  ...each("percentile try_percentile percentile_approx", "x, array(0.25, 0.5)"),
  ...each(
    "regr_slope regr_intercept regr_r2 regr_sxx regr_syy regr_sxy regr_count regr_avgx regr_avgy",
    "id, z",
  ),
  ...each("covar_pop covar_samp", "x, z"),
  ...["try_sum(big)", "try_percentile(x, 2)", "try_percentile(s, 0.5)", "count_min_sketch(x, 0.5D, 0.5D, 1)"],
  ...["listagg(s, '-')", "listagg(CAST(s AS BINARY), X'00')", "histogram_numeric(id, 50)"],
  ...["count(DISTINCT x)", "collect_list(DISTINCT x)", "listagg(DISTINCT s)", "max(DISTINCT x)"],
  ...["x", "x DESC, id", "y DESC"].map((keys) => `percentile_cont(0.3) WITHIN GROUP (ORDER BY ${keys})`),
  ...["x", "s DESC, id", "big"].map((keys) => `percentile_disc(0.3) WITHIN GROUP (ORDER BY ${keys})`),
  ...["listagg(s) WITHIN GROUP (ORDER BY k DESC)", "mode() WITHIN GROUP (ORDER BY x DESC)"],
];
const FRAMED = ["nth_value(x, 2)", "nth_value(x, 2) IGNORE NULLS"];
const RANKS = [
  ...each("row_number rank dense_rank percent_rank cume_dist", ""),
  "ntile(3)",
  "lag(x)",
  "lead(x, 2, id)",
  "lag(x) IGNORE NULLS",
];
const GROUPS_ONLY = ["corr(x, z)", "sum(DISTINCT x)", "median(DISTINCT x)"];

const query = (text) => (t) => new SqlSession().register("t", t).sql(text);
const list = (calls, suffix = "") => calls.map((call) => `${call} ${suffix} AS \`${call}\``).join(", ");
const agree = (text) => expectAgreement(query(text), local, remote);

test("no function of the catalog is left out", () => {
  const called = [...AGGREGATES, ...FRAMED, ...RANKS, ...GROUPS_ONLY, "grouping(", "grouping_id("];
  const names = allDefinitions().flatMap(({ kind, name }) => (/aggregate|window/.test(kind) ? [name] : []));
  expect(names.filter((name) => !called.some((call) => call.startsWith(`${name}(`)))).toEqual([]);
});

test.each([
  ["in groups", `SELECT g, ${list([...AGGREGATES, ...GROUPS_ONLY])} FROM t GROUP BY g ORDER BY g`],
  [
    "after a sort with ties",
    `SELECT g, ${list(AGGREGATES)} FROM (SELECT * FROM t ORDER BY k DESC) GROUP BY g ORDER BY g`,
  ],
  ["filtered", `SELECT ${list(AGGREGATES, "FILTER (WHERE z > 9)")} FROM t`],
  [
    "in subtotals",
    `SELECT g, grouping(g), grouping_id(), ${list(AGGREGATES)} FROM t GROUP BY ROLLUP (g) ORDER BY 3, 1`,
  ],
])("aggregates %s", (_, text) => agree(text));

test.each([
  "PARTITION BY g",
  "PARTITION BY g ORDER BY k DESC",
  "ORDER BY k ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING",
  "PARTITION BY g ORDER BY k NULLS LAST RANGE BETWEEN 1 PRECEDING AND 2147483647 FOLLOWING",
  "ORDER BY k ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING",
])("aggregates over (%s)", (window) =>
  agree(
    `SELECT id, ${list([...AGGREGATES, ...(window.includes("ORDER") ? FRAMED : [])], `OVER (${window})`)} FROM t`,
  ),
);

test("filtered aggregates over a window", () =>
  agree(
    `SELECT id, ${list([...AGGREGATES], "FILTER (WHERE z > 9) OVER (ORDER BY k ROWS 5 PRECEDING)")} FROM t`,
  ));

test("a correlation over a window", () =>
  agree(`SELECT ${list(["corr(x, z)"], "OVER (PARTITION BY g)")} FROM t`));

test.each(["ORDER BY k", "PARTITION BY g ORDER BY y DESC"])("ranks and offsets over (%s)", (window) =>
  agree(`SELECT id, ${list(RANKS, `OVER (${window})`)} FROM t`),
);

test.each([
  "SELECT id FROM t ORDER BY k LIMIT 7 OFFSET 3",
  "SELECT id, s FROM t WHERE x > 0 UNION ALL (SELECT id, s FROM t ORDER BY y DESC) UNION ALL SELECT 1, 'z'",
  ...["INNER", "LEFT", "RIGHT", "FULL"].map(
    (how) => `SELECT a.id, b.id FROM t a ${how} JOIN t b ON a.x = b.k`,
  ),
  "SELECT id, explode(array(x, k, id)) FROM t ORDER BY g",
  "SELECT sum(big) FROM t",
  "SELECT sum(abs(big)) FROM t",
])("the order of rows, and totals: %s", agree);
