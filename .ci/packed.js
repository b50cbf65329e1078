// Packs the built package, installs it in an empty folder, and runs a query from both import and require.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const NAMES = "{ DataFrame, col, count, desc, percentileCont, sum }";
const QUERY = `
const rows = [
  { name: "Anthony Bow", department: "Accounting", salary: 6000 },
  { name: "Diane Murphy", department: "Accounting", salary: 8000 },
  { name: "Leslie Jennings", department: "IT", salary: 5000 },
];
const report = DataFrame.fromRows(rows, { schema: { salary: "int" } })
  .groupBy("department")
  .agg(
    count().as("people"),
    sum("salary").filter(col("name").like("%Bo%")).as("paid"),
    percentileCont(0.25).withinGroup(desc(col("salary"))).as("upper"),
  )
  .orderBy("department");
console.log(JSON.stringify(report.toArray()));
`;
const EXPECTED = [
  { department: "Accounting", people: 2, paid: 6000, upper: 7500 },
  { department: "IT", people: 1, paid: null, upper: 5000 },
];

const folder = mkdtempSync(join(tmpdir(), "sheaf-packed-"));
const run = (command, args, cwd = folder) => execFileSync(command, args, { cwd, encoding: "utf8" });
try {
  run("npm", ["pack", "--silent", "--pack-destination", folder], process.cwd());
  const [tarball] = readdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run("npm", ["install", "--silent", `./${tarball}`]);
  writeFileSync(join(folder, "main.mjs"), `import ${NAMES} from "sheaf-df";${QUERY}`);
  writeFileSync(join(folder, "main.cjs"), `const ${NAMES} = require("sheaf-df");${QUERY}`);
  for (const main of ["main.mjs", "main.cjs"]) {
    assert.deepEqual(JSON.parse(run(process.execPath, [main])), EXPECTED);
    console.log(`${main} gives the right answer from ${tarball}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
