// A subquery reads nothing of the query around it, so it is a join. While a statement is analysed it stands as a
// call, which goes wherever its expression goes; at the end each node that holds one gets the join beneath it.
import {
  type Bound,
  type BoundCall,
  constantValue,
  contains,
  fieldIdsIn,
  literal,
  mapChildren,
} from "../../expr/bound.js";
import { analyzeAggregate, analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { keepFields, limitPlan, output, projectPlan } from "../../plan/build.js";
import { aggregatePlan } from "../../plan/grouping.js";
import { equalityOf, joinPlan, keyOf, sideIds } from "../../plan/joins.js";
import type { Filter, Join, Plan, Single } from "../../plan/nodes.js";
import { checkSize } from "../../plan/size.js";
import { allOf, canFail, conjunctsOf, readsOnly } from "../../plan/traits.js";
import { expressionsOf, fieldsOf, inputsOf, mapExpressions, mapInputs } from "../../plan/tree.js";
import { plainCall } from "../../plan/windows.js";
import { BOOLEAN, INT, nullable } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { SubqueryNode } from "../syntax.js";
import { constantTestsIn } from "./constant-subqueries.js";
import { renamedPlan } from "./context.js";

const PLACEHOLDER = "subquery";

interface Subquery {
  readonly test: SubqueryNode["test"];
  readonly plan: Plan;
}

/** Rows with more columns, and a value over them. */
interface Joined {
  readonly plan: Plan;
  readonly value: Bound;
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
  private readonly all: Subquery[] = [];
  private readonly done = new Map<Plan, Plan>();

  /** The call that stands for a subquery. */
  add(test: Subquery["test"], plan: Plan, operands: readonly Bound[], analysis: Analysis): Bound {
    const fields = fieldsOf(plan);
    const wanted = test === "in" ? operands.length : test === "value" ? 1 : fields.length;
    if (fields.length !== wanted) {
      throw new SheafError(
        test === "in" ? "DATATYPE_MISMATCH" : "INVALID_SUBQUERY_EXPRESSION",
        `This subquery must select ${wanted} column(s), not ${fields.length}.`,
      );
    }
    equalities(operands, plan, analysis);
    const type = test === "value" ? nullable(fields[0].type) : nullable(BOOLEAN, isWrittenNull(operands));
    const args = [literal(this.all.push({ test, plan }) - 1, INT), ...operands];
    return Object.freeze({ kind: "call", name: PLACEHOLDER, args, type });
  }

  /** The plan with a join in place of each such call. */
  join(plan: Plan, analysis: Analysis): Plan {
    if (this.all.length === 0) return plan;
    if (!this.done.has(plan)) {
      const node = mapInputs(plan, (input) => this.join(input, analysis));
      this.done.set(plan, expressionsOf(node).some(hasSubquery) ? this.joinBeneath(node, analysis) : node);
    }
    return this.done.get(plan)!;
  }

  private joinBeneath(node: Plan, analysis: Analysis): Plan {
    const inputs = [...inputsOf(node)];
    const rest = node.kind === "filter" ? this.semiJoins(node, inputs, analysis) : node;
    const threeValued = new Set(node.kind === "join" ? constantTestsIn(node, isPlaceholder) : []);
    const replace = (expression: Bound, isNegated: boolean = false): Bound => {
      const call = mapChildren(expression, (child) => replace(child, negatesOperands(expression, isNegated)));
      if (!isPlaceholder(call)) return call;
      const side = inputs.findIndex((input) => readsOnly(call, fieldIdsIn(fieldsOf(input))));
      if (side < 0) refuse("IN (subquery) over both sides of a join", "Move it to WHERE.");
      const whenOpen = threeValued.has(expression) || isWrittenNull(call.args.slice(1)) ? null : isNegated;
      const { plan, value } = this.beside(inputs[side], call, whenOpen, analysis);
      inputs[side] = checkSize(plan);
      return value;
    };
    const replaced = mapInputs(
      mapExpressions(rest, (value) => replace(value)),
      (_, side) => inputs[side],
    );
    const joined = replaced.kind === "join" ? withKeysChecked(replaced) : replaced;
    return node.kind === "project" || node.kind === "aggregate" ? joined : keepFields(joined, fieldsOf(node));
  }

  /** An IN that every row must pass needs no value. */
  private semiJoins(filter: Filter, inputs: Plan[], analysis: Analysis): Filter {
    const others = conjunctsOf(filter.condition).filter((condition) => {
      if (!isPlaceholder(condition)) return true;
      const { test, plan, operands } = this.open(condition, analysis);
      if (test !== "in" || operands.some((operand) => hasSubquery(operand) || canFail(operand))) return true;
      inputs[0] = joinPlan(inputs[0], plan, "semi", equalities(operands, plan, analysis));
      return false;
    });
    return { ...filter, condition: others.length > 0 ? allOf(others) : literal(true, BOOLEAN) };
  }

  private open(
    { args: [index, ...operands] }: BoundCall,
    analysis: Analysis,
  ): Subquery & { operands: Bound[] } {
    const { test, plan } = this.all[constantValue<number>(index)!];
    return { test, plan: renamedPlan(this.join(plan, analysis)), operands };
  }

  private beside(input: Plan, call: BoundCall, whenOpen: boolean | null, analysis: Analysis): Joined {
    const { test, plan, operands } = this.open(call, analysis);
    if (test === "in") return membership(input, plan, operands, whenOpen, analysis);
    const first =
      test === "value" ? plan : projectPlan(limitPlan(plan, 1), [output("found", literal(true, BOOLEAN))]);
    const single: Single = Object.freeze({ kind: "single", input: first });
    const [field] = fieldsOf(single);
    const value = test === "value" ? field : analyzeCall("isnotnull", [field], analysis);
    return { plan: joinPlan(input, single, "inner", []), value };
  }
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

function equalities(operands: readonly Bound[], plan: Plan, analysis: Analysis): Bound[] {
  return operands.map((operand, i) => analyzeCall("=", [operand, fieldsOf(plan)[i]], analysis));
}

function isWrittenNull(operands: readonly Bound[]): boolean {
  return operands.length === 1 && constantValue(operands[0]) === null;
}

/**
 * `whenOpen` is the value where a NULL leaves the answer open. Spark mostly makes both IN and NOT IN false there, so it
 * is true under a NOT.
 */
function membership(
  input: Plan,
  candidates: Plan,
  operands: readonly Bound[],
  whenOpen: boolean | null,
  analysis: Analysis,
): Joined {
  const call = (name: string, ...args: Bound[]): Bound => analyzeCall(name, args, analysis);
  const pairs = equalities(operands, candidates, analysis) as BoundCall[];
  // Candidates are made distinct in the type that they are compared in, so that no row matches twice.
  const values = pairs.map(({ args }) => args[1]);
  const different = aggregatePlan(
    candidates,
    values,
    values.map((value) => output("candidate", value)),
  );
  const matched = joinPlan(input, different, "left", equalities(operands, different, analysis));
  const isFound = call("isnotnull", fieldsOf(matched).at(-1)!);
  if (whenOpen === false || !pairs.some(({ type }) => type.nullable))
    return { plan: matched, value: isFound };
  if (pairs.length > 1)
    refuse("NOT IN (subquery) over several columns that may be NULL", "Use an ANTI JOIN.");
  const anyNull = analyzeAggregate(plainCall("bool_or", [call("isnull", values[0])]), analysis);
  const summary = aggregatePlan(candidates, [], [output("has_null", anyNull)]);
  const [hasNull] = fieldsOf(summary);
  const isOpen = call("and", call("isnotnull", hasNull), call("or", hasNull, call("isnull", operands[0])));
  const answer = call("or", isFound, call("and", isOpen, literal(whenOpen, BOOLEAN)));
  const value = { ...answer, type: nullable(BOOLEAN, whenOpen === null) };
  return { plan: joinPlan(matched, summary, "inner", []), value };
}

function refuse(what: string, advice: string): never {
  throw new SheafError("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", `${what} is not supported. ${advice}`);
}
