import { describe, expect, test } from "vitest";
import { col, DataFrame, SqlSession } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const A = "VALUES ('num', '1'), ('txt', 'x'), (NULL, '2') a(kind, s)";
const B = "VALUES ('num', 1), ('num', 2), ('num', NULL) b(sort, id)";
const query = (text, options = {}) => new SqlSession(options).sql(text);

const GUARDED = [
  "a.kind = 'num' AND CAST(a.s AS INT) = b.id",
  "a.kind = 'num' AND b.id = CAST(a.s AS INT)",
  "a.kind = 'num' AND CAST(a.s AS INT) <=> b.id",
  "a.kind LIKE 'n%' AND a.s = b.id",
  "a.kind = b.sort AND CAST(a.s AS INT) = b.id",
  "a.kind <= b.sort AND CAST(a.s AS INT) = b.id",
  "a.kind = 'num' AND CAST(a.s AS INT) = 1 AND b.id = 1",
  "a.kind = 'num' AND CAST(a.s AS INT) > 0 AND 1 DIV CAST(a.s AS INT) = b.id",
  "a.kind = 'num' AND b.id <> 2 AND CAST(a.s AS INT) = 1 DIV (2 - b.id)",
  "a.kind = (SELECT 'num') AND CAST(a.s AS INT) = b.id",
  "a.kind = (SELECT 'num') AND CAST(a.s AS INT) > 0 AND b.id = 1",
  "a.kind IN (SELECT 'num') AND b.id < (SELECT 2) AND CAST(a.s AS INT) = 1 DIV (2 - b.id)",
];

describe.each(GUARDED)("ON %s", (on) => {
  test.each([
    ["INNER", [A, B], ["1"]],
    ["INNER", [B, A], ["1"]],
    ["LEFT", [A, B], ["1", "2", "x"]],
    ["RIGHT", [B, A], ["1", "2", "x"]],
    ["FULL", [A, B], ["1", "2", null, null, "x"]],
    ["SEMI", [A, B], ["1"]],
    ["ANTI", [A, B], ["2", "x"]],
  ])("guards in %s JOIN", (how, [left, right], expected) => {
    expect(query(`SELECT s FROM ${left} ${how} JOIN ${right} ON ${on}`).toColumns().s.sort()).toEqual(
      expected,
    );
  });
});

test("a guard on one side leaves the equality a key", () => {
  expect(query(`SELECT s FROM ${A} JOIN ${B} ON ${GUARDED[0]}`).explain()).toMatch(
    /on \[.*CASE WHEN.*= id\]/,
  );
});

test("a row that passes the guard still fails", () => {
  for (const guard of ["true", "a.kind = 'txt'", "a.kind >= b.sort"]) {
    const joined = query(`SELECT s FROM ${A} JOIN ${B} ON ${guard} AND CAST(a.s AS INT) = b.id`);
    expectFailure(() => joined.toArray(), "CAST_INVALID_INPUT");
  }
});

test("the keys of a frame's join guard its condition", () => {
  const left = DataFrame.fromColumns({ kind: ["num", "txt"], s: ["1", "x"] });
  const right = DataFrame.fromColumns({ kind: ["num"], id: Int32Array.of(1) });
  const condition = col("s").cast("int").eq(col("id"));
  expect(left.join(right, { on: "kind", condition }).toTuples()).toEqual([["num", "1", 1]]);
});

describe("arithmetic after another key", () => {
  const from = "VALUES (1, 5), (2, 2147483647) a(k, n) JOIN VALUES (1, 6), (2, -2147483648) b(j, m)";
  const text = `SELECT k FROM ${from} ON k = j AND n + 1 = m`;

  test("is a key too, and an overflow matches nothing", () => {
    expect(query(text).explain()).not.toContain("where");
    expect(query(text).toTuples()).toEqual([[1]]);
  });

  test("wraps without ANSI", () => {
    expect(query(text).withOptions({ ansi: false }).toTuples()).toEqual([[1], [2]]);
  });

  test("does not hide an overflow that would become another value", () => {
    const joined = query(`SELECT k FROM ${from} ON k = j AND coalesce(n + 1, 0) = m`);
    expectFailure(() => joined.toArray(), "ARITHMETIC_OVERFLOW");
  });
});
