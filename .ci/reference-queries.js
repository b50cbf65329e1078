// Runs every example query in the five reference documents as it is written, and compares it with what they print.
// Usage: node .ci/reference-queries.js FOLDER, where FOLDER holds reference/.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DataFrame, SqlSession } from "../dist/index.js";

assert(process.argv[2], "Name the folder that holds reference/.");
const page = (file) => readFileSync(join(process.argv[2], "reference", file), "utf8");

const STATEMENT = /^[ >]*((?:SELECT|CREATE)\b[^;]*;)/gim;
const cellsOf = (line) =>
  line
    .trim()
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim());
const gridIn = (text) =>
  (/(?:^ *[+|].*\n)+/m.exec(text)?.[0].split("\n") ?? []).filter((line) => line.includes("|")).map(cellsOf);

/** Each statement, with the text before and after it. */
function examples(text) {
  const found = [...text.matchAll(STATEMENT)];
  return found.map((match, i) => ({
    sql: match[1],
    before: text.slice(0, match.index).trimEnd().split("\n").at(-1),
    after: `${text.slice(match.index + match[0].length, found[i + 1]?.index)}\n`,
  }));
}

function spell(value) {
  if (value instanceof Uint8Array)
    return `[${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join(" ")}]`;
  return Array.isArray(value) ? `[${value.join(", ")}]` : String(value);
}

/** A number agrees to the digits that are printed, up to 14, and a cut-off cell as far as it goes. */
function agrees(value, printed, isSet) {
  const places = /^-?\d+\.(\d+)$/.exec(printed)?.[1].length;
  if (places && value !== null)
    return Math.abs(value - printed) <= Math.max(places < 6 ? 0 : 10 ** -places, 1e-14 * Math.abs(value));
  if (printed.endsWith("...]")) return spell(value).startsWith(printed.slice(0, -4));
  const plain = (text) =>
    text
      .toLowerCase()
      .replace(/\.0\b/g, "")
      .split(/[[\], ]+/);
  return isSet
    ? `${plain(spell(value)).sort()}` === `${plain(printed).sort()}`
    : `${plain(spell(value))}` === `${plain(printed)}`;
}

const session = new SqlSession();
function check(file, expectedOf) {
  const all = examples(page(file));
  assert(all.length > 0, `There are no queries in ${file}.`);
  for (const { sql, ...around } of all) {
    const run = () => session.sql(sql).toTuples();
    const expected = sql.startsWith("CREATE") ? [] : expectedOf(around);
    if (expected.error) {
      assert.throws(run, { code: expected.error }, sql);
      continue;
    }
    const rows = run();
    assert.equal(rows.length, expected.length, sql);
    for (const printed of expected) {
      const at = rows.findIndex(
        (row) =>
          row.length === printed.length &&
          row.every((value, i) => agrees(value, printed[i], /collect_set/i.test(sql))),
      );
      assert(
        at >= 0,
        `${sql}\nprints ${printed}, but Sheaf gives ${rows.map((row) => row.map(spell)).join("; ")}`,
      );
      rows.splice(at, 1);
    }
  }
  console.log(`${file}: ${all.length} statements`);
}

// The one table that a page prints without making it.
const [header, ...printed] = gridIn(examples(page("spark-builtin-aggregates.md"))[0].after);
const parse = (cell) => (cell.startsWith("agg") ? cell : JSON.parse(cell));
const base = printed.map((row) => Object.fromEntries(header.map((name, i) => [name, parse(row[i])])));
session.register("buildin_agg", DataFrame.fromRows(base, { schema: { c1: "int?", c2: "int?" } }));

// These two pages do not show their tables. The stock is made up to have the medians that the page prints.
session.sql(`CREATE TEMP VIEW warehouse (warehouseId, items) AS VALUES
  ('city1', 498.6), ('city1', 500.6), ('city2', 354.8), ('city3', 560.7), ('city3', 570.7)`);
const scores = [1, 9, 12].map((second) => ({ $rowtime: new Date(1000 * second), points: second }));
session.register("gaming_player_activity_source", DataFrame.fromRows(scores));
const [zero, ten, twenty] = [0, 10, 20].map((second) => String(new Date(1000 * second)));
const tumbled = [
  [zero, ten, "10", "1", "9"],
  [ten, twenty, "12", "12", "12"],
];

const grid = ({ after }) => gridIn(after).slice(1);
check("spark-builtin-aggregates.md", grid);
check("spark-aggregate-syntax.md", grid);
check("dli-percentile.rst", grid);
check("flink-aggregates.md", ({ before }) =>
  before.includes("returns") ? [[before.split(" ").at(-1)]] : tumbled,
);
check("databricks-sum.txt", ({ after }) => {
  const [answer] = after.trim().split("\n");
  return answer.startsWith("Error") ? { error: answer.split(" ")[1] } : [[answer]];
});
