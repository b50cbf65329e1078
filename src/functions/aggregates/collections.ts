import { OrderedSetExpr } from "../../expr/aggregate-expr.js";
import { constantValue } from "../../expr/bound.js";
import { aggregateNode } from "../../expr/nodes.js";
import type { Arg, Call, ColumnInput, NamesOf, Rule, TermOf } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { arrayType, type DataType, nullable, sameType } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Family, NotNull, Orderable } from "../../types/schema.js";
import { typeName } from "../../types/type-string.js";
import { ANY_VALUE, ORDERABLE, TEXT_OR_BINARY } from "../accepts.js";
import { type AggregateOf, argumentNodes, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import { flag } from "../constants.js";
import type { CallSite } from "../definition.js";

function listOf({ args: [value, ignoreNulls] }: CallSite): DataType {
  return arrayType(nullable(value.type, value.type.nullable && constantValue(ignoreNulls) === false));
}

registerAggregate({
  name: "collect_list",
  aliases: ["array_agg"],
  parameters: [{ name: "value", accepts: ANY_VALUE }, flag("ignoreNulls")],
  returns: listOf,
});
registerAggregate({
  name: "collect_set",
  parameters: [{ name: "value", accepts: ORDERABLE }, flag("ignoreNulls")],
  distinct: "implied",
  returns: listOf,
});

registerAggregate({
  name: "listagg",
  aliases: ["string_agg"],
  parameters: [
    { name: "value", accepts: TEXT_OR_BINARY },
    { name: "delimiter", accepts: TEXT_OR_BINARY, optional: true, constant: true },
  ],
  withinGroup: { required: false, accepts: ORDERABLE },
  prepare({ name, args }) {
    const [value, delimiter] = args;
    if (!delimiter || constantValue(delimiter) === null || sameType(value.type, delimiter.type)) return args;
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `The delimiter of ${name} must be ${typeName(value.type)}, as its values are.`,
    );
  },
  returns: ({ args }) => nullable(args[0].type),
});

interface ListRule<Name extends string, Accepted extends string> extends Rule<Name, [Accepted]> {
  result: `array<${Arg<this, 0> extends "void?" ? "void?" : NotNull<Arg<this, 0>> & string}>`;
}

/**
 * The values that are not NULL, in input order.
 *
 * @example
 * ```ts
 * collectList("product");
 * ```
 */
export function collectList<A extends ColumnInput>(
  column: A,
): AggregateOf<"collect_list", ListRule<"collectList", string>, [A]> {
  checkFunctionArguments("collectList", 1, arguments);
  return buildAggregate("collect_list", [column]);
}

/**
 * Another name for `collectList`.
 *
 * @example
 * ```ts
 * arrayAgg("product");
 * ```
 */
export function arrayAgg<A extends ColumnInput>(
  column: A,
): AggregateOf<"array_agg", ListRule<"arrayAgg", string>, [A]> {
  checkFunctionArguments("arrayAgg", 1, arguments);
  return buildAggregate("array_agg", [column]);
}

/**
 * The different values that are not NULL, in the order that they first appear.
 *
 * @example
 * ```ts
 * collectSet("product");
 * ```
 */
export function collectSet<A extends ColumnInput>(
  column: A,
): AggregateOf<"collect_set", ListRule<"collectSet", Orderable>, [A]> {
  checkFunctionArguments("collectSet", 1, arguments);
  return buildAggregate("collect_set", [column]);
}

/** The values that go with a delimiter: bytes with bytes, and the rest with text. */
type Joinable<Delimiter> = Delimiter extends [Uint8Array]
  ? "binary"
  : Exclude<Orderable, "array" | "struct" | (Delimiter extends [string] ? "binary" : never)>;

interface JoinRule<Name extends string, Values extends string> extends Rule<Name, [Values, ...Orderable[]]> {
  result: string extends Arg<this, 0>
    ? string
    : Family<Arg<this, 0>> extends "binary"
      ? "binary?"
      : "string?";
}

type Joined<Name extends string, Sql extends string, A, Rest extends unknown[]> = OrderedSetExpr<
  JoinRule<Name, Joinable<Rest>>,
  Call<JoinRule<Name, Joinable<Rest>>, [TermOf<A>]>,
  `${Sql}(${NamesOf<[A, ...Rest]>})`,
  [TermOf<A>]
>;

/**
 * The values that are not NULL, joined by a delimiter, in input order or that of `withinGroup`.
 *
 * @example
 * ```ts
 * listagg("name", ", ").withinGroup("name");
 * ```
 */
export function listagg<A extends ColumnInput, Rest extends [delimiter?: string | Uint8Array | null]>(
  column: A,
  ...rest: Rest
): Joined<"listagg", "listagg", A, Rest> {
  return new OrderedSetExpr(aggregateNode("listagg", argumentNodes("listagg", [column], rest)));
}

/**
 * Another name for `listagg`.
 *
 * @example
 * ```ts
 * stringAgg("name", ", ").withinGroup("name");
 * ```
 */
export function stringAgg<A extends ColumnInput, Rest extends [delimiter?: string | Uint8Array | null]>(
  column: A,
  ...rest: Rest
): Joined<"stringAgg", "string_agg", A, Rest> {
  return new OrderedSetExpr(aggregateNode("string_agg", argumentNodes("string_agg", [column], rest)));
}
