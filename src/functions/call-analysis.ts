// Checks a call against its definition, casts its arguments and gives it a type.
import {
  type Bound,
  type BoundAggregate,
  type BoundCall,
  castTo,
  contains,
  fingerprint,
  literal,
} from "../expr/bound.js";
import type { AggregateNode, SortKey } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import type { UserFunction } from "../expr/user-function.js";
import { INT, isIntegral, nullable, sameType } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { typeName } from "../types/type-string.js";
import { ANY_VALUE, CONDITION, ORDERABLE } from "./accepts.js";
import { definitionOf } from "./catalog.js";
import type { Accepts, AggregateDefinition, Analysis, CallSite, FunctionDefinition } from "./definition.js";
import { adaptDates } from "./js-dates.js";

/** The call of a scalar function, by any of its names. */
export function analyzeCall(name: string, args: readonly Bound[], analysis: Analysis): Bound {
  const definition = definitionOf(name);
  if (definition.kind !== "scalar" && definition.kind !== "macro")
    throw unsupportedSyntax(`${name} is not a function of one row.`);
  const call = prepareCall(definition, { name, args, orderBy: [], settings: analysis.settings }, analysis);
  if (definition.kind === "macro")
    return definition.expand(call, (inner, ...parts) => analyzeCall(inner, parts, analysis));
  const result = definition.returns(call);
  const passesNull = !definition.seesNulls && call.args.some((arg) => arg.type.nullable);
  const type = nullable(result, result.nullable || passesNull);
  return Object.freeze({ kind: "call", name: definition.name, args: call.args, type });
}

/** The call of a `udf`. */
export function analyzeUserCall(user: UserFunction, args: readonly Bound[]): BoundCall {
  for (const arg of args) coerceArgument("udf", "argument", ANY_VALUE, arg);
  return Object.freeze({ kind: "call", name: "udf", args, user, type: user.type });
}

function userAggregateDefinition({ type }: UserFunction): AggregateDefinition {
  const parameters = [{ name: "values", accepts: ANY_VALUE, optional: true, repeated: true }];
  return { kind: "aggregate", name: "udaf", parameters, returns: () => type };
}

/** The call of an aggregate, by any of its names. */
export function analyzeAggregate(node: AggregateNode<Bound>, analysis: Analysis): BoundAggregate {
  const { name, args } = node;
  const definition = node.user ? userAggregateDefinition(node.user) : definitionOf(name);
  if (definition.kind === "window") {
    throw new SheafError(
      "WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE",
      `${name} needs a window. Add .over({ orderBy }), or OVER (ORDER BY ...) in SQL.`,
    );
  }
  if (definition.kind !== "aggregate") {
    throw unsupportedSyntax(`${name} is not an aggregate, so it takes no DISTINCT, FILTER or WITHIN GROUP.`);
  }
  if (node.distinct && definition.distinct === "refused") {
    throw new SheafError(
      "INVALID_WITHIN_GROUP_EXPRESSION",
      `${name} does not take DISTINCT. Call distinct() on the frame first.`,
    );
  }
  const orderBy = analyzeOrder(definition, node);
  const call = prepareCall(definition, { name, args, orderBy, settings: analysis.settings }, analysis);
  const distinct = definition.distinct === "implied" || (node.distinct && definition.distinct !== "ignored");
  if (distinct) checkDistinctOrder(call);
  if (distinct)
    for (const arg of call.args) coerceArgument(`${name} with DISTINCT`, "argument", ORDERABLE, arg);
  return Object.freeze({
    kind: "aggregate",
    name: definition.name,
    args: call.args,
    distinct,
    user: node.user,
    orderBy,
    filter: node.filter && coerceArgument(`The filter of ${name}`, "condition", CONDITION, node.filter),
    type: definition.returns(call),
  });
}

/** Duplicates with different sort keys would have no place in the order. */
function checkDistinctOrder({ name, args: [value], orderBy }: CallSite): void {
  const isValue = (key: Bound): boolean =>
    [value, value?.kind === "cast" ? value.input : value].some(
      (form) => form && fingerprint(form) === fingerprint(key),
    );
  if (orderBy.every((key) => isValue(key.value))) return;
  throw new SheafError(
    "INVALID_WITHIN_GROUP_EXPRESSION",
    `With DISTINCT, ${name} can be ordered only by the value that it takes.`,
  );
}

function analyzeOrder(
  { withinGroup }: AggregateDefinition,
  { name, orderBy }: AggregateNode<Bound>,
): SortKey<Bound>[] {
  if (!withinGroup && orderBy.length > 0) throw unsupportedSyntax(`${name} does not take WITHIN GROUP.`);
  if (withinGroup?.required && orderBy.length === 0) {
    throw new SheafError(
      "INVALID_WITHIN_GROUP_EXPRESSION",
      `${name} needs an order. Add .withinGroup(column), or WITHIN GROUP (ORDER BY column) in SQL.`,
    );
  }
  return orderBy.map((key, index) => {
    const accepts = index === 0 && withinGroup ? withinGroup.accepts : ORDERABLE;
    return { ...key, value: coerceArgument(name, "order", accepts, key.value) };
  });
}

/** Counts, casts and checks a call's arguments. */
export function prepareCall(definition: FunctionDefinition, call: CallSite, analysis: Analysis): CallSite {
  const { parameters } = definition;
  checkArity(definition, call);
  const given = definition.comparesTimes
    ? [...adaptDates(call.args.slice(0, 2)), ...call.args.slice(2)]
    : call.args;
  const args = given.map((arg, index) => {
    const { name, accepts, constant } = parameters[Math.min(index, parameters.length - 1)];
    const coerced = coerceArgument(call.name, name, accepts, arg);
    return constant ? toConstant(call.name, name, coerced, analysis) : coerced;
  });
  return { ...call, args: definition.prepare?.({ ...call, args }) ?? args };
}

function checkArity({ parameters }: FunctionDefinition, { name, args }: CallSite): void {
  const least = parameters.filter((parameter) => !parameter.optional).length;
  const most = parameters.at(-1)?.repeated ? Infinity : parameters.length;
  if (args.length >= least && args.length <= most) return;
  const range = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  const signature = `${name}(${parameters.map((parameter) => parameter.name).join(", ")})`;
  throw new SheafError(
    "WRONG_NUM_ARGS",
    `${signature} takes ${range} argument(s), but was given ${args.length}.`,
  );
}

/** Casts an argument as its parameter asks, or says why it cannot be one. */
export function coerceArgument(owner: string, parameter: string, accepts: Accepts, arg: Bound): Bound {
  const type = accepts.coerce(arg.type);
  if (type && isIntegral(type) && arg.kind === "literal" && arg.flexible && !Number.isInteger(arg.value)) {
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${owner} needs a whole number as its ${parameter}, not ${spell(arg)}. Round it first.`,
    );
  }
  // A cast would make a whole number literal nullable.
  if (type?.kind === "int" && arg.kind === "literal" && arg.flexible && arg.value === (Number(arg.value) | 0))
    return literal(Number(arg.value) | 0, INT);
  if (type) return sameType(type, arg.type) ? arg : castTo(arg, type);
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `${owner} needs ${accepts.description} as its ${parameter}, but ${quote(spell(arg))} is ${typeName(arg.type)}. ` +
      "Cast it, or pass another column.",
  );
}

/** An argument as a literal, or an error if it varies by row. */
export function toConstant(owner: string, parameter: string, arg: Bound, analysis: Analysis): Bound {
  if (arg.kind === "literal") return arg;
  if (!contains(arg, ({ kind }) => kind !== "literal" && kind !== "call" && kind !== "cast")) {
    return literal(analysis.evaluate(arg), arg.type);
  }
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `The ${parameter} of ${owner} must be a constant, but ${quote(spell(arg))} varies by row.`,
  );
}

function unsupportedSyntax(message: string): SheafError {
  return new SheafError("INVALID_SQL_SYNTAX", message);
}
