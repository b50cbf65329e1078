// An aggregate with no keys has a row even where it has no input, but a group does not. So the groups are joined to the
// rows that ask for them, and a row that finds none takes the aggregate of no rows: 0 for a count, mostly NULL.
import { type Bound, type BoundAggregate, literal } from "../../expr/bound.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { nullable } from "../../types/data-type.js";
import { limitPlan, output } from "../build.js";
import { joinPlan } from "../joins.js";
import type { Aggregate, Output, Plan } from "../nodes.js";
import type { Substitutes } from "./outer-fields.js";

/**
 * Gives each of `rows` the one group that meets the conditions, and says what then stands for each of the groups'
 * aggregates. The result has none of those aggregates' own fields.
 */
export function groupedJoin(
  rows: Plan,
  groups: Aggregate,
  conditions: readonly Bound[],
  analysis: Analysis,
): { plan: Plan; results: Substitutes } {
  const copy = ({ field, value }: Output<BoundAggregate>): Output<BoundAggregate> =>
    output(field.name, value);
  const aggregates = groups.aggregates.map(copy);
  const ofNoRows: Output<BoundAggregate>[] = [];
  const resultOf = (aggregate: Output<BoundAggregate>): Bound => {
    const { field, value } = aggregate;
    // Every aggregate that can be NULL is NULL for no rows.
    if (value.type.nullable) return field;
    if (value.name !== "count") ofNoRows.push(copy(aggregate));
    const otherwise = value.name === "count" ? literal(0n, value.type) : ofNoRows.at(-1)!.field;
    return analyzeCall("coalesce", [{ ...field, type: nullable(field.type) }, otherwise], analysis);
  };
  const results = new Map(groups.aggregates.map(({ field }, i) => [field.id, resultOf(aggregates[i])]));
  const plan = joinPlan(rows, Object.freeze({ ...groups, aggregates }), "left", conditions);
  if (ofNoRows.length === 0) return { plan, results };
  const empty: Aggregate = { ...groups, input: limitPlan(groups.input, 0), keys: [], aggregates: ofNoRows };
  return { plan: joinPlan(plan, Object.freeze(empty), "inner", []), results };
}
