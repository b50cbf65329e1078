// EXISTS and IN. Both ask whether a row of the subquery meets some conditions. As a filter that is a semi or an anti
// join. As a value it is a left join to rows that are distinct in the join's keys, so that no outer row matches twice.
import { type Bound, type BoundCall, literal } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { analyzeAggregate, analyzeCall } from "../../functions/call-analysis.js";
import { BOOLEAN, nullable } from "../../types/data-type.js";
import { appendPlan, limitPlan, output, projectPlan } from "../build.js";
import { aggregatePlan } from "../grouping.js";
import { joinPlan } from "../joins.js";
import type { Aggregate, Join, JoinKey, Plan } from "../nodes.js";
import { fieldsOf } from "../tree.js";
import { plainCall } from "../windows.js";
import { filtered, splitConditions } from "./conditions.js";
import { type Correlation, type Joined, overBindings, type Subquery } from "./correlation.js";
import { newOuterField, substitute } from "./outer-fields.js";
import { pullUp } from "./pull-up.js";
import { joinScalar } from "./scalar.js";
import { unnest } from "./unnest.js";

/** `operands IN (subquery)`, or `EXISTS (subquery)` if there are no operands. */
export interface Membership extends Subquery {
  readonly operands: readonly Bound[];
}

/** Rows that read no parameter, in fields of their own. */
interface Candidates {
  readonly rows: Plan;
  /** What makes one of them a row of the subquery. These read the parameters. */
  readonly conditions: readonly Bound[];
  /** Each operand, as one more parameter, equal to its column. */
  readonly equalities: readonly BoundCall[];
  readonly correlation: Correlation;
}

/** The outer rows for which the test is true, or else those for which it is false. A NULL may leave it neither. */
export function filterByMembership(outer: Plan, test: Membership, wanted: boolean): Plan {
  const { rows, conditions, equalities, correlation } = candidatesOf(test);
  const all = [...conditions, ...equalities].map((value) => correlation.overOuterRows(value));
  const plan = joinPlan(outer, rows, wanted ? "semi" : "anti", all);
  const open = wanted ? undefined : joinIsOpen(plan, test);
  return open ? filtered(open.plan, [analyzeCall("not", [open.value], correlation.analysis)]) : plan;
}

/** Gives each outer row the test's answer. `whenOpen` is the answer where a NULL leaves it open. */
export function joinMembership(outer: Plan, test: Membership, whenOpen: boolean | null): Joined {
  const candidates = candidatesOf(test);
  const found = joinIsFound(outer, candidates, candidates.equalities);
  const open = whenOpen === false ? undefined : joinIsOpen(found.plan, test);
  if (!open) return found;
  const call = (name: string, ...args: Bound[]): Bound => analyzeCall(name, args, test.correlation.analysis);
  const answer = call("or", found.value, call("and", open.value, literal(whenOpen, BOOLEAN)));
  return { plan: open.plan, value: { ...answer, type: nullable(BOOLEAN, whenOpen === null) } };
}

/** Each operand equal to its column, with both in the type that they are compared in. */
function comparisonsOf({ plan, operands, correlation }: Membership): BoundCall[] {
  const fields = fieldsOf(plan);
  return operands.map(
    (operand, i) => analyzeCall("=", [operand, fields[i]], correlation.analysis) as BoundCall,
  );
}

function candidatesOf(test: Membership): Candidates {
  const { plan, operands, correlation } = test;
  const onlyCuts = operands.length === 0 && plan.kind === "limit" && plan.count > 0 && !plan.offset;
  const pulled = pullUp({ plan: onlyCuts ? plan.input : plan, correlation });
  const unnested = unnest(pulled.rows, correlation);
  const [early, late] = splitConditions(pulled.conditions, (value) => correlation.isReadBy(value));
  const copies = fieldsOf(unnested.plan).map((field) => output(field.name, field));
  const renamed = new Map(copies.map(({ field, value }) => [value.id, field]));
  const columns = new Map(fieldsOf(plan).map(({ id }, i) => [id, substitute(pulled.values[i], renamed)]));
  const comparisons = comparisonsOf(test);
  const added = comparisons.map(({ args: [value] }) => ({
    field: newOuterField(spell(value), value.type),
    value,
  }));
  return {
    rows: projectPlan(filtered(unnested.plan, early), copies),
    conditions: [...correlation.matches(unnested), ...late].map((value) => substitute(value, renamed)),
    equalities: comparisons.map((call, i) => ({
      ...call,
      args: [added[i].field, substitute(call.args[1], columns)],
      type: nullable(BOOLEAN),
    })),
    correlation: correlation.withParameters([...correlation.parameters, ...added]),
  };
}

/** Whether some row of the subquery meets more conditions. */
function joinIsFound(outer: Plan, candidates: Candidates, more: readonly Bound[]): Joined {
  const { rows, correlation } = candidates;
  const conditions = [...candidates.conditions, ...more];
  const marked = (matches: Plan, keys: readonly JoinKey[]): Joined => {
    const inputs = [outer, appendPlan(matches, [output("found", literal(true, BOOLEAN))])] as const;
    const plan: Join = Object.freeze({ kind: "join", how: "left", inputs, keys, condition: undefined });
    return { plan, value: analyzeCall("isnotnull", [fieldsOf(plan).at(-1)!], correlation.analysis) };
  };
  if (conditions.length === 0) return marked(limitPlan(projectPlan(rows, []), 1), []);
  const direct = joinPlan(
    outer,
    rows,
    "semi",
    conditions.map((value) => correlation.overOuterRows(value)),
  );
  if (!direct.condition) {
    const keys = direct.keys.map(({ right }) => output("candidate", right));
    const different: Aggregate = Object.freeze({ kind: "aggregate", input: rows, keys, aggregates: [] });
    return marked(
      different,
      direct.keys.map((key, i) => ({ ...key, right: keys[i].field })),
    );
  }
  // Other conditions may hold for several rows, so they are tried once for each value of the domain.
  const read = new Set(correlation.parametersIn(conditions));
  const parameters = correlation.parameters.filter(({ field }) => read.has(field.id));
  const domain = correlation.withParameters(parameters).domain();
  const own = conditions.map((value) => overBindings(value, domain));
  return marked(
    joinPlan(domain.plan, rows, "semi", own),
    parameters.map(({ field, value }) => ({
      left: value,
      right: domain.bindings.get(field.id)!.field,
      nullSafe: true,
    })),
  );
}

/** Whether a NULL keeps some row of the subquery from being told apart from the operands. Undefined if none can. */
function joinIsOpen(outer: Plan, test: Membership): Joined | undefined {
  const { correlation } = test;
  const call = (name: string, ...args: Bound[]): Bound => analyzeCall(name, args, correlation.analysis);
  const comparisons = comparisonsOf(test);
  if (!comparisons.some(({ type }) => type.nullable)) return undefined;
  if (comparisons.length === 1) {
    const [operand, column] = comparisons[0].args;
    const anyNull = analyzeAggregate(plainCall("bool_or", [call("isnull", column)]), correlation.analysis);
    const summary = aggregatePlan(test.plan, [], [output("has_null", anyNull)]);
    const { plan, value: hasNull } = joinScalar(outer, { plan: summary, correlation });
    return {
      plan,
      value: call("and", call("isnotnull", hasNull), call("or", hasNull, call("isnull", operand))),
    };
  }
  // No key can find these pairs. But one of the two holds a NULL, so each side's few such rows are tried in turn.
  const withNullIn = (input: Plan, side: number): Joined => {
    const candidates = candidatesOf(test);
    const hasNull = call("or", ...candidates.equalities.map(({ args }) => call("isnull", args[side])));
    const mayBeEqual = candidates.equalities.map((equality, i) =>
      comparisons[i].type.nullable ? call("coalesce", equality, literal(true, BOOLEAN)) : equality,
    );
    return joinIsFound(input, candidates, [hasNull, ...mayBeEqual]);
  };
  const ours = withNullIn(outer, 0);
  const theirs = withNullIn(ours.plan, 1);
  return { plan: theirs.plan, value: call("or", ours.value, theirs.value) };
}
