// Whole queries that only SQL can ask. Each one's rows are compared as text, in the order that it gives them.
const tables = {
  t: {
    schema: { id: "int", g: "string?", x: "int?", at: "timestamp" },
    rows: [
      [1, "a", 5, 0],
      [2, "b", null, 4],
      [3, "a", 2, 11],
      [4, null, 7, 12],
      [5, "b", 2, 31],
      [6, "c", -1, 59],
    ].map(([id, g, x, second]) => [id, g, x, new Date(Date.UTC(2024, 0, 1, 0, 0, second))]),
  },
  u: {
    schema: { g: "string?", y: "bigint?" },
    rows: [
      ["a", 2n],
      ["a", 5n],
      ["d", 9n],
      [null, null],
    ],
  },
};

const QUERIES = String.raw`
SELECT ID, T.G FROM T ORDER BY 1 DESC LIMIT 2 OFFSET 1
SELECT * EXCEPT (at, g) FROM t ORDER BY ALL LIMIT ALL OFFSET 4
SELECT g FROM t ORDER BY x DESC NULLS FIRST, -id
SELECT x AS id, id AS x FROM t ORDER BY id, x
SELECT x + 1 AS x FROM t ORDER BY t.x DESC
SELECT DISTINCT g, x * 0 AS z FROM t ORDER BY t.g, z
SELECT DISTINCT g FROM t ORDER BY x
SELECT id + 1 AS n, n * 2 AS m, m + id FROM t ORDER BY m
SELECT g FROM t ORDER BY 2
SELECT g, sum(x) AS x FROM t GROUP BY g HAVING x > 1 ORDER BY sum(id), g
SELECT g, count(*) FROM t GROUP BY ALL ORDER BY max(id) DESC
SELECT id + x, count(*) FROM t GROUP BY x + id ORDER BY 1
SELECT g, x, grouping__id, count(*) FROM t GROUP BY g, ROLLUP (x) ORDER BY ALL
SELECT g, x, grouping_id(), sum(id) FROM t GROUP BY GROUPING SETS (CUBE (g, x), (g), ()) ORDER BY ALL
SELECT g, x FROM t GROUP BY g
SELECT window.start, window.end, sum(x) FROM t GROUP BY window(at, '10 seconds') ORDER BY 1
SELECT g, window(at, '20 seconds', '10 seconds') AS w, count(*) FROM t GROUP BY g, w ORDER BY w.start, g
SELECT g, session_window.start, count(*) FROM t GROUP BY g, session_window(at, '15 seconds') ORDER BY 2
SELECT id, window(at, '30 seconds') FROM t ORDER BY id
SELECT id, sum(x) OVER w, lag(x) IGNORE NULLS OVER v FROM t WINDOW v AS (ORDER BY id), w AS v ORDER BY id
SELECT id, first(x) IGNORE NULLS OVER (ORDER BY id ROWS 1 PRECEDING), last(x) RESPECT NULLS OVER (ORDER BY id) FROM t ORDER BY id
SELECT id FROM t QUALIFY row_number() OVER (PARTITION BY g ORDER BY id DESC) = 1 ORDER BY id
SELECT g, rank() OVER (ORDER BY sum(x)) AS r FROM t GROUP BY g HAVING min(id) > 1 ORDER BY r, g
SELECT * FROM t FULL JOIN u USING (g) ORDER BY id, y
SELECT g, t.g, u.g, y FROM t RIGHT JOIN u USING (g) ORDER BY y, id
SELECT * FROM t NATURAL JOIN u ORDER BY id, y
SELECT g, a.y, b.y, id FROM u a FULL JOIN u b USING (g) FULL JOIN t USING (g) ORDER BY ALL
SELECT a.id, b.id FROM t a, t b WHERE a.x = b.x AND a.id < b.id
SELECT id, a.y, b.y FROM t LEFT JOIN (u a JOIN u b ON a.y < b.y) ON x = a.y ORDER BY ALL
SELECT id FROM t LEFT ANTI JOIN u ON t.g = u.g ORDER BY id
SELECT g FROM t JOIN u ON x = y
SELECT * FROM t JOIN u USING (x)
SELECT id, x IN (SELECT y FROM u), x NOT IN (SELECT y FROM u WHERE y > 0), x IN (SELECT y FROM u WHERE false) FROM t ORDER BY id
SELECT id FROM t WHERE x NOT IN (SELECT y FROM u)
SELECT id FROM t WHERE (g, x) IN (SELECT g, y FROM u) OR false ORDER BY id
SELECT id FROM t WHERE (g, x) IN (SELECT g, y FROM u) AND id > 0 ORDER BY id
SELECT id, (SELECT max(y) FROM u) - x, (SELECT y FROM u WHERE y < 0) FROM t WHERE EXISTS (SELECT 1 FROM u) ORDER BY id
SELECT g, sum(x * (SELECT min(y) FROM u)) FROM t GROUP BY g HAVING count(*) IN (SELECT y FROM u) ORDER BY g
SELECT id, y FROM t LEFT JOIN u ON y = x + (SELECT min(y) FROM u) ORDER BY id
SELECT id FROM t ORDER BY abs(id - (SELECT avg(id) FROM t)), id
SELECT ((SELECT min(y) FROM u) + 1) * 2, ((SELECT 1) UNION (SELECT 1))
SELECT id, NOT (id = 1 OR x IN (SELECT y FROM u WHERE y > 0)) FROM t ORDER BY id
SELECT (SELECT g, y FROM u)
SELECT x FROM t UNION SELECT y FROM u UNION SELECT 0.5 ORDER BY x
SELECT x FROM t EXCEPT ALL SELECT y FROM u ORDER BY 1
SELECT 1 AS n UNION ALL SELECT x FROM t INTERSECT ALL SELECT y FROM u ORDER BY n DESC
(SELECT id FROM t ORDER BY id DESC LIMIT 1) UNION ALL (SELECT id FROM t ORDER BY id LIMIT 1) ORDER BY id
SELECT g FROM t UNION SELECT * FROM u
WITH a AS (SELECT id FROM t), t (n) AS (SELECT id * 2 FROM a) SELECT l.n, r.n FROM t l JOIN t r ON l.n = r.n * 2 ORDER BY 1
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT * FROM a
SELECT * FROM VALUES (1, 2.5, NULL), (3000000000, 1, DATE '2024-02-29'), (-1, 1 + 1, NULL)
SELECT * FROM VALUES (1), ('a')
SELECT * FROM VALUES (1, 2), (3)
SELECT * FROM range(10, 0, -4)
SELECT id, item FROM t LATERAL VIEW OUTER explode(if(id > 5, array(x, id), NULL)) v AS item WHERE id > 4 ORDER BY 1, 2
SELECT explode(map('a', 1, 'b', 2))
SELECT * FROM inline(arrays_zip(array(1, 2), array('a')))
SELECT s.*, s.A, s['b'] FROM (SELECT struct(id AS a, g AS b) AS s FROM t WHERE id = 1)
SELECT * FROM (SELECT g, x, id % 2 AS odd FROM t) PIVOT (sum(x) AS s, count(x) AS n FOR g IN ('a', 'c' AS see)) ORDER BY odd
SELECT * FROM (SELECT id, x, id * 2 AS z FROM t WHERE id < 3) UNPIVOT INCLUDE NULLS (v FOR k IN (x AS ex, z)) ORDER BY id, k
SELECT 1Y, -32768S, -2147483648, 2147483648, 9223372036854775808, 1.50, .5, 1e3, 1.5F, 2D, 1e3BD, 5E18::BIGINT
SELECT 128Y
SELECT 'it''s', "a\"b", 'a' 'b', r'\n', '\u00e9\t\101\%', hex(X'f0A')
SELECT 1 + 2 * 3 - -4, 7 DIV 2 * 2, 1 | 2 & 3 ^ 4, ~5, 1 || 2 || 3, NOT 1 = 2 AND NULL IS NULL, 1 < 2 = true /* a /* b */ c */
SELECT 2 NOT BETWEEN 1 AND 3, NULL IS NOT DISTINCT FROM NULL, NULL IS NOT TRUE, 1 <> 1, (1, 'a') IN ((1, 'a')), 1 NOT IN (2, NULL)
SELECT 'a%' LIKE 'a!%' ESCAPE '!', 'ab' LIKE ANY ('x%', '_b'), 'ab' NOT LIKE ALL ('x%', '_b'), 'ab' NOT LIKE ANY ('x%', '_b'), 'AB' ILIKE 'a_', 'ab' RLIKE 'b$'
SELECT CASE x WHEN 2 THEN 'two' WHEN NULL THEN 'none' END, CASE WHEN x > 2 THEN 1 ELSE 0.5 END FROM t ORDER BY id
SELECT extract(YEAR FROM at), substring('hello' FROM 2 FOR 3), trim(LEADING 'x' FROM 'xax'), trim('x' FROM 'xax'), int('7'), try_cast('x' AS LONG) FROM t WHERE id = 1
SELECT CAST(array(1) AS ARRAY<STRING>), CAST(struct(1, 2) AS STRUCT<a: LONG, b DECIMAL(3, 1)>), '1.25'::DECIMAL
SELECT at + INTERVAL 1 DAY -2 HOURS, at - INTERVAL '1-2' YEAR TO MONTH, at + INTERVAL -'1 02:03' DAY TO MINUTE, at + INTERVAL '90 seconds' FROM t WHERE id = 1
SELECT DATE '2024-02-30'
SELECT TIMESTAMP '2024-01-01 01:00:00+01:00', TIMESTAMP_NTZ '2024-01-01 01:00:00', timestamp_micros(1)
SELECT nope FROM t
SELECT * FROM nope
SELECT nope(1)
SELECT 1 +
`;

const column = { sql: "CAST(struct(*) AS STRING)" };

export default QUERIES.trim()
  .split("\n")
  .map((sql) => ({ name: sql, tables, sql: `SELECT $columns FROM (${sql})`, columns: [column] }));
