import { expect, test } from "vitest";
import { col, DataFrame, desc, percentileCont, percentileDisc } from "../../src/index.js";
import { BASIC_PAYS, PERCENTILES } from "./basic-pays.js";

test("the percentile table of Spark's reference, all 32 cells", () => {
  const rows = BASIC_PAYS.map(([name, department, salary]) => ({ name, department, salary }));
  const cells = [percentileCont, percentileDisc].flatMap((percentile) =>
    ["salary", desc("salary")].flatMap((order) => {
      const all = percentile(0.25).withinGroup(order);
      return [all, all.filter(col("name").like("%Bo%"))];
    }),
  );
  const table = DataFrame.fromRows(rows, { schema: { salary: "int" } })
    .groupBy("department")
    .agg(...cells)
    .orderBy("department");
  expect(table.toTuples()).toEqual(PERCENTILES);
  expect(table.dtypes.map(([, type]) => type)).toEqual([
    "string",
    ...Array(4).fill("double?"),
    ...Array(4).fill("int?"),
  ]);
});
