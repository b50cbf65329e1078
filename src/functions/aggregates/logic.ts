import type { ColumnInput, Returns } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { BOOLEAN, INT, isIntegral, nullable } from "../../types/data-type.js";
import type { Integral } from "../../types/schema.js";
import { AS_BOOLEAN } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { Accepts } from "../definition.js";
import type { Picks } from "./rules.js";

const condition = [{ name: "condition", accepts: AS_BOOLEAN }];

registerAggregate({
  name: "bool_or",
  aliases: ["any", "some"],
  parameters: condition,
  returns: () => nullable(BOOLEAN),
  distinct: "ignored",
});
registerAggregate({
  name: "bool_and",
  aliases: ["every"],
  parameters: condition,
  returns: () => nullable(BOOLEAN),
  distinct: "ignored",
});

const INTEGER: Accepts = {
  description: "an integer",
  coerce: (type) => (isIntegral(type) ? type : type.kind === "void" ? INT : undefined),
};

for (const name of ["bit_and", "bit_or", "bit_xor"]) {
  registerAggregate({
    name,
    parameters: [{ name: "value", accepts: INTEGER }],
    returns: ({ args }) => nullable(args[0].type),
  });
}

/**
 * Whether any value is true. NULL if there are none.
 *
 * @example
 * ```ts
 * boolOr(col("score").gt(90));
 * ```
 */
export function boolOr<A extends ColumnInput>(
  condition: A,
): AggregateOf<"bool_or", Returns<"boolOr", ["boolean"], "boolean?">, [A]> {
  checkFunctionArguments("boolOr", 1, arguments);
  return buildAggregate("bool_or", [condition]);
}

/**
 * Another name for `boolOr`.
 *
 * @example
 * ```ts
 * any(col("score").gt(90));
 * ```
 */
export function any<A extends ColumnInput>(
  condition: A,
): AggregateOf<"any", Returns<"any", ["boolean"], "boolean?">, [A]> {
  checkFunctionArguments("any", 1, arguments);
  return buildAggregate("any", [condition]);
}

/**
 * Another name for `boolOr`.
 *
 * @example
 * ```ts
 * some(col("score").gt(90));
 * ```
 */
export function some<A extends ColumnInput>(
  condition: A,
): AggregateOf<"some", Returns<"some", ["boolean"], "boolean?">, [A]> {
  checkFunctionArguments("some", 1, arguments);
  return buildAggregate("some", [condition]);
}

/**
 * Whether every value is true. NULL if there are none.
 *
 * @example
 * ```ts
 * boolAnd(col("score").gt(90));
 * ```
 */
export function boolAnd<A extends ColumnInput>(
  condition: A,
): AggregateOf<"bool_and", Returns<"boolAnd", ["boolean"], "boolean?">, [A]> {
  checkFunctionArguments("boolAnd", 1, arguments);
  return buildAggregate("bool_and", [condition]);
}

/**
 * Another name for `boolAnd`.
 *
 * @example
 * ```ts
 * every(col("score").gt(90));
 * ```
 */
export function every<A extends ColumnInput>(
  condition: A,
): AggregateOf<"every", Returns<"every", ["boolean"], "boolean?">, [A]> {
  checkFunctionArguments("every", 1, arguments);
  return buildAggregate("every", [condition]);
}

/**
 * The bitwise AND of the values. NULL if there are none.
 *
 * @example
 * ```ts
 * bitAnd("flags");
 * ```
 */
export function bitAnd<A extends ColumnInput>(
  column: A,
): AggregateOf<"bit_and", Picks<"bitAnd", [Integral]>, [A]> {
  checkFunctionArguments("bitAnd", 1, arguments);
  return buildAggregate("bit_and", [column]);
}

/**
 * The bitwise OR of the values. NULL if there are none.
 *
 * @example
 * ```ts
 * bitOr("flags");
 * ```
 */
export function bitOr<A extends ColumnInput>(
  column: A,
): AggregateOf<"bit_or", Picks<"bitOr", [Integral]>, [A]> {
  checkFunctionArguments("bitOr", 1, arguments);
  return buildAggregate("bit_or", [column]);
}

/**
 * The bitwise XOR of the values. NULL if there are none.
 *
 * @example
 * ```ts
 * bitXor("flags");
 * ```
 */
export function bitXor<A extends ColumnInput>(
  column: A,
): AggregateOf<"bit_xor", Picks<"bitXor", [Integral]>, [A]> {
  checkFunctionArguments("bitXor", 1, arguments);
  return buildAggregate("bit_xor", [column]);
}
