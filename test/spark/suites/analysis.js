// Windows, time windows, subtotals, reshaping, joins and sets.
import { call } from "../calls.js";

const at = (seconds) => (seconds === null ? null : new Date(seconds * 1000));
const t = {
  schema: { id: "int", g: "string?", x: "int?", d: "double?", time: "timestamp?" },
  rows: [
    [1, "a", 3, 0.5, 0],
    [2, "a", null, NaN, 9],
    [3, "b", 1, -2, 10],
    [4, "a", 3, null, 19],
    [5, null, 7, 1.5, 40],
    [6, "b", -4, 0.5, -1],
    [7, "a", 5, 8, null],
    [8, null, null, 2.5, 41],
    [9, "a", 4, 1, 30],
  ].map(([id, g, x, d, time]) => [id, g, x, d, at(time)]),
};
const u = {
  schema: { g: "string?", y: "bigint" },
  rows: [
    ["a", 3],
    ["a", 4],
    ["z", 1],
    [null, 7],
  ],
};

const bare = (name) => ({ sql: name, build: (sheaf) => sheaf.col(name) });
const windowed = (name, sql, window, calls) => ({
  name,
  tables: { t },
  sql: "SELECT id, $columns FROM t ORDER BY id",
  build: (tables, column) => tables.t.select("id", column).orderBy("id"),
  columns: calls.map((each) => ({
    sql: `${each.sql} OVER (${sql})`,
    build: (sheaf) => each.build(sheaf).over(window(sheaf)),
  })),
});

/** A query whose columns are compared one by one, with the rows in the order of them all. */
const table = (name, from, names, build) => ({
  name,
  tables: { t, u },
  sql: `SELECT $columns FROM (${from}) ORDER BY ${names}`,
  build: (tables, column, sheaf) =>
    build(tables, sheaf)
      .orderBy(...names)
      .select(column),
  columns: names.map(bare),
});

const PEERS = [
  call("sum", "x"),
  call("count", "x"),
  call("avg", "x"),
  call("min", "d"),
  call("max", "g"),
  call("var_pop", "x"),
];
const ORDERED = [
  ...PEERS,
  call("first", "x"),
  call("last", "x", true),
  call("collect_list", "x"),
  call("max_by", "id", "x"),
];
const RANKS = ["rank", "dense_rank", "percent_rank", "cume_dist"].map((name) => call(name));

export default [
  windowed("partition", "PARTITION BY g", () => ({ partitionBy: "g" }), [...PEERS, call("median", "x")]),
  windowed("peers", "PARTITION BY g ORDER BY x", () => ({ partitionBy: "g", orderBy: "x" }), [
    ...PEERS,
    ...RANKS,
  ]),
  windowed("descending", "ORDER BY d DESC, id", (s) => ({ orderBy: [s.desc("d"), "id"] }), [
    ...RANKS,
    call("row_number"),
    call("ntile", 4),
    call("lag", "x"),
    call("lead", "x", 2, -1),
    call("nth_value", "x", 3),
  ]),
  windowed(
    "rows",
    "ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING",
    () => ({ orderBy: "id", rows: [-2, 1] }),
    ORDERED,
  ),
  windowed(
    "later rows",
    "PARTITION BY g ORDER BY id ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING",
    () => ({ partitionBy: "g", orderBy: "id", rows: [2, Infinity] }),
    ORDERED,
  ),
  windowed(
    "range",
    "ORDER BY x DESC RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING",
    (s) => ({ orderBy: s.desc("x"), range: [-2, 1] }),
    PEERS,
  ),
  windowed(
    "range of doubles",
    "ORDER BY d RANGE BETWEEN 1.5 PRECEDING AND 0.5 PRECEDING",
    () => ({ orderBy: "d", range: [-1.5, -0.5] }),
    PEERS,
  ),
  windowed(
    "range of time",
    "ORDER BY time RANGE BETWEEN INTERVAL 10 SECONDS PRECEDING AND CURRENT ROW",
    (s) => ({ orderBy: "time", range: [s.interval("-10 seconds"), 0] }),
    PEERS,
  ),

  ...[["10 seconds"], ["10 seconds", "4 seconds"], ["10 seconds", "5 seconds", "2 seconds"]].map((lengths) =>
    table(
      `window of ${lengths}`,
      `SELECT window.start AS window_start, window.end AS window_end, sum(id) AS n FROM t GROUP BY window(time, '${lengths.join("', '")}')`,
      ["window_start", "window_end", "n"],
      ({ t }, s) => t.groupBy(s.window("time", ...lengths)).agg({ n: s.sum("id") }),
    ),
  ),
  table(
    "sessions",
    "SELECT g, session_window.start AS window_start, session_window.end AS window_end, sum(id) AS n FROM t GROUP BY g, session_window(time, '10 seconds')",
    ["g", "window_start", "window_end", "n"],
    ({ t }, s) => t.groupBy("g", s.sessionWindow("time", "10 seconds")).agg({ n: s.sum("id") }),
  ),

  ...[
    ["ROLLUP (g, x)", (frame) => frame.rollup("g", "x")],
    ["CUBE (g, x)", (frame) => frame.cube("g", "x")],
    ["GROUPING SETS ((g), (x), (g))", (frame) => frame.groupingSets([["g"], ["x"], ["g"]])],
  ].map(([sql, group]) =>
    table(
      sql,
      `SELECT g, x, grouping(x) AS flag, grouping_id() AS level, sum(id) AS n FROM t GROUP BY ${sql}`,
      ["level", "g", "x", "flag", "n"],
      ({ t }, s) => group(t).agg({ flag: s.grouping("x"), level: s.groupingId(), n: s.sum("id") }),
    ),
  ),
  table(
    "subtotals of no rows",
    "SELECT g, count(*) AS n FROM t WHERE id < 0 GROUP BY ROLLUP (g)",
    ["g", "n"],
    ({ t }, s) => t.filter(s.col("id").lt(0)).rollup("g").agg({ n: s.count() }),
  ),
  table(
    "pivot",
    "SELECT * FROM (SELECT g, x FROM t) PIVOT (count(*) FOR g IN ('a', 'b', 'q'))",
    ["x", "a", "b", "q"],
    ({ t }, s) => t.groupBy("x").pivot("g", ["a", "b", "q"]).agg(s.count()),
  ),
  table(
    "unpivot",
    "SELECT id, k, v FROM t UNPIVOT INCLUDE NULLS (v FOR k IN (x, d))",
    ["id", "k", "v"],
    ({ t }) => t.unpivot("id", ["x", "d"], "k", "v"),
  ),
  table(
    "explode",
    "SELECT g, explode_outer(xs) AS xs FROM (SELECT g, collect_list(x) FILTER (WHERE x > 2) AS xs FROM t GROUP BY g)",
    ["g", "xs"],
    ({ t }, s) =>
      t
        .groupBy("g")
        .agg({ xs: s.collectList("x").filter(s.col("x").gt(2)) })
        .explode("xs", { outer: true }),
  ),

  ...["inner", "left", "right", "full", "semi", "anti"].flatMap((how) => {
    const names = how === "semi" || how === "anti" ? ["id"] : ["id", "y"];
    return [
      table(`${how} join`, `SELECT * FROM t ${how} JOIN u USING (g)`, [...names, "g"], ({ t, u }) =>
        t.join(u, { on: "g", how }),
      ),
      table(
        `${how} join of two types, with a condition`,
        `SELECT ${names} FROM t ${how} JOIN u ON x = y AND id > 1`,
        names,
        ({ t, u }, s) => t.join(u, { on: { x: "y" }, how, condition: s.col("id").gt(1), suffix: "2" }),
      ),
      table(
        `${how} join with no key`,
        `SELECT ${names} FROM t ${how} JOIN u ON x > y + 2`,
        names,
        ({ t, u }, s) => t.join(u, { on: s.col("x").gt(s.col("y").add(2)), how, suffix: "2" }),
      ),
    ];
  }),
  ...[
    ["union", "UNION ALL"],
    ["intersect", "INTERSECT"],
    ["except", "EXCEPT"],
  ].map(([verb, sql]) =>
    table(verb, `SELECT g, x FROM t ${sql} SELECT * FROM u`, ["g", "x"], ({ t, u }) =>
      t.select("g", "x")[verb](u),
    ),
  ),
];
