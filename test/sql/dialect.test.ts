// Corners of Spark's dialect. The expected rows are those of Spark 4.3.
import { expect, test } from "vitest";
import { SqlSession } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const session = new SqlSession();
session.sql(
  "CREATE TEMP VIEW t AS VALUES (1, 30, 'x'), (2, 20, 'y'), (2, 10, NULL), (NULL, 5, 'x') AS v(a, b, s)",
);
session.sql("CREATE TEMP VIEW u AS VALUES (1, 7), (3, 8), (NULL, 9) AS v(a, c)");

test.each([
  [
    "QUALIFY runs after every window function",
    "SELECT b, count(*) OVER () FROM t QUALIFY row_number() OVER (ORDER BY b) = 1",
    [[5, 4]],
  ],
  [
    "QUALIFY keeps the rank that it tests",
    "SELECT b, row_number() OVER (ORDER BY b) AS r FROM t QUALIFY r > 2 ORDER BY r",
    [
      [20, 3],
      [30, 4],
    ],
  ],
  [
    "QUALIFY over groups",
    "SELECT a, sum(sum(b)) OVER () FROM t GROUP BY a QUALIFY rank() OVER (ORDER BY a DESC) = 1",
    [[2, 65]],
  ],
  [
    "a comma joins before a later RIGHT JOIN",
    "SELECT b, c, z FROM t, u RIGHT JOIN (SELECT 9 AS z) ON false",
    [[null, null, 9]],
  ],
  ["ON sees the tables before a comma", "SELECT count(*) FROM t, u JOIN (SELECT 1 AS z) ON t.a = z", [[3]]],
  ["LATERAL VIEW sees them too", "SELECT sum(x) FROM t, u LATERAL VIEW explode(array(b, c)) e AS x", [[291]]],
  [
    "ORDER BY ALL is first a column",
    "SELECT b FROM (SELECT b, -b AS `all` FROM t) ORDER BY `all`",
    [[30], [20], [10], [5]],
  ],
  [
    "current_date is first a column",
    "SELECT current_date + 1 FROM (SELECT current_date FROM (SELECT 1 AS current_date)) WHERE current_date = 1",
    [[2]],
  ],
  ["current_date may be a table", "SELECT current_date.a FROM (SELECT 1 AS a) current_date", [[1]]],
  ["HAVING falls back on an alias", "SELECT a + 1 AS a FROM t GROUP BY a + 1 HAVING a > 2", [[3]]],
  ["HAVING prefers a key", "SELECT a + 1 AS a FROM t GROUP BY a + 1 HAVING a + 1 > 2", [[3]]],
  [
    "IN compared with false is NOT IN",
    "SELECT count(*) FROM t WHERE (a IN (SELECT a FROM u)) = false OR (a IN (SELECT a FROM u)) <> true",
    [[0]],
  ],
  ["NOT IN compared with false is IN", "SELECT b FROM t WHERE (a NOT IN (SELECT a FROM u)) = false", [[30]]],
  ["EXCEPT drops every copy", "SELECT * EXCEPT (a) FROM (SELECT a, a, c FROM u) ORDER BY c", [[7], [8], [9]]],
  [
    "PIVOT takes the shared key of a full join",
    "SELECT * FROM (SELECT a, b FROM t) FULL JOIN (SELECT a FROM u) USING (a) PIVOT (sum(b) FOR a IN (1, 2))",
    [[30, 30]],
  ],
  [
    "a struct is a row of VALUES",
    "SELECT * FROM VALUES struct(1, 2), struct(3, 4) ORDER BY 1",
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["a struct is a row before IN", "SELECT s FROM t WHERE struct(a, b) IN (SELECT 1, 30)", [["x"]]],
  [
    "an outer column comes before a table's alias",
    "SELECT b FROM t WHERE EXISTS (SELECT 1 FROM (SELECT 1 AS z) a WHERE a = 2) ORDER BY b",
    [[10], [20]],
  ],
  ["a raw string has no doubled quote", "SELECT r'a''b', 'a''b'", [["ab", "a'b"]]],
  [
    "IDENTIFIER takes a path",
    "SELECT IDENTIFIER('t.a'), IDENTIFIER('`t`.`b`') FROM t WHERE a = 1",
    [[1, 30]],
  ],
  ["trim of a column named both", "SELECT trim(both) FROM (SELECT ' a ' AS both)", [["a"]]],
])("%s", (_, text, rows) => expect(session.sql(text).toTuples()).toEqual(rows));

test.each([
  ["SELECT substring('hello' FOR 2)", "PARSE_SYNTAX_ERROR"],
  ["SELECT 'a' RLIKE 'a' ESCAPE '!'", "PARSE_SYNTAX_ERROR"],
  ["SELECT CAST(1 AS DECIMAL('5'))", "PARSE_SYNTAX_ERROR"],
  ["SELECT * FROM t INNER OUTER JOIN u USING (a)", "PARSE_SYNTAX_ERROR"],
  ["SELECT * FROM t NATURAL CROSS JOIN u", "INCOMPATIBLE_JOIN_TYPES"],
  ["SELECT CAST(5 AS INTERVAL SECOND TO MONTH)", "UNSUPPORTED_FEATURE"],
  // Spark answers this one.
  ["SELECT CAST(DATE '2020-01-03' - DATE '2020-01-01' AS INT)", "UNSUPPORTED_FEATURE"],
])("%s is refused", (text, code) => expectFailure(() => session.sql(text), code));

test("only a lone empty grouping set gives a row for no rows, as on Spark 4.3", () => {
  const over = (sets) =>
    new SqlSession()
      .sql(`SELECT count(*), grouping_id() FROM range(0) GROUP BY GROUPING SETS (${sets})`)
      .toTuples();
  expect(over("()")).toEqual([[0, 0]]);
  expect(over("(), ()")).toEqual([]);
});
