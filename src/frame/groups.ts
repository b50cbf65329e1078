import { wholeColumn } from "../arrow/operations/concat.js";
import { readScalars } from "../arrow/operations/scalars.js";
import { analysisFor } from "../compute/constants.js";
import { ASCENDING } from "../compute/row-order.js";
import { toColumn, toLiteral } from "../expr/arguments.js";
import { type Bound, fingerprint, literal } from "../expr/bound.js";
import { TimeWindow } from "../functions/windows/time-windows.js";
import { keepFields, limitPlan, output, projectPlan, sortPlan } from "../plan/build.js";
import { aggregatePlan, checkKey, distinctPlan } from "../plan/grouping.js";
import type { Output } from "../plan/nodes.js";
import { cellName, MAX_PIVOT_COLUMNS, pivotPlan } from "../plan/reshape/pivot.js";
import { timeWindowPlan } from "../plan/reshape/time-windows.js";
import { checkSetCount, type GroupingSets } from "../plan/subtotals.js";
import { fieldsOf } from "../plan/tree.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { type Relation, uniquelyNamed } from "./relation.js";

/** Rows and the keys that they are to be grouped by. */
export interface KeyedRows {
  readonly relation: Relation;
  readonly keys: readonly Output[];
  readonly sets?: GroupingSets;
}

/** Binds the arguments of `groupBy`. A time window among them adds its two columns to the rows. */
export function keyRows(relation: Relation, verb: string, args: readonly unknown[]): KeyedRows {
  const windows = args.filter((arg) => arg instanceof TimeWindow);
  const each = args.map((arg) => (arg instanceof TimeWindow ? [] : relation.outputsOf(verb, [arg])));
  for (const { value } of each.flat()) checkKey(value);
  if (windows.length === 0) return { relation, keys: uniquelyNamed(each.flat()) };
  if (windows.length > 1) throw invalidArgument(`${verb} takes one time window, not ${windows.length}.`);
  const [{ call }] = windows;
  const bound = call.args.map((arg) => relation.binder().bind(arg));
  const plan = timeWindowPlan(
    relation.plan,
    call.name,
    bound,
    each.flat().map(({ value }) => value),
    analysisFor(relation.settings),
  );
  const edges = fieldsOf(plan).slice(-2);
  each[args.indexOf(windows[0])] = edges.map((field) => output(field.name, field));
  const own = relation.fields.filter(({ name }) => !edges.some((edge) => edge.name === name));
  return { relation: relation.with(keepFields(plan, [...own, ...edges])), keys: uniquelyNamed(each.flat()) };
}

/** Rows keyed for subtotals, over the subsets of the keys that `setsOf` gives. */
export function subtotalRows(
  relation: Relation,
  verb: string,
  args: readonly unknown[],
  setsOf: (keys: Bound[]) => GroupingSets,
): KeyedRows {
  const keyed = keyRows(relation, verb, args);
  return { ...keyed, sets: setsOf(keyed.keys.map(({ value }) => value)) };
}

/** Rows keyed for the sets that a caller lists. */
export function listedSets(relation: Relation, sets: unknown): KeyedRows {
  if (!Array.isArray(sets) || sets.length === 0 || !sets.every(Array.isArray)) {
    throw invalidArgument('groupingSets takes an array of sets, such as [["shop", "day"], ["shop"], []].');
  }
  checkSetCount(sets.length);
  const bound = sets.map((set) => relation.outputsOf("groupingSets", set));
  const keys = new Map(bound.flat().map((key) => [fingerprint(key.value), key]));
  return {
    relation,
    keys: uniquelyNamed([...keys.values()]),
    sets: bound.map((set) => set.map(({ value }) => value)),
  };
}

function resultsOf(relation: Relation, args: readonly unknown[], keyCount: number): Output[] {
  const results = relation.outputsOf("agg", args);
  if (results.length + keyCount > 0) return results;
  throw invalidArgument("agg needs at least one aggregate, such as count().");
}

/** The keys, then the results of `args`, for each group. */
export function aggregateRows({ relation, keys, sets }: KeyedRows, args: readonly unknown[]): Relation {
  const outputs = uniquelyNamed([...keys, ...resultsOf(relation, args, keys.length)]);
  return relation.with(
    aggregatePlan(
      relation.plan,
      keys.map(({ value }) => value),
      outputs,
      sets,
    ),
  );
}

/** Checks the arguments of `pivot`, and returns the step that takes those of `agg`. */
export function pivotRows(
  { relation, keys, sets }: KeyedRows,
  column: unknown,
  values: unknown,
): (args: readonly unknown[]) => Relation {
  if (sets) throw invalidArgument("pivot follows groupBy, not rollup, cube or groupingSets.");
  if (values !== undefined && !Array.isArray(values))
    throw invalidArgument(`The values of a pivot are an array, not ${describeValue(values)}.`);
  const analysis = analysisFor(relation.settings);
  const pivot = relation.binder().bind(toColumn(column, "pivot"));
  checkKey(pivot);
  const constants = values?.map(toLiteral) ?? valuesIn(relation, pivot);
  const cells = constants.map((value) => ({ name: cellName(value, analysis), values: [value] }));
  return (args) => {
    const plan = pivotPlan(relation.plan, keys, [pivot], cells, resultsOf(relation, args, 0), analysis);
    uniquelyNamed(plan.outputs);
    return relation.with(plan);
  };
}

/** A column's different values in order, up to one more than a pivot can take. */
function valuesIn(relation: Relation, value: Bound): Bound[] {
  const different = limitPlan(
    distinctPlan(projectPlan(relation.plan, [output("value", value)])),
    MAX_PIVOT_COLUMNS + 1,
  );
  const { table } = relation
    .with(sortPlan(different, [{ ...ASCENDING, value: fieldsOf(different)[0] }]))
    .run();
  // A double is named as JavaScript spells it, whether it was listed or found.
  return readScalars(value.type, wholeColumn(table.columns[0])).map((found) =>
    value.type.kind === "double" && found !== null ? toLiteral(found) : literal(found, value.type),
  );
}
