import { describe, expect, test } from "vitest";
import { col, DataFrame, expr, lit, SqlSession, sum, udf, window } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const pays = DataFrame.fromRows(
  [
    { Team: "IT", salary: 10 },
    { Team: "IT", salary: 30 },
    { Team: "it's", salary: 5 },
  ],
  { schema: { salary: "int" } },
);
const session = () => new SqlSession().register("Pays", pays);
const rows = (text, parameters) => session().sql(text, parameters).toTuples();

describe("names", () => {
  test("results are named as in Spark", () => {
    const { columns } = session().sql(
      "SELECT TEAM, pays.salary, salary::string, salary + 1, count(*) OVER () n, 'a', struct(1 AS b).b c FROM pays;",
    );
    expect(columns).toEqual(["TEAM", "salary", "salary", "(salary + 1)", "n", "a", "c"]);
  });

  test("two results of one name are never folded into one", () => {
    const twins = session().sql("SELECT 1 AS a, 2 AS a");
    expect(twins.toTuples()).toEqual([[1, 2]]);
    for (const action of ["toArray", "toColumns", "toArrow"])
      expectFailure(() => twins[action](), "COLUMN_ALREADY_EXISTS", /toTuples/);
  });

  test("nor are two members of a struct", async () => {
    const twins = session().sql("SELECT array(named_struct('a', 1, 'a', 2)) AS s");
    for (const action of ["toArray", "toTuples", "toArrow"])
      expectFailure(() => twins[action](), "COLUMN_ALREADY_EXISTS", /two members named 'a'/);
    await expect(twins.writeJson(new WritableStream())).rejects.toMatchObject({
      code: "COLUMN_ALREADY_EXISTS",
    });
    expect(twins.select(expr("CAST(s AS array<struct<a:int,b:int>>)")).toTuples()).toEqual([
      [[{ a: 1, b: 2 }]],
    ]);
    expect(session().sql("SELECT (a, a) = (1, 1) FROM VALUES (1) t(a)").toTuples()).toEqual([[true]]);
  });

  test("members that differ only in case must be named exactly", () => {
    const member = (name) => session().sql(`SELECT named_struct('ab', 1, 'AB', 2).${name}`);
    expect(member("AB").toTuples()).toEqual([[2]]);
    expectFailure(() => member("Ab"), "AMBIGUOUS_REFERENCE_TO_FIELDS", /'ab' or 'AB'/);
  });

  test("any name works in back-quotes, and the exact case wins", () => {
    const odd = DataFrame.fromRows([JSON.parse('{"__proto__": 1, "": 2, "a.b`": 3, "x": 4, "X": 5}')]);
    const frame = new SqlSession().register("a b", odd).sql("SELECT __proto__, ``, `a.b```, x, X FROM `a b`");
    expect(frame.toTuples()).toEqual([[1, 2, 3, 4, 5]]);
    expect(new SqlSession().sql(odd.toSql()).toArray()).toEqual(odd.toArray());
  });

  test("a column that was selected twice is not ambiguous", () => {
    expect(rows("SELECT max(salary) FROM (SELECT *, salary FROM pays)")).toEqual([[30]]);
    expect(rows("SELECT arrays_zip(b) FROM (SELECT a, a AS b FROM VALUES (array(1)) t(a))")).toEqual([
      [[{ b: 1 }]],
    ]);
  });
});

describe("parameters", () => {
  test("are values, never text", () => {
    expect(rows("SELECT salary FROM pays WHERE team = :team", { team: "it's" })).toEqual([[5]]);
    expect(rows("SELECT ?, ':a ?' LIMIT ?", ["'; DROP VIEW pays; --", 1])).toEqual([
      ["'; DROP VIEW pays; --", ":a ?"],
    ]);
    expect(
      rows("SELECT array_contains(:ids, 2), :at, :none", { ids: [1, 2], at: new Date(5), none: null }),
    ).toEqual([[true, new Date(5), null]]);
  });

  test("a number follows its neighbour, and is never a position", () => {
    expect(session().sql("SELECT salary + ? AS s FROM pays", [1]).dtypes[0][1]).toMatch(/^int/);
    expect(rows("SELECT salary FROM pays ORDER BY ?", [1])).toEqual([[10], [30], [5]]);
    expect(rows("SELECT sum(salary) OVER (ROWS :n PRECEDING) FROM pays", { n: 1 })).toEqual([
      [10],
      [40],
      [35],
    ]);
  });

  test("name things through IDENTIFIER", () => {
    expect(rows("SELECT min(IDENTIFIER(:c)) FROM IDENTIFIER(:t)", { c: "salary", t: "pays" })).toEqual([[5]]);
  });

  test("must match their markers", () => {
    expectFailure(() => rows("SELECT :toString", {}), "UNBOUND_SQL_PARAMETER");
    expectFailure(() => rows("SELECT ?, ?", [1]), "UNBOUND_SQL_PARAMETER", /Marker 2/);
    expectFailure(() => rows("SELECT :length", [1]), "UNBOUND_SQL_PARAMETER");
    expectFailure(() => rows("SELECT ?", [1, 2]), "INVALID_PARAMETER_VALUE");
  });
});

describe("views", () => {
  test("follow the tables that they read", () => {
    const sql = session();
    sql.sql("CREATE TEMP VIEW total (paid) AS SELECT sum(salary) FROM pays");
    expect(sql.sql("TABLE total").toArray()).toEqual([{ paid: 45 }]);
    sql.register("pays", pays.limit(1));
    expect(sql.sql("TABLE total").toArray()).toEqual([{ paid: 10 }]);
  });

  test("a refused one changes nothing", () => {
    const sql = session();
    sql.sql("CREATE TEMP VIEW v AS SELECT * FROM pays");
    expectFailure(() => sql.sql("CREATE TEMP VIEW V AS SELECT 1"), "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS");
    expectFailure(() => sql.sql("CREATE OR REPLACE TEMP VIEW pays AS SELECT * FROM v"), "RECURSIVE_VIEW");
    expect(sql.sql("SELECT * FROM v").count()).toBe(3);
    sql.sql("DROP VIEW v");
    expectFailure(() => sql.sql("SELECT * FROM v"), "TABLE_OR_VIEW_NOT_FOUND");
  });
});

describe("errors", () => {
  test("point at their place", () => {
    expectFailure(
      () => rows("SELECT team,\n       sum(salry)\nFROM pays"),
      "UNRESOLVED_COLUMN",
      /Did you mean 'salary'\? \(line 2, column 12\)\n {7}sum\(salry\)\n {11}\^$/,
    );
    expectFailure(
      () => rows("SELECT team FROM pays WHERE"),
      "PARSE_SYNTAX_ERROR",
      /the end\. \(line 1, column 28\)/,
    );
    expectFailure(() => rows("SELECT 1, salary FROM pays GROUP BY team"), "MISSING_AGGREGATION", /column 11/);
  });

  test("come from bad constants and from the data", () => {
    expectFailure(() => rows("SELECT INTERVAL '1 25' DAY TO HOUR"), "INVALID_INTERVAL_FORMAT");
    expectFailure(() => rows("SELECT (SELECT salary FROM pays)"), "SCALAR_SUBQUERY_TOO_MANY_ROWS");
  });

  test("show a bounded line with no control codes", () => {
    expectFailure(
      () => rows(`SELECT '\x1b[2J${"a".repeat(5000)}\x1b', nope`),
      "UNRESOLVED_COLUMN",
      /^[\n -~…]{1,300}$/,
    );
  });

  test.each([
    ["SELECT * FROM pays p, LATERAL (SELECT p.team)", /LATERAL subquery is not/],
    ["SELECT * FROM pays p, (SELECT p.team)", /LATERAL subquery is not/],
    ["INSERT INTO pays VALUES ('a', 1)", /INSERT is not/],
    ["WITH a AS (SELECT 1) DELETE FROM pays", /DELETE is not/],
    ["CREATE TABLE t (a int)", /CREATE statement/],
    ["WITH RECURSIVE a AS (SELECT 1) TABLE a", /RECURSIVE/],
  ])("name what is not supported: %s", (text, message) => {
    expect(() => rows(text)).toThrow(message);
  });
});

describe("size", () => {
  const many = (count, part) => Array.from({ length: count }, (_, i) => part(i));

  test("long lists work", () => {
    expect(
      rows(`SELECT count(*) FROM pays WHERE ${many(10_000, (i) => `salary = ${i + 6}`).join(" OR ")}`),
    ).toEqual([[2]]);
    expect(rows(`SELECT count(*) FROM pays WHERE salary IN (${many(50_000, (i) => i + 6)})`)).toEqual([[2]]);
    expect(
      rows(`SELECT sum(col1), count(col2) FROM VALUES ${many(100_000, (i) => `(${i}, 'n${i}')`)}`),
    ).toEqual([[4_999_950_000, 100_000]]);
    expect(rows(`SELECT count(*) FROM (${many(2000, (i) => `SELECT ${i % 7}`).join(" UNION ")})`)).toEqual([
      [7],
    ]);
  });

  test.each([
    ["brackets", `SELECT ${"(".repeat(50_000)}1${")".repeat(50_000)}`, "FAILED_TO_PARSE_TOO_COMPLEX"],
    ["signs", `SELECT ${"NOT ".repeat(50_000)}true`, "FAILED_TO_PARSE_TOO_COMPLEX"],
    ["subqueries", "SELECT * FROM (".repeat(5000), "FAILED_TO_PARSE_TOO_COMPLEX"],
    ["additions", `SELECT 1${" + 1".repeat(50_000)}`, "EXPRESSION_TOO_COMPLEX"],
    ["casts", `SELECT 1${"::int".repeat(50_000)}`, "EXPRESSION_TOO_COMPLEX"],
    [
      "aliases",
      `SELECT salary AS a0, ${many(5000, (i) => `a${i} + a${i} AS a${i + 1}`)} FROM pays`,
      "EXPRESSION_TOO_COMPLEX",
    ],
    [
      "doubling",
      `WITH a0 AS (SELECT 1), ${many(60, (i) => `a${i + 1} AS (TABLE a${i} EXCEPT TABLE a${i})`)} TABLE a60`,
      "PLAN_TOO_COMPLEX",
    ],
  ])("deep %s are refused", (_, text, code) => expectFailure(() => rows(text), code));

  test("nesting up to the limit works", () => {
    expect(rows(`${"SELECT * FROM (".repeat(199)}SELECT 1${")".repeat(199)}`)).toEqual([[1]]);
    expect(rows(`SELECT ${"(SELECT ".repeat(199)}1${")".repeat(199)}`)).toEqual([[1]]);
  });
});

describe("Flink's windows", () => {
  const events = DataFrame.fromRows(
    [1, 9, 12].map((second) => ({ $rowtime: new Date(1000 * second), points: second })),
  );
  const windows = (call) =>
    new SqlSession()
      .register("events", events)
      .sql(
        `SELECT unix_millis(window_start), unix_millis(window_time), sum(points) FROM TABLE(${call}) GROUP BY ALL ORDER BY 1`,
      )
      .toTuples();

  test("tumble", () => {
    expect(windows("TUMBLE(TABLE events, DESCRIPTOR($rowtime), INTERVAL '10' SECOND)")).toEqual([
      [0, 9999, 10],
      [10_000, 19_999, 12],
    ]);
  });

  test("hop takes its slide first", () => {
    expect(
      windows("HOP(TABLE events, DESCRIPTOR($rowtime), INTERVAL '10' SECONDS, INTERVAL '20' SECONDS)"),
    ).toEqual([
      [-10_000, 9999, 10],
      [0, 19_999, 22],
      [10_000, 29_999, 12],
    ]);
  });
});

describe("expr", () => {
  test("mixes with the builders, and ignores case", () => {
    const frame = pays
      .filter(expr("TEAM = ?", ["IT"]))
      .agg({ n: expr("SUM(salary) FILTER (WHERE salary > 10)").add(1) });
    expect(frame.toArray()).toEqual([{ n: 31 }]);
    expect(pays.select(expr("salary * 2 AS twice")).limit(1).toArray()).toEqual([{ twice: 20 }]);
  });

  test("reads a timestamp in its frame's zone", () => {
    const frame = pays.withOptions({ timeZone: "+02:00" }).select(expr("TIMESTAMP '1970-01-01 02:00:00'"));
    expect(frame.toTuples()[0]).toEqual([new Date(0)]);
  });

  test("has no subqueries, and no star but count's", () => {
    expectFailure(() => expr("(SELECT 1)"), "UNSUPPORTED_FEATURE");
    expectFailure(() => pays.agg(expr("sum(*)")), "INVALID_USAGE_OF_STAR_OR_REGEX");
  });
});

describe("toSql", () => {
  test("reads as one would write it", () => {
    const report = pays
      .filter(col("salary").gt(5))
      .groupBy("Team")
      .agg({ paid: sum("salary") })
      .orderBy("paid")
      .limit(3);
    expect(report.toSql({ tables: { pays } }).split("\n")).toEqual([
      "SELECT `Team`, sum(`salary`) AS `paid`",
      "FROM `pays`",
      "WHERE (`salary` > 5)",
      "GROUP BY `Team`",
      "ORDER BY `paid`",
      "LIMIT 3",
    ]);
  });

  test("keeps text as text", () => {
    const text = "'\"`\\ \\u0041 \n\0 ${env:HOME} -- /* :a ? 😀";
    const frame = pays.limit(1).select({ [text]: lit(text) });
    expect(new SqlSession().sql(frame.toSql()).toArray()).toEqual([{ [text]: text }]);
    expect(frame.toSql()).not.toContain("${");
  });

  test("no step hides a table", () => {
    const tables = { _step1: pays.select("salary"), __STEP2: pays.select("Team") };
    const frame = tables._step1
      .limit(1)
      .filter(col("salary").gt(0))
      .union(tables._step1)
      .join(tables.__STEP2, { how: "cross" });
    const sql = new SqlSession().register("_step1", tables._step1).register("__STEP2", tables.__STEP2);
    expect(sql.sql(frame.toSql({ tables })).count()).toBe(12);
  });

  test("writes the seconds between two dates", () => {
    const dates = new SqlSession().sql("SELECT DATE '2020-01-01' AS a, DATE '2020-01-03' AS b");
    const seconds = dates
      .select({ gap: col("b").sub(col("a")) })
      .select(col("gap").cast("interval day to second").cast("int"));
    expect(new SqlSession().sql(seconds.toSql()).toTuples()).toEqual([[2 * 86_400]]);
  });

  test("writes windows over local times, and a table joined to itself", () => {
    const times = DataFrame.fromColumns(
      { at: [new Date(-1), new Date(2500)] },
      { schema: { at: "timestamp_ntz" } },
    );
    const starts = times
      .groupBy(window("at", "2 seconds"))
      .agg({ n: expr("count(*)") })
      .orderBy("window_start");
    expect(new SqlSession().sql(starts.toSql()).toColumns().window_start).toEqual([
      new Date(-2000),
      new Date(2000),
    ]);
    expect(new SqlSession().sql(pays.join(pays, { on: "Team", suffix: "2" }).toSql()).count()).toBe(5);
  });

  test("refuses a JavaScript function", () => {
    expectFailure(
      () => pays.select(udf((x) => x, "int")("salary")).toSql(),
      "UNSUPPORTED_FEATURE",
      /JavaScript/,
    );
  });
});
