import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { DataFrame, SheafError, SqlSession } from "../../src/index.js";
import { Rounded, compareUnder } from "../reference/types.js";
import { run } from "../reference/verbs.js";
import { onThreads } from "../threads.js";
import { fromArrow, toArrow } from "./arrow.js";
import { buildQuery } from "./builders.js";
import { scanOf, unionOf } from "./parts.js";
import { RUNS, SEED } from "./seed.js";

const show = (value) => inspect(value, { depth: null, breakLength: 160, compact: 8, maxArrayLength: 50 });

function isRight(actual, expected, { regrouped }) {
  if (!(expected instanceof Rounded))
    return Object.is(actual, expected) || (regrouped && actual === expected);
  const { value, slack } = expected;
  if (typeof actual !== "number") return false;
  return slack === Infinity || Object.is(actual, value) || Math.abs(actual - value) <= slack;
}

/** Puts rows whose order is open into one order. Rounded values only stand beside keys that tell rows apart. */
function inOrder(rows, expected) {
  if (!expected.unordered) return rows;
  const exact = Object.entries(expected.schema).filter(([name]) =>
    expected.rows.every((row) => !(row[name] instanceof Rounded)),
  );
  return rows.toSorted((a, b) =>
    exact.reduce((order, [name, type]) => order || compareUnder({}, type, a[name], b[name]), 0),
  );
}

function checkRows(frame, answer, expected) {
  assert.equal(answer.numRows, expected.rows.length, `${answer.numRows} rows, not ${expected.rows.length}`);
  const rows = expected.rows.map(() => ({}));
  for (const [name, type] of frame.dtypes) {
    const values = fromArrow(answer.getChild(name));
    assert.ok(type.endsWith("?") || !values.includes(null), `NULL in ${name}, whose type is ${type}`);
    values.forEach((value, i) => (rows[i][name] = value));
  }
  const [actualRows, expectedRows] = [inOrder(rows, expected), inOrder(expected.rows, expected)];
  expectedRows.forEach((row, i) => {
    if (Object.keys(row).every((name) => isRight(actualRows[i][name], row[name], expected))) return;
    assert.fail(`row ${i} is ${show(actualRows[i])}, not ${show(row)}`);
  });
}

function inputOf(table, { parts, scan, ...layout }) {
  if (!parts) return DataFrame.fromArrow(toArrow(table, layout));
  return scan ? scanOf(scan, table, parts) : unionOf(table, parts);
}

/** Runs a case in Sheaf and in the reference, and throws if they disagree. */
export async function checkCase({
  table,
  steps,
  ansi = true,
  threads = 1,
  tuning = {},
  throughSql,
  ...layout
}) {
  const { table: expected, errors, outcome } = run(table, steps, { ansi });
  const options = { ansi, ...onThreads(threads, tuning) };
  const input = (await inputOf(table, layout)).withOptions(options);
  const built = buildQuery(input, steps);
  const frame = throughSql
    ? new SqlSession(options)
        .register("input", input)
        .sql(built.toSql(throughSql === "by name" ? { tables: { input } } : {}))
    : built;
  const types = frame.dtypes.map(([name, type]) => [name, type.replace(/\?$/, "")]);
  assert.deepEqual(types, Object.entries(expected.schema));

  let answer;
  try {
    answer = (layout.scan ? await frame.collectAsync() : frame).toArrow();
  } catch (error) {
    if (error instanceof SheafError && errors.includes(error.code)) return;
    throw error;
  }
  assert.notEqual(outcome, "error", `no error, though one of ${errors} is due`);
  if (outcome === "rows") checkRows(frame, answer, expected);
}

/** As `checkCase`, on the frame that `move` makes of the input, which may have to be waited for. */
export async function checkCaseOn(move, { table, steps, ansi = true, ...layout }) {
  const { table: expected, errors, outcome } = run(table, steps, { ansi });
  const input = DataFrame.fromArrow(toArrow(table, layout)).withOptions({ ansi });
  const frame = buildQuery(await move(input), steps);
  try {
    const answer = (await frame.collectAsync()).toArrow();
    assert.notEqual(outcome, "error", `no error, though one of ${errors} is due`);
    if (outcome === "rows") checkRows(frame, answer, expected);
  } catch (cause) {
    if (cause instanceof SheafError && errors.includes(cause.code)) return;
    const query = buildQuery(input, steps).toSql({ tables: { input } });
    throw new Error(`${cause.message}\nwith ansi: ${ansi}, ${show(table.schema)}, in\n${query}`, { cause });
  }
}

/** Checks random cases. */
export async function checkCases(cases) {
  const result = await fc.check(fc.asyncProperty(cases, checkCase), {
    seed: SEED,
    numRuns: RUNS,
  });
  if (!result.failed) return;
  const message = `With SHEAF_SEED=${result.seed}, run ${result.numRuns} shrinks to this argument of checkCase:`;
  throw new Error(`${message}\n${show(result.counterexample[0])}`, { cause: result.errorInstance });
}
