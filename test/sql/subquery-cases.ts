// Statements with the rows that Spark 4.3 gives, in any order. `npm run test:spark` asks it again.

/** What every case reads. */
export const TABLES = `
  o AS (SELECT * FROM VALUES (1, 10), (1, 20), (2, 0), (3, NULL), (NULL, 5) AS o(k, v)),
  i AS (SELECT * FROM VALUES (1, 10), (1, 30), (2, NULL), (4, 0), (NULL, 7) AS i(k, v))`;

/** Rows as the cases spell them. */
export const spelled = (rows) =>
  rows
    .map((row) => row.map(String).join(" "))
    .sort()
    .join("; ");

const EXISTS = "EXISTS (SELECT 1 FROM i WHERE i.k = o.k)";
const PER_KEY = "FROM i WHERE i.k = o.k";

/** Each is a name, a statement and its rows. */
export const CASES = [
  ["EXISTS", `SELECT * FROM o WHERE ${EXISTS}`, "1 10; 1 20; 2 0"],
  ["NOT EXISTS", `SELECT * FROM o WHERE NOT ${EXISTS}`, "3 null; null 5"],
  ["EXISTS with more than keys", `SELECT * FROM o WHERE EXISTS (SELECT 1 ${PER_KEY} AND i.v < o.v)`, "1 20"],
  [
    "EXISTS under OR",
    `SELECT * FROM o WHERE v = 5 OR EXISTS (SELECT 1 ${PER_KEY} AND i.v > o.v)`,
    "1 10; 1 20; null 5",
  ],
  ["EXISTS as a value", `SELECT k, ${EXISTS} FROM o`, "1 true; 1 true; 2 true; 3 false; null false"],
  ["EXISTS of a total", `SELECT count(*) FROM o WHERE EXISTS (SELECT count(*) ${PER_KEY})`, "5"],
  [
    "EXISTS in ON",
    `SELECT o.v, p.v FROM o LEFT JOIN o p ON p.v = o.v AND ${EXISTS}`,
    "0 0; 10 10; 20 20; 5 null; null null",
  ],
  ["IN", `SELECT * FROM o WHERE v IN (SELECT v ${PER_KEY})`, "1 10"],
  ["NOT IN", `SELECT * FROM o WHERE v NOT IN (SELECT v ${PER_KEY})`, "1 20; 3 null; null 5"],
  ["NOT IN of several columns", "SELECT * FROM o WHERE (k, v) NOT IN (SELECT k, v FROM i)", "1 20"],
  ["IN of a count", `SELECT * FROM o WHERE v - 5 IN (SELECT count(*) ${PER_KEY})`, "null 5"],
  ["a count of no rows", `SELECT k, (SELECT count(*) ${PER_KEY}) FROM o`, "1 2; 1 2; 2 1; 3 0; null 0"],
  [
    "a default for no rows",
    `SELECT k, (SELECT coalesce(max(v), -1) ${PER_KEY}) FROM o`,
    "1 30; 1 30; 2 -1; 3 -1; null -1",
  ],
  [
    "a list of no rows",
    `SELECT k, size((SELECT collect_list(v) ${PER_KEY})) FROM o`,
    "1 2; 1 2; 2 0; 3 0; null 0",
  ],
  [
    "a count of no groups",
    `SELECT k, (SELECT count(*) ${PER_KEY} GROUP BY i.k) FROM o WHERE k > 1`,
    "2 1; 3 null",
  ],
  [
    "a count that HAVING drops",
    `SELECT k, (SELECT count(*) ${PER_KEY} HAVING count(*) <> 1) FROM o WHERE k > 1`,
    "2 null; 3 0",
  ],
  ["a NULL that matches", "SELECT (SELECT sum(v) FROM i WHERE i.k <=> o.k) FROM o WHERE v = 5", "7"],
  [
    "an inequality",
    "SELECT k, (SELECT count(*) FROM i WHERE i.k < o.k) FROM o",
    "1 0; 1 0; 2 2; 3 3; null 0",
  ],
  [
    "a key of another type",
    "SELECT k, (SELECT max(id) FROM range(3) WHERE id = o.k) FROM o WHERE k > 1",
    "2 2; 3 null",
  ],
  ["several rows for a key that no row has", `SELECT (SELECT v ${PER_KEY}) FROM o WHERE k > 1`, "null; null"],
  ["the first row", `SELECT k, (SELECT v ${PER_KEY} ORDER BY -v LIMIT 1) FROM o WHERE v > 5`, "1 30; 1 30"],
  [
    "a union",
    `SELECT k, (SELECT count(*) FROM (SELECT v ${PER_KEY} UNION ALL SELECT v FROM i WHERE i.v > o.v)) FROM o`,
    "1 3; 1 3; 2 4; 3 0; null 3",
  ],
  ["HAVING", `SELECT k FROM o GROUP BY k HAVING count(*) = (SELECT count(*) ${PER_KEY})`, "1; 2"],
  [
    "an outer aggregate",
    "SELECT k FROM o GROUP BY k HAVING EXISTS (SELECT 1 FROM i WHERE i.v = sum(o.v))",
    "1; 2",
  ],
  ["a subquery as a group's key", `SELECT ${EXISTS}, count(*) FROM o GROUP BY ${EXISTS}`, "false 2; true 3"],
  [
    "an outer array",
    "SELECT (SELECT sum(col) FROM explode(a)) FROM VALUES (array(1, 2)), (array()) t(a)",
    "3; null",
  ],
  [
    "a part of an outer map",
    "SELECT (SELECT count(*) FROM i WHERE i.k > m['a']) FROM VALUES (map('a', 1)), (map('b', 1)) t(m)",
    "0; 2",
  ],
  ["FROM first", "FROM o SELECT k WHERE v = 0", "2"],
  ["posexplode", "SELECT posexplode(array('x', 'y')) AS (p, c)", "0 x; 1 y"],
  [
    "posexplode of a map",
    "SELECT p, k, v FROM range(1) LATERAL VIEW posexplode(map('x', 7)) m AS p, k, v",
    "0 x 7",
  ],
  ["posexplode_outer", "SELECT posexplode_outer(CAST(NULL AS ARRAY<INT>))", "null null"],
  ["stack", "SELECT stack(2, k, 'x', v) FROM o WHERE k = 2", "0 null; 2 x"],
  [
    "EXCEPT of a member",
    "SELECT CAST(s AS STRING) FROM (SELECT * EXCEPT (s.a) FROM VALUES (named_struct('a', 1, 'b', 2)), (NULL) t(s))",
    "{2}; {null}",
  ],
  ["zeroifnull and nullifzero", "SELECT zeroifnull(v), nullifzero(v) FROM o WHERE k > 1", "0 null; 0 null"],
];
