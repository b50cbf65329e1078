import { expect, test } from "vitest";
import { SqlSession } from "../../src/index.js";

const session = new SqlSession();
session.sql("CREATE TEMP VIEW t AS SELECT * FROM VALUES (1), (3), (NULL) t(a)");
session.sql("CREATE TEMP VIEW u AS SELECT * FROM VALUES (1), (NULL) t(b)");
session.sql("CREATE TEMP VIEW v AS SELECT * FROM VALUES (2), (1) t(c)");

// Spark 4.3's rows, in any order.
test.each([
  ["select * from t left join v on (a in (select b from u)) is null", "1 null; 3 null; null null"],
  ["select * from t left join v on (3 in (select b from u)) is null", "1 1; 1 2; 3 1; 3 2; null 1; null 2"],
  [
    "select (null in (select b from u)) is null, null in (select b from u), null not in (select b from u)",
    "true null null",
  ],
  ["select * from (select 3 a) left join v on (a in (select b from u)) is null", "3 1; 3 2"],
  ["select * from (select 3 a) left join (select 2 c) on (a in (select cast(null as int))) is null", "3 2"],
  ["select * from (select 3 a) left join v on (a not in (select b from u)) is null", "3 1; 3 2"],
  ["select * from (select 3 a) left join v on (a+1 in (select b from u)) is null", "3 1; 3 2"],
  ["select * from (select 1 a) left join v on (a in (select b from u)) is null", "1 null"],
  ["select * from (select 3 a) join v on (a in (select b from u)) is null", ""],
  ["select * from (select 3 a) right join v on (a in (select b from u)) is null", "null 1; null 2"],
  ["select * from (select 3 a) full join v on (a in (select b from u)) is null", "3 1; 3 2"],
  ["select * from (select 3 a) semi join v on (a in (select b from u)) is null", ""],
  ["select * from (select 3 a) anti join v on (a in (select b from u)) is null", ""],
  ["select * from v left join (select 3 a) on (a in (select b from u)) is null", "1 null; 2 null"],
  ["select * from v join t on (3 in (select b from u)) is null", ""],
  [
    "select * from v join t on (3 in (select b from u)) is null or a = c",
    "1 1; 1 3; 1 null; 2 1; 2 3; 2 null",
  ],
  [
    "select * from v left join t on (3 in (select b from u)) is null or a = c",
    "1 1; 1 3; 1 null; 2 1; 2 3; 2 null",
  ],
  ["select * from v left join t on (3 in (select b from u)) is null and a = c", "1 1; 2 null"],
  ["select * from v left join t on not (3 in (select b from u))", "1 null; 2 null"],
  ["select * from v left join t on (3 in (select b from u where false)) is null", "1 null; 2 null"],
  ["select * from v left join t on (a in (select b from u)) is null or a = c", "1 1; 2 null"],
  ["select * from values (3) x(a) left join v on (a in (select b from u)) is null", "3 null"],
  ["select * from (select 3 a) where (a in (select b from u)) is null", ""],
  [
    "select 3 in (select b from u), 3 not in (select b from u), cast(null as int) in (select c from v), null in (select c from v where false), null not in (select c from v where false)",
    "false false null false true",
  ],
  [
    "select * from (select 3 a, c d from v where c > 1 order by c limit 1) left join v on (a in (select b from u)) is null",
    "3 2 null",
  ],
  [
    "select * from (select 3 a union all select 3) left join v on (a in (select b from u)) is null",
    "3 null; 3 null",
  ],
])("%s", (query, expected) => {
  const rows = session.sql(query).toTuples();
  expect(
    rows
      .map((row) => row.map(String).join(" "))
      .sort()
      .join("; "),
  ).toBe(expected);
});

test("NOT IN never matches beside a NULL, though in a join's condition Spark's does", () => {
  expect(session.sql("SELECT c FROM t LEFT JOIN v ON a NOT IN (SELECT b FROM u)").toColumns().c).toEqual([
    null,
    null,
    null,
  ]);
});
