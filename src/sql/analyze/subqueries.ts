// While a statement is analysed a subquery stands as a call, which goes wherever its expression goes. The call's
// arguments are all that the subquery needs of a row: the operands of IN, then the values of its parameters. At the end
// each node that holds such a call gets a join beneath it, from `plan/subqueries`. Inner subqueries are joined first.
import {
  type Bound,
  type BoundCall,
  constantValue,
  contains,
  fieldIdsIn,
  fieldsIn,
  fingerprint,
  literal,
  mapChildren,
} from "../../expr/bound.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { keepFields } from "../../plan/build.js";
import { equalityOf, keyOf, sideIds } from "../../plan/joins.js";
import type { Filter, Join, Output, Plan } from "../../plan/nodes.js";
import { checkSize } from "../../plan/size.js";
import { filtered } from "../../plan/subqueries/conditions.js";
import { Correlation, withComputedParameters } from "../../plan/subqueries/correlation.js";
import { filterByMembership, joinMembership, type Membership } from "../../plan/subqueries/existence.js";
import { isOuterField, outerIdsIn } from "../../plan/subqueries/outer-fields.js";
import { joinScalar } from "../../plan/subqueries/scalar.js";
import { allOf, canFail, conjunctsOf } from "../../plan/traits.js";
import { expressionsOf, fieldsOf, inputsOf, mapExpressions, mapInputs } from "../../plan/tree.js";
import { BOOLEAN, INT, nullable } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { sameSyntax, type SubqueryNode } from "../syntax.js";
import { constantTestsIn } from "./constant-subqueries.js";
import type { OuterScope } from "./outer-scope.js";

const PLACEHOLDER = "subquery";

/** A subquery as it was written, and where. */
interface Written extends Pick<SubqueryNode, "test" | "query"> {
  /** The same object for all the clauses of one query. */
  readonly context: object;
  readonly outer: OuterScope;
}

/** What a call stands for. */
interface Entry extends Written {
  /** It holds no such call itself. */
  readonly plan: Plan;
  /** With their values as they were first bound. A call's own arguments follow it through grouping. */
  readonly parameters: readonly Output[];
}

function isPlaceholder(node: Bound): node is BoundCall {
  return node.kind === "call" && node.name === PLACEHOLDER;
}

/** Whether an expression has a subquery in it. */
export function hasSubquery(value: Bound): boolean {
  return contains(value, isPlaceholder);
}

/** The subqueries in one statement's expressions. */
export class Subqueries {
  private readonly entries: Entry[] = [];
  private readonly done = new Map<Plan, Plan>();

  constructor(private readonly analysis: Analysis) {}

  /** The call that stands for a subquery. One that is written twice, as in SELECT and GROUP BY, gets equal calls. */
  add(written: Written, given: Plan, operands: readonly Bound[]): Bound {
    const { test, query, context, outer } = written;
    const fields = fieldsOf(given);
    const wanted = test === "in" ? operands.length : test === "value" ? 1 : fields.length;
    if (fields.length !== wanted) {
      throw new SheafError(
        test === "in" ? "DATATYPE_MISMATCH" : "INVALID_SUBQUERY_EXPRESSION",
        `This subquery must select ${wanted} column(s), not ${fields.length}.`,
      );
    }
    // Types that cannot be compared are refused here, where the error has a place in the text.
    operands.forEach((operand, i) => analyzeCall("=", [operand, fields[i]], this.analysis));
    let index = this.entries.findIndex(
      (entry) =>
        entry.context === context &&
        sameSyntax([entry.test, entry.outer.answers, entry.query], [test, outer.answers, query]),
    );
    if (index < 0) {
      const [plan, parameters] = withComputedParameters(this.join(given), outer.parameters);
      index = this.entries.push({ ...written, plan, parameters }) - 1;
    }
    const { parameters } = this.entries[index];
    const type = test === "value" ? nullable(fields[0].type) : nullable(BOOLEAN, isWrittenNull(operands));
    const args = [literal(index, INT), ...operands, ...parameters.map(({ value }) => value)];
    return Object.freeze({ kind: "call", name: PLACEHOLDER, args, type });
  }

  /** Whether a subquery in an expression reads a query beyond the one that holds it. */
  looksFurtherOut(value: Bound): boolean {
    const readsMore = ({ plan, parameters }: Entry): boolean => outerIdsIn(plan).size > parameters.length;
    return contains(value, (node) => isPlaceholder(node) && readsMore(this.entryOf(node)));
  }

  /** The plan with a join in place of each such call. */
  join(plan: Plan): Plan {
    if (this.entries.length === 0) return plan;
    if (!this.done.has(plan)) {
      const node = mapInputs(plan, (input) => this.join(input));
      this.done.set(plan, expressionsOf(node).some(hasSubquery) ? this.joinBeneath(node) : node);
    }
    return this.done.get(plan)!;
  }

  private joinBeneath(node: Plan): Plan {
    const joined = node.kind === "filter" ? this.joinConditions(node) : this.joinValues(node, inputsOf(node));
    return node.kind === "project" || node.kind === "aggregate" ? joined : keepFields(joined, fieldsOf(node));
  }

  /**
   * A filter's conditions are applied one after another, so that a subquery is asked only about the rows that are left.
   * Those that cannot fail go first. An IN or an EXISTS that every row must pass, or fail, needs no value.
   */
  private joinConditions({ input, condition }: Filter): Plan {
    const urgency = (value: Bound): number => {
      if (!hasSubquery(value)) return canFail(value) ? 2 : 0;
      const isPlainTest = isPlaceholder(value) && this.entryOf(value).parameters.length === 0;
      return isPlainTest && this.entryOf(value).test === "in" && !value.args.some(canFail) ? 1 : 2;
    };
    const conditions = conjunctsOf(condition);
    const ordered = [0, 1, 2].flatMap((level) => conditions.filter((value) => urgency(value) === level));
    // A domain is taken from `asking`. If that held the earlier subqueries, each would double the plan.
    let [rows, asking, waiting] = [input, input, [] as Bound[]];
    for (const next of ordered) {
      if (!hasSubquery(next)) {
        waiting.push(next);
        continue;
      }
      if (waiting.length > 0) asking = rows = filtered(rows, waiting);
      waiting = [];
      const isNegated = next.kind === "call" && next.name === "not";
      const call = isNegated ? next.args[0] : next;
      rows = checkSize(
        this.isJoinable(call)
          ? filterByMembership(rows, this.open(call, asking), !isNegated)
          : this.joinValues(filtered(rows, [next]), [asking]),
      );
    }
    return filtered(rows, waiting);
  }

  /** Whether a condition is a semi join. An EXISTS that reads nothing of the row is not: one row settles it for all. */
  private isJoinable(value: Bound): value is BoundCall {
    if (!isPlaceholder(value) || value.args.some(hasSubquery)) return false;
    return this.entryOf(value).test !== "value" && value.args.length > 1;
  }

  /** `asking` has, for each input of the node, a plan with at least its rows. */
  private joinValues(node: Plan, asking: readonly Plan[]): Plan {
    const inputs = [...inputsOf(node)];
    const isTest = (value: Bound): value is BoundCall =>
      isPlaceholder(value) &&
      this.entryOf(value).test === "in" &&
      this.entryOf(value).parameters.length === 0;
    const threeValued = new Set(node.kind === "join" ? constantTestsIn(node, isTest) : []);
    const values = new Map<string, Bound>();
    const replace = (expression: Bound, isNegated: boolean = false): Bound => {
      const call = mapChildren(expression, (child) => replace(child, negatesOperands(expression, isNegated)));
      if (!isPlaceholder(call)) return call;
      const side = inputs.findIndex((input) => offers(input, call));
      if (side < 0) throw readsBothSides();
      const subquery = this.open(call, offers(asking[side], call) ? asking[side] : inputs[side]);
      const whenOpen = threeValued.has(expression) || isWrittenNull(subquery.operands) ? null : isNegated;
      const isScalar = this.entryOf(call).test === "value";
      const key = `${fingerprint(call)} ${isScalar || whenOpen}`;
      if (!values.has(key)) {
        const { plan, value } = isScalar
          ? joinScalar(inputs[side], subquery)
          : joinMembership(inputs[side], subquery, whenOpen);
        inputs[side] = checkSize(plan);
        values.set(key, value);
      }
      return values.get(key)!;
    };
    const replaced = mapInputs(
      mapExpressions(node, (value) => replace(value)),
      (_, side) => inputs[side],
    );
    return replaced.kind === "join" ? withKeysChecked(replaced) : replaced;
  }

  private entryOf({ args: [index] }: BoundCall): Entry {
    return this.entries[constantValue<number>(index)!];
  }

  private open(call: BoundCall, asking: Plan): Membership {
    const { plan, parameters } = this.entryOf(call);
    const first = call.args.length - parameters.length;
    const given = parameters.map(({ field }, i) => ({ field, value: call.args[first + i] }));
    return {
      plan,
      operands: call.args.slice(1, first),
      correlation: new Correlation(asking, given, this.analysis),
    };
  }
}

/** Whether a plan has every column that a value reads. */
function offers(plan: Plan, value: Bound): boolean {
  const ids = fieldIdsIn(fieldsOf(plan));
  return fieldsIn(value).every((field) => ids.has(field.id) || isOuterField(field));
}

/** Whether a node's operands stand under a NOT, given whether it does. `x = false` is `NOT x`. */
function negatesOperands(node: Bound, isNegated: boolean): boolean {
  if (node.kind !== "call") return false;
  const comparesTo = (truth: boolean): boolean =>
    node.name === "=" && node.args.some((arg) => constantValue(arg) === truth);
  if (node.name === "not" || comparesTo(false)) return !isNegated;
  return isNegated && (node.name === "and" || node.name === "or" || comparesTo(true));
}

/** A key of a join may have been given a subquery that was then joined to the other side. */
function withKeysChecked(join: Join): Join {
  const sides = sideIds(join);
  const equalities = join.keys.map(equalityOf);
  const keys = equalities.flatMap((equality) => keyOf(equality, sides) ?? []);
  // What was a key goes first, since the rest of the condition may rely on it as a guard.
  const others = [
    ...equalities.filter((equality) => !keyOf(equality, sides)),
    ...(join.condition ? [join.condition] : []),
  ];
  return Object.freeze({ ...join, keys, condition: others.length > 0 ? allOf(others) : undefined });
}

function isWrittenNull(operands: readonly Bound[]): boolean {
  return operands.length === 1 && constantValue(operands[0]) === null;
}

function readsBothSides(): SheafError {
  return new SheafError(
    "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
    "A subquery in ON that reads both sides of the join is not supported. Move it to WHERE.",
  );
}
