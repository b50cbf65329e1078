// Subqueries on the server, in two ways: as the text was written, which checks what it means, and as Sheaf's plan of it,
// which checks the translation.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Relation } from "../../src/frame/relation.js";
import { DataFrame } from "../../src/index.js";
import { scanPlan } from "../../src/plan/build.js";
import { SparkSource } from "../../src/spark/sources.js";
import { planOf } from "../plan/plans.js";
import { frameOf, inAnyOrder, sessionOf, statements, tableSets } from "../properties/subquery-statements.js";
import { CASES, spelled, TABLES } from "../sql/subquery-cases.js";
import { connectForFile } from "./agreement.js";

const spark = await connectForFile();
const { SHEAF_SEED = 1, SHEAF_RUNS = 12 } = process.env;
const anchor = await spark.from(DataFrame.fromRows([{ one: 1 }]));

/** Spark's own rows for some text. The API takes none, so it is read as a stored table would be. */
async function askSpark(query) {
  const { runner } = planOf(anchor).source;
  const relation = { sql: { query } };
  const columns = await runner.describe(relation);
  const named = { sql: { query: `SELECT * FROM (${query}) AS answer(${columns.map((_, i) => `c${i}`)})` } };
  const members = columns.map(({ type }, i) => ({ name: `c${i}`, type }));
  const source = new SparkSource("a statement", runner, { relation: named, columns: members });
  const { settings } = DataFrame.relationOf(anchor);
  return rowsOf(new DataFrame(new Relation(scanPlan(source, members), settings)));
}

const rowsOf = async (frame) => (await frame.collectAsync()).toTuples();

test("the rows of the local cases are Spark's", async () => {
  const answers = await Promise.all(
    CASES.map(([, text]) => askSpark(`WITH ${TABLES} ${text}`).then(spelled, String)),
  );
  CASES.forEach(([name, , rows], i) => expect.soft(answers[i], name).toBe(rows));
});

test("the translation raises the error for several rows, and numbers a list's items", async () => {
  const session = sessionOf([
    await spark.from(
      frameOf([
        [1, 2],
        [1, 3],
      ]),
    ),
  ]);
  await expect(
    rowsOf(session.sql("SELECT (SELECT b FROM t0 WHERE a = o.a) FROM t0 o")),
  ).rejects.toMatchObject({
    code: "SCALAR_SUBQUERY_TOO_MANY_ROWS",
  });
  const items = await rowsOf(session.sql("SELECT posexplode(array(a, b)) FROM t0 WHERE b = 3"));
  expect(spelled(items)).toBe("0 1; 1 3");
});

test("random joins and subqueries", async () => {
  const drawn = fc.sample(fc.tuple(statements(1), tableSets), {
    seed: Number(SHEAF_SEED),
    numRuns: Number(SHEAF_RUNS),
  });
  let accepted = 0;
  for (const [write, tables] of drawn) {
    const { sql } = write(tables);
    const frames = tables.map(frameOf);
    const ours = inAnyOrder(sessionOf(frames).sql(sql).toTuples());
    const remote = sessionOf(await Promise.all(frames.map((frame) => spark.from(frame))));
    expect.soft(inAnyOrder(await rowsOf(remote.sql(sql))), `translated: ${sql}`).toEqual(ours);

    const text = `WITH ${frames.map((frame, i) => `t${i} AS (${frame.toSql()})`)} ${sql}`;
    // Spark takes fewer kinds of correlation than Sheaf does.
    const theirs = await askSpark(text).catch(
      (error) => void expect.soft(error.code, text).toMatch(/^UNSUPPORTED_SUB/),
    );
    if (!theirs) continue;
    accepted++;
    expect.soft(ours, text).toEqual(inAnyOrder(theirs));
  }
  expect(accepted).toBeGreaterThan(0);
});
