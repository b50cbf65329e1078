// The cases whose local answers are held to Spark's recordings, now sent through the translation.
import { describe, test } from "vitest";
import * as sheaf from "../../src/index.js";
import { framesOf, ROUTES } from "../spark/answers.js";
import { loadSuite } from "../spark/suite.js";
import { connectForFile, expectAgreement, outcomeOf, shipAll } from "./agreement.js";

const spark = await connectForFile();

/** Where docs/spark.md says that the remote answer is Spark's own, or a refusal. */
const SPARKS_OWN = [
  /histogram_numeric/,
  /^map.*: mode/,
  /^(double|float), grouped: percentile_approx/,
  /^decimal\((18,4|38,6)\), extremes: percentile_approx/,
];

function builds(make) {
  try {
    return Boolean(make());
  } catch (error) {
    if (error instanceof sheaf.SheafError) return false;
    throw error;
  }
}

async function checkQuery(query, local, route, cases) {
  const remote = await shipAll(spark, local);
  const together = [];
  for (const each of cases) {
    const alone = (frames) => route(query, frames, each);
    if (query.build && !(await outcomeOf(alone(local))).error) together.push(each);
    else await expectAgreement(alone, local, remote, each.sql);
  }
  if (together.length === 0) return;
  const columns = Object.fromEntries(together.map((each) => [each.sql, each.build(sheaf)]));
  await expectAgreement((frames) => query.build(frames, columns, sheaf), local, remote);
}

for (const suite of ["aggregates", "analysis", "queries"]) {
  const queries = await loadSuite(suite);
  describe(suite, () => {
    for (const query of queries) {
      const [local, route] = [framesOf(query), ROUTES[query.build ? "builders" : "SQL"]];
      // What analysis refuses never reaches a server.
      const cases = query.cases.filter(
        (each) =>
          builds(() => route(query, local, each)) && !SPARKS_OWN.some((names) => names.test(each.name)),
      );
      if (cases.length > 0) test(query.name, () => checkQuery(query, local, route, cases));
    }
  });
}
