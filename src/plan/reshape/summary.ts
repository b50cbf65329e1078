import { type Bound, castTo, literal } from "../../expr/bound.js";
import { analyzeAggregate, analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { arrayType, DOUBLE, isNumeric, STRING } from "../../types/data-type.js";
import { keepFields, output } from "../build.js";
import { aggregatePlan } from "../grouping.js";
import type { Plan, Project } from "../nodes.js";
import { fieldsOf } from "../tree.js";
import { plainCall } from "../windows.js";
import { explodePlan } from "./explode.js";

const QUARTILES = [0.25, 0.5, 0.75];

/** Spark's summary of the numeric and text columns: a row for each statistic, with every value as text. */
export function summaryPlan(input: Plan, analysis: Analysis): Project {
  const aggregate = (name: string, ...args: Bound[]): Bound =>
    analyzeAggregate(plainCall(name, args), analysis);
  const columns = fieldsOf(input).filter(({ type }) => isNumeric(type) || type.kind === "string");
  const lists = columns.map((field) => {
    const number = field.type.kind === "string" ? castTo(field, DOUBLE, true) : field;
    const quartiles = QUARTILES.map((fraction) =>
      aggregate("percentile_approx", number, literal(fraction, DOUBLE)),
    );
    const statistics = [
      aggregate("count", field),
      aggregate("avg", number),
      aggregate("stddev", number),
      aggregate("min", field),
      ...quartiles,
      aggregate("max", field),
    ];
    return output(
      field.name,
      analyzeCall(
        "array",
        statistics.map((value) => castTo(value, STRING)),
        analysis,
      ),
    );
  });
  const labels = literal(
    ["count", "mean", "stddev", "min", ...QUARTILES.map((fraction) => `${100 * fraction}%`), "max"],
    arrayType(STRING),
  );
  const row = aggregatePlan(input, [], [output("summary", labels), ...lists]);
  const exploded = explodePlan(row, keepFields(row, fieldsOf(row)).outputs);
  return keepFields(
    exploded,
    exploded.outputs.map(({ field }) => field),
  );
}
