// A table is `{ schema, rows, unordered?, regrouped? }`: types and rows are objects by column name.
// `unordered` says that any order of the rows is right, and `regrouped` that either zero may stand for both.
import { aggregate } from "./aggregates.js";
import { Evaluation, FAILED } from "./evaluation.js";
import { column, evaluate } from "./expressions.js";
import { compareUnder, groupsOf } from "./types.js";

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** A table's columns as expressions, by name. */
export const columnsOf = ({ schema }) => mapValues(schema, (type, name) => column(name, type));

const project = (table, outputs, evaluation) => ({
  ...table,
  schema: mapValues(outputs, (output) => output.type),
  rows: table.rows.map((row) => mapValues(outputs, (output) => evaluate(output, row, evaluation))),
});

const editColumns = (table, edit, evaluation) =>
  project(table, Object.fromEntries(edit(Object.entries(columnsOf(table)))), evaluation);

function conjunctsOf(condition) {
  if (condition.call === "and") return condition.args.flatMap(conjunctsOf);
  if (condition.call !== "between") return [condition];
  const [value, low, high] = condition.args;
  return [
    { call: "gte", args: [value, low] },
    { call: "lte", args: [value, high] },
  ];
}

/** A filter may drop a row at its first NULL part, as Spark does, and so never meet an error after it. */
function passes(condition, row, evaluation) {
  const parts = conjunctsOf(condition);
  const isDroppedAtNull = () =>
    parts.map((part) => evaluate(part, row, evaluation)).find((value) => value !== true) === null;
  const value = evaluate(condition, row, evaluation);
  return value === FAILED && isDroppedAtNull() ? false : evaluation.need(value);
}

const VERBS = {
  select: (table, { outputs }, evaluation) => project(table, outputs, evaluation),
  withColumns: (table, { outputs }, evaluation) =>
    project(table, { ...columnsOf(table), ...outputs }, evaluation),
  drop: (table, { name }, evaluation) =>
    editColumns(table, (columns) => columns.filter(([other]) => other !== name), evaluation),
  rename: (table, { from, to }, evaluation) =>
    editColumns(
      table,
      (columns) => columns.map(([name, value]) => [name === from ? to : name, value]),
      evaluation,
    ),
  limit: (table, { count }) => ({ ...table, rows: table.rows.slice(0, count) }),

  filter: (table, { condition }, evaluation) => ({
    ...table,
    rows: table.rows.filter((row) => passes(condition, row, evaluation)),
  }),

  orderBy(table, { keys }, evaluation) {
    const keyed = table.rows.map((row) => ({
      row,
      values: keys.map((key) => evaluation.need(evaluate(key.by, row, evaluation))),
    }));
    keyed.sort((a, b) =>
      keys.reduce((order, key, i) => order || compareUnder(key, key.by.type, a.values[i], b.values[i]), 0),
    );
    const isTotal = Object.keys(table.schema).every((name) => keys.some((key) => key.by.column === name));
    return { ...table, rows: keyed.map(({ row }) => row), unordered: table.unordered && !isTotal };
  },

  distinct: (table, _, evaluation) =>
    VERBS.agg(table, { keys: columnsOf(table), aggregates: {} }, evaluation),

  /** `outputs`, if given, are expressions over the aggregates that take their place in the result. */
  agg(table, { keys, aggregates, outputs }, evaluation) {
    const keyOf = (row) => mapValues(keys, (key) => evaluation.need(evaluate(key, row, evaluation)));
    const isGrouped = Object.keys(keys).length > 0;
    const groups = isGrouped ? groupsOf(table.rows, (row) => Object.values(keyOf(row))) : [table.rows];
    const result = {
      schema: mapValues({ ...keys, ...aggregates }, (output) => output.type),
      rows: groups.map((rows) => ({
        ...keyOf(rows[0]),
        ...mapValues(aggregates, (call) => aggregate(call, rows, evaluation)),
      })),
      unordered: isGrouped,
      regrouped: true,
    };
    const keyColumns = mapValues(keys, (key, name) => column(name, key.type));
    return outputs ? project(result, { ...keyColumns, ...outputs }, evaluation) : result;
  },
};

/** The table after one step, which is `{ verb, ...its arguments }`. */
export const applyStep = (table, step, evaluation = new Evaluation(false)) =>
  VERBS[step.verb](table, step, evaluation);

/**
 * Runs a query. `errors` are the codes that an engine may raise. `outcome` is `"rows"` if it may also return
 * `table`, `"error"` if it must raise one, and `"unknown"` if that depends on how it orders the steps.
 */
export function run(table, steps, { ansi }) {
  const evaluation = new Evaluation(ansi);
  let failedEarly = false;
  for (const step of steps) {
    failedEarly = evaluation.neededFailure;
    table = applyStep(table, step, evaluation);
  }
  for (const row of table.rows) Object.values(row).forEach((value) => evaluation.need(value));
  const outcome = failedEarly ? "unknown" : evaluation.neededFailure ? "error" : "rows";
  return { table, errors: [...evaluation.errors], outcome };
}
