import fc from "fast-check";
import { expect, test } from "vitest";
import { RUNS, SEED } from "./seed.js";
import { frameOf, inAnyOrder, sessionOf, statements, tableSets } from "./subquery-statements.js";

function check(depth, rowsOf) {
  const property = fc.property(statements(depth), tableSets, (write, tables) => {
    const { sql, rows } = write(tables);
    const session = sessionOf(tables.map(frameOf));
    let actual;
    try {
      actual = rowsOf(session, sql);
    } catch (cause) {
      throw new Error(sql, { cause });
    }
    expect(inAnyOrder(actual), sql).toEqual(inAnyOrder(rows));
  });
  fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 2) });
}

test.each([1, 2])("subqueries %i deep give what nested loops give", (depth) =>
  check(depth, (session, sql) => session.sql(sql).toTuples()),
);

test("so do their plans when written as SQL and read again", () =>
  check(1, (session, sql) => session.sql(session.sql(sql).toSql()).toTuples()));
