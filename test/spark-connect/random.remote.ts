// Seeded random plans, run on the server and held to the reference evaluator, as the local engine is.
import fc from "fast-check";
import { expect, test } from "vitest";
import { cases, VERBS } from "../properties/cases.js";
import { checkCaseOn } from "../properties/check.js";
import { connectForFile } from "./agreement.js";

const spark = await connectForFile();
const { SHEAF_SEED = 1, SHEAF_RUNS = 30 } = process.env;

test.each([
  ["expressions", cases([["select", "withColumns", "filter"]], { depth: 3 })],
  ["aggregates", cases([["agg"]], { depth: 1 })],
  ["sorts", cases([["orderBy"], ["limit"], VERBS], { depth: 1, least: 1 })],
  ["chains of verbs", cases(Array(6).fill(VERBS), { least: 2 })],
])("%s", async (_, arbitrary) => {
  const drawn = fc.sample(arbitrary, { seed: Number(SHEAF_SEED), numRuns: Number(SHEAF_RUNS) });
  const failures = [];
  for (const each of drawn)
    await checkCaseOn((frame) => spark.from(frame), each).catch((error) => failures.push(error.message));
  expect(failures).toEqual([]);
});
