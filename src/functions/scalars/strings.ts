import { toOperand } from "../../expr/arguments.js";
import { type Bound, castTo } from "../../expr/bound.js";
import { Expr } from "../../expr/expr.js";
import { callNode } from "../../expr/nodes.js";
import type { CommonOf, NarrowedToInt } from "../../expr/operator-rules.js";
import type {
  Arg,
  Call,
  ColumnInput,
  Flexible,
  Maps,
  NamesOf,
  Operand,
  OperandTerm,
  RawArg,
  Rule,
  TermsOf,
  Typed,
} from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  INT,
  isNumeric,
  nullable,
  STRING,
} from "../../types/data-type.js";
import type { Family, Integral, NotNull, NullLike, Orderable } from "../../types/schema.js";
import { ANY_VALUE, AS_INT, AS_TEXT, TEXT_OR_BINARY } from "../accepts.js";
import {
  argumentNodes,
  buildMixed,
  buildScalar,
  type ColumnCall,
  type MixedOf,
  type ScalarOf,
} from "../builders.js";
import { coerceArgument } from "../call-analysis.js";
import { registerMacro, registerScalar } from "../catalog.js";
import { commonTypeOf, toCommonType } from "../common-type.js";
import type { CallSite, Parameter } from "../definition.js";

const TEXT: Parameter = { name: "text", accepts: AS_TEXT };
const VALUE: Parameter = { name: "value", accepts: TEXT_OR_BINARY };

/** Binary stays binary only beside other binary. */
function toOneKind({ args }: CallSite): readonly Bound[] {
  if (!args.some(({ type }) => type.kind === "string")) return args;
  return args.map((arg) => (arg.type.kind === "binary" ? castTo(arg, STRING) : arg));
}

for (const [name, alias] of [
  ["upper", "ucase"],
  ["lower", "lcase"],
])
  registerScalar({ name, aliases: [alias], parameters: [TEXT], returns: () => STRING, infallible: true });

// With two arguments, the first holds the characters to remove.
for (const name of ["trim", "ltrim", "rtrim"])
  registerScalar({
    name,
    parameters: [TEXT, { ...TEXT, optional: true }],
    returns: () => STRING,
    infallible: true,
  });

for (const name of ["contains", "startswith", "endswith"])
  registerScalar({
    name,
    parameters: [VALUE, { ...VALUE, name: "part" }],
    prepare: toOneKind,
    returns: () => BOOLEAN,
    infallible: true,
  });

for (const name of ["lpad", "rpad"])
  registerScalar({
    name,
    parameters: [VALUE, { name: "length", accepts: AS_INT }, { ...VALUE, name: "pad", optional: true }],
    prepare: toOneKind,
    returns: ({ args }) => args[0].type,
  });

registerScalar({
  name: "length",
  aliases: ["len", "char_length", "character_length"],
  parameters: [VALUE],
  returns: () => INT,
  infallible: true,
});

registerScalar({
  name: "substring",
  aliases: ["substr"],
  parameters: [
    VALUE,
    { name: "position", accepts: AS_INT },
    { name: "length", accepts: AS_INT, optional: true },
  ],
  returns: ({ args }) => args[0].type,
  infallible: true,
});

registerScalar({
  name: "replace",
  parameters: [TEXT, { ...TEXT, name: "search" }, { ...TEXT, name: "replacement", optional: true }],
  returns: () => STRING,
});

registerScalar({
  name: "concat",
  parameters: [
    {
      name: "values",
      optional: true,
      repeated: true,
      accepts: {
        description: "text, binary or an array",
        coerce: (type) =>
          type.kind === "array"
            ? ANY_VALUE.coerce(type)
            : type.kind === "void"
              ? type
              : TEXT_OR_BINARY.coerce(type),
      },
    },
  ],
  prepare: ({ name, args }) => {
    if (args.some(({ type }) => type.kind === "array")) return toCommonType(name, args);
    return args.every(({ type }) => type.kind === "binary")
      ? args
      : args.map((arg) => coerceArgument(name, "values", AS_TEXT, arg));
  },
  returns: ({ name, args }) => (args.length === 0 ? STRING : commonTypeOf(name, args)),
});

registerScalar({
  name: "concat_ws",
  parameters: [
    { ...TEXT, name: "separator" },
    {
      name: "values",
      optional: true,
      repeated: true,
      accepts: {
        description: "text or an array of text",
        coerce: (type) =>
          type.kind === "array"
            ? AS_TEXT.coerce(type.element) && arrayType(nullable(STRING))
            : AS_TEXT.coerce(type),
      },
    },
  ],
  returns: ({ args }) => args[0].type,
  seesNulls: true,
});

registerScalar({
  name: "hex",
  parameters: [
    {
      name: "value",
      accepts: {
        description: "a number, text or binary",
        coerce: (type) => (isNumeric(type) ? BIGINT : TEXT_OR_BINARY.coerce(type)),
      },
    },
  ],
  prepare: ({ args }) => args.map((arg) => (arg.type.kind === "string" ? castTo(arg, BINARY) : arg)),
  returns: () => STRING,
});

registerScalar({ name: "unhex", parameters: [TEXT], returns: () => nullable(BINARY), infallible: true });

registerMacro({
  name: "ilike",
  parameters: [TEXT, { ...TEXT, name: "pattern" }],
  expand: ({ args }, call) => call("like", ...args.map((arg) => call("lower", arg))),
});

type KindOf<T> = string extends T ? string : [NotNull<T>] extends ["binary"] ? "binary" : "string";

interface SubstringRule extends Rule<"substring", ["string" | "binary", Integral, Integral]> {
  result: NullLike<KindOf<Arg<this, 0>>, NarrowedToInt<Arg<this, number>>>;
}

interface PadRule<Name extends string> extends Rule<
  Name,
  ["string" | "binary", Integral, "string" | "binary"]
> {
  result: NullLike<
    KindOf<Exclude<NotNull<RawArg<this, number>>, Integral | Flexible>>,
    NarrowedToInt<Arg<this, number>>
  >;
}

interface ConcatRule extends Rule<"concat", Exclude<Orderable, "struct">[]> {
  result: "array" extends Family<Arg<this, number>>
    ? NullLike<CommonOf<this["operands"]>, Arg<this, number>>
    : NullLike<KindOf<Arg<this, number>>, Arg<this, number>>;
}

interface ConcatWsRule extends Rule<"concatWs", Exclude<Orderable, "struct">[]> {
  result: NullLike<"string", Arg<this, 0>>;
}

/**
 * Text in upper case, whatever the locale.
 *
 * @example
 * ```ts
 * upper("name");
 * ```
 */
export function upper<A extends ColumnInput>(
  text: A,
): ScalarOf<"upper", Maps<"upper", ["string"], "string">, [A]> {
  checkFunctionArguments("upper", 1, arguments);
  return buildScalar("upper", [text]);
}

/**
 * Text in lower case, whatever the locale.
 *
 * @example
 * ```ts
 * lower("name");
 * ```
 */
export function lower<A extends ColumnInput>(
  text: A,
): ScalarOf<"lower", Maps<"lower", ["string"], "string">, [A]> {
  checkFunctionArguments("lower", 1, arguments);
  return buildScalar("lower", [text]);
}

/**
 * Text without the spaces at its ends. Tabs and line breaks stay.
 *
 * @example
 * ```ts
 * trim("name");
 * ```
 */
export function trim<A extends ColumnInput>(
  text: A,
): ScalarOf<"trim", Maps<"trim", ["string"], "string">, [A]> {
  checkFunctionArguments("trim", 1, arguments);
  return buildScalar("trim", [text]);
}

/**
 * Text without the spaces at its start.
 *
 * @example
 * ```ts
 * ltrim("name");
 * ```
 */
export function ltrim<A extends ColumnInput>(
  text: A,
): ScalarOf<"ltrim", Maps<"ltrim", ["string"], "string">, [A]> {
  checkFunctionArguments("ltrim", 1, arguments);
  return buildScalar("ltrim", [text]);
}

/**
 * Text without the spaces at its end.
 *
 * @example
 * ```ts
 * rtrim("name");
 * ```
 */
export function rtrim<A extends ColumnInput>(
  text: A,
): ScalarOf<"rtrim", Maps<"rtrim", ["string"], "string">, [A]> {
  checkFunctionArguments("rtrim", 1, arguments);
  return buildScalar("rtrim", [text]);
}

/**
 * The number of code points in text, or of bytes in binary.
 *
 * @example
 * ```ts
 * length("name");
 * ```
 */
export function length<A extends ColumnInput>(
  value: A,
): ScalarOf<"length", Maps<"length", ["string" | "binary"], "int">, [A]> {
  checkFunctionArguments("length", 1, arguments);
  return buildScalar("length", [value]);
}

/**
 * Part of text or binary. The first position is 1, and a negative one counts from the end.
 *
 * @example
 * ```ts
 * substring("name", 1, 3);
 * ```
 */
export function substring<
  A extends ColumnInput,
  B extends number | Typed,
  C extends [length?: number | Typed],
>(text: A, position: B, ...rest: C): ColumnCall<"substring", SubstringRule, A, [B, ...C]> {
  return buildScalar("substring", [text], [position, ...rest]);
}

/**
 * Replaces every occurrence of plain text, by default with nothing.
 *
 * @example
 * ```ts
 * replace("phone", "-", " ");
 * ```
 */
export function replace<
  A extends ColumnInput,
  B extends string | Typed,
  C extends [replacement?: string | Typed],
>(
  text: A,
  search: B,
  ...rest: C
): ColumnCall<"replace", Maps<"replace", ["string", "string", "string"], "string">, A, [B, ...C]> {
  return buildScalar("replace", [text], [search, ...rest]);
}

/**
 * Pads the start up to a length, by default with spaces. A longer value is cut to that length.
 *
 * @example
 * ```ts
 * lpad("code", 5, "0");
 * ```
 */
export function lpad<
  A extends ColumnInput,
  B extends number | Typed,
  C extends [pad?: string | Uint8Array | Typed],
>(text: A, length: B, ...rest: C): ColumnCall<"lpad", PadRule<"lpad">, A, [B, ...C]> {
  return buildScalar("lpad", [text], [length, ...rest]);
}

/**
 * Pads the end up to a length, by default with spaces. A longer value is cut to that length.
 *
 * @example
 * ```ts
 * rpad("code", 5, "0");
 * ```
 */
export function rpad<
  A extends ColumnInput,
  B extends number | Typed,
  C extends [pad?: string | Uint8Array | Typed],
>(text: A, length: B, ...rest: C): ColumnCall<"rpad", PadRule<"rpad">, A, [B, ...C]> {
  return buildScalar("rpad", [text], [length, ...rest]);
}

/**
 * Text, binary or arrays end to end; NULL if any is. A bare string names a column.
 *
 * @example
 * ```ts
 * concat("first", lit(" "), "last");
 * ```
 */
export function concat<A extends [Operand, ...Operand[]]>(...values: A): MixedOf<"concat", ConcatRule, A> {
  return buildMixed("concat", values);
}

/**
 * Joins text and arrays of text with a separator, skipping NULLs.
 *
 * @example
 * ```ts
 * concatWs(", ", "city", "country");
 * ```
 */
export function concatWs<S extends string | Typed, A extends ColumnInput[]>(
  separator: S,
  ...values: A
): Expr<Call<ConcatWsRule, [OperandTerm<S>, ...TermsOf<A>]>, `concat_ws(${NamesOf<[S, ...A]>})`> {
  return new Expr(callNode("concat_ws", [toOperand(separator), ...argumentNodes("concat_ws", values)]));
}
