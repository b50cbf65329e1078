import type { Bound } from "../../expr/bound.js";
import type { LiteralNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { analyzeAggregate, analyzeCall, toConstant } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { quote, SheafError } from "../../types/errors.js";
import { scalarFormatter } from "../../types/text/format.js";
import { hasAggregate, output } from "../build.js";
import { aggregatePlan } from "../grouping.js";
import type { Output, Plan, Project } from "../nodes.js";
import { allOf } from "../traits.js";
import { fieldsOf } from "../tree.js";
import { plainCall } from "../windows.js";

/** The most columns that a pivot makes. */
export const MAX_PIVOT_COLUMNS = 10_000;

/** One column of a pivot for each result: its name, and what each pivot column equals in it. */
export interface PivotCell {
  readonly name: string;
  readonly values: readonly Bound[];
}

/** One row for each group, with each result for each cell. A cell with no rows is NULL. */
export function pivotPlan(
  input: Plan,
  keys: readonly Output[],
  columns: readonly Bound[],
  cells: readonly PivotCell[],
  results: readonly Output[],
  analysis: Analysis,
): Project {
  if (cells.length * results.length > MAX_PIVOT_COLUMNS) {
    throw new SheafError(
      "TOO_MANY_PIVOT_COLUMNS",
      `A pivot may make ${MAX_PIVOT_COLUMNS} columns, and this would make more. List the values that you need.`,
    );
  }
  const plain = results.find(({ value }) => !hasAggregate(value));
  if (plain)
    throw new SheafError(
      "PIVOT_NEEDS_AGGREGATE",
      `A pivot's cell needs an aggregate, and ${quote(plain.field.name)} has none.`,
    );
  // Aggregating by the pivot columns too reads each row once, and leaves few rows to spread out.
  const longKeys = [...keys, ...columns.map((column) => output(spell(column), column))];
  const long = aggregatePlan(
    input,
    longKeys.map(({ value }) => value),
    [...longKeys, ...results],
  );
  const fields = fieldsOf(long);
  const [groups, pivots, measures] = [
    fields.slice(0, keys.length),
    fields.slice(keys.length, longKeys.length),
    fields.slice(longKeys.length),
  ];
  const spread = cells.flatMap(({ name, values }) => {
    const inCell = allOf(pivots.map((pivot, i) => analyzeCall("<=>", [pivot, values[i]], analysis)));
    return measures.map((measure) =>
      output(
        measures.length === 1 ? name : `${name}_${measure.name}`,
        analyzeAggregate(plainCall("first", [measure], inCell), analysis),
      ),
    );
  });
  return aggregatePlan(long, groups, [...groups.map((field) => output(field.name, field)), ...spread]);
}

/** The name of the column for a constant: its text. */
export function cellName(value: Bound, analysis: Analysis): string {
  const constant = toConstant("pivot", "value", value, analysis) as LiteralNode;
  if (constant.value === null) return "null";
  return constant.flexible
    ? String(constant.value)
    : scalarFormatter(constant.type, analysis.settings.timeZone)(constant.value);
}
