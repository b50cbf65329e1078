// Plain values and dictionaries, with unused and repeated entries, follow each other in one column.
import { describe, it } from "vitest";
import { VERBS, cases } from "./cases.js";
import { checkCases } from "./check.js";

// A lone key of text has fast paths of its own, which tables of any shape would seldom reach.
const ONE_TEXT = { inParts: true, types: ["string"], width: 1, depth: 0 };

describe.each([
  ["a union", undefined],
  ["a filtered scan of Parquet files", "parquet"],
  ["a filtered scan of Arrow files", "arrow"],
])("Sheaf agrees with the reference evaluator through %s of mixed encodings", (_, scan) => {
  it.each([
    ["on one column of text", cases([["distinct", "agg"]], ONE_TEXT)],
    ["on chains of verbs", cases(Array(3).fill(VERBS), { inParts: true, least: 1, depth: 1 })],
  ])("%s", (_, arbitrary) => checkCases(arbitrary.map((drawn) => ({ ...drawn, scan }))));
});
