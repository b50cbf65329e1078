// A subquery that stands for one value.
import { type Bound, literal } from "../../expr/bound.js";
import { analyzeAggregate, analyzeCall } from "../../functions/call-analysis.js";
import { INT, STRING } from "../../types/data-type.js";
import { output, projectPlan } from "../build.js";
import { joinPlan } from "../joins.js";
import type { Aggregate, Plan, Single } from "../nodes.js";
import { allOf } from "../traits.js";
import { fieldsOf } from "../tree.js";
import { plainCall } from "../windows.js";
import type { Joined, Subquery } from "./correlation.js";
import { groupedJoin } from "./grouped-join.js";
import { outerIdsIn, substitute } from "./outer-fields.js";
import { pullUp } from "./pull-up.js";
import { unnestGroups } from "./unnest.js";

const TOO_MANY_ROWS =
  "[SCALAR_SUBQUERY_TOO_MANY_ROWS] A subquery that stands for one value gave several rows. Aggregate them, or add LIMIT 1.";

/** Gives each outer row the subquery's value, or NULL if it has no row. Several rows are an error where it is read. */
export function joinScalar(outer: Plan, subquery: Subquery): Joined {
  const { plan, correlation } = subquery;
  const { analysis } = correlation;
  const [field] = fieldsOf(plan);
  if (outerIdsIn(plan).size === 0) {
    const single: Single = Object.freeze({
      kind: "single",
      input: projectPlan(plan, [output(field.name, field)]),
    });
    return { plan: joinPlan(outer, single, "inner", []), value: fieldsOf(single)[0] };
  }
  const call = (name: string, ...args: Bound[]): Bound => analyzeCall(name, args, analysis);
  const overTotal = (total: Aggregate, value: Bound): Joined => {
    const groups = unnestGroups(total, correlation);
    const conditions = correlation.matches(groups).map((match) => correlation.overOuterRows(match));
    const { plan, results } = groupedJoin(outer, groups.plan, conditions, analysis);
    return { plan, value: correlation.overOuterRows(substitute(value, results)) };
  };
  const { rows, conditions, values } = pullUp(subquery);
  if (rows.kind === "aggregate" && rows.keys.length === 0)
    return overTotal(rows, conditions.length > 0 ? call("when", allOf(conditions), values[0]) : values[0]);
  const aggregates = [plainCall("count", [literal(1, INT)]), plainCall("any_value", [field])].map((node) =>
    output(node.name, analyzeAggregate(node, analysis)),
  );
  const [count, value] = aggregates.map(({ field }) => field);
  const failure = call("raise_error", literal(TOO_MANY_ROWS, STRING));
  return overTotal(
    { kind: "aggregate", input: plan, keys: [], aggregates },
    call("when", call(">", count, literal(1, INT)), failure, value),
  );
}
