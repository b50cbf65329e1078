import { col, count, countIf, desc, max, min, percentileCont, readCsv, sum } from "sheaf-df";

/** Wildlife strikes reported to the US Federal Aviation Administration, from the vega-datasets package. */
const FILE = new URL("../data/birdstrikes.csv", import.meta.resolve("vega-datasets"));

/** Prints what wildlife strikes cost, by phase of flight and by species. */
export async function reportBirdStrikes() {
  const strikes = (await readCsv(FILE)).rename({
    "Flight Date": "date",
    "Phase of flight": "phase",
    "Wildlife Species": "species",
    "Wildlife Size": "size",
    "Effect Amount of damage": "damage",
    "Cost Total $": "cost",
    "Speed IAS in knots": "knots",
  });
  const measures = {
    strikes: count(),
    damaging: countIf(col("damage").neq("None")),
    "cost $": sum("cost"),
    "of it large birds $": sum("cost").filter(col("size").eq("Large")),
    "fastest tenth, knots": percentileCont(0.1).withinGroup(desc("knots")).cast("int"),
  };

  const [all] = strikes
    .agg({ rows: count(), from: min("date").cast("string"), to: max("date").cast("string") })
    .toArray();
  console.log(
    `${all.rows} wildlife strikes on aircraft, ${all.from} to ${all.to} (FAA, by way of vega-datasets)`,
  );
  console.log("\nBy phase of flight");
  strikes.groupBy("phase").agg(measures).orderBy(desc("cost $")).show();
  console.log("\nThe five costliest species");
  strikes.groupBy("species").agg(measures).orderBy(desc("cost $")).limit(5).show();
  console.log("\nTry a file of your own: npm start -- my.csv [column to group by]");
}
