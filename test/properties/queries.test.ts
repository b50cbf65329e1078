import { describe, it } from "vitest";
import { VERBS, cases } from "./cases.js";
import { checkCases } from "./check.js";

describe("Sheaf agrees with the reference evaluator", () => {
  it.each([
    ["on reading Arrow", cases([])],
    ["on single calls", cases([["select"]], { depth: 1 })],
    ["on expressions", cases([["select", "withColumns"]], { depth: 3 })],
    ["on filters", cases([["filter"]], { depth: 3 })],
    ["on aggregates of columns", cases([["agg"]], { depth: 0 })],
    ["on aggregates of expressions", cases([["agg"]])],
    ["on sorting", cases([["orderBy"], ["limit"]], { depth: 1, least: 1 })],
    ["on distinct rows", cases([["select", "drop"], ["distinct"]], { depth: 1 })],
    ["on filters after other verbs", cases([VERBS, ["filter"], ["filter", "agg", "select"]], { least: 2 })],
    ["on chains of verbs", cases(Array(6).fill(VERBS), { least: 2 })],
  ])("%s", (_, arbitrary) => checkCases(arbitrary));
});

describe("A frame written as SQL and parsed again agrees with it too", () => {
  it.each([
    ["on values", cases([]), "as values"],
    ["on expressions", cases([["select", "withColumns"]], { depth: 3 }), "by name"],
    ["on aggregates", cases([["agg"]]), "by name"],
    ["on chains of verbs", cases(Array(6).fill(VERBS), { least: 2 }), "by name"],
  ])("%s", (_, arbitrary, throughSql) => checkCases(arbitrary.map((drawn) => ({ ...drawn, throughSql }))));
});
