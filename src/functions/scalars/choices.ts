import { castTo, literal } from "../../expr/bound.js";
import type { CommonOf, Unless } from "../../expr/operator-rules.js";
import { spell } from "../../expr/spelling.js";
import type { Arg, Operand, Rule } from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { DOUBLE, nullable } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import type { NotNull, NullLike, Numeric, Orderable, OrNull } from "../../types/schema.js";
import { typeName } from "../../types/type-string.js";
import { ANY_VALUE, CONDITION, NUMBER, ORDERABLE } from "../accepts.js";
import { buildMixed, type MixedOf } from "../builders.js";
import { registerMacro, registerScalar } from "../catalog.js";
import { commonTypeOf, toCommonType, toComparable } from "../common-type.js";
import type { CallSite, Parameter } from "../definition.js";
import type { CoalesceRule } from "./conditional.js";

function anyValues(...names: string[]): Parameter[] {
  return names.map((name) => ({ name, accepts: ANY_VALUE }));
}

registerMacro({
  name: "if",
  parameters: [{ name: "condition", accepts: CONDITION }, ...anyValues("then", "otherwise")],
  expand: ({ args }, call) => call("when", ...args),
});

registerMacro({
  name: "nvl",
  aliases: ["ifnull"],
  parameters: anyValues("value", "fallback"),
  expand: ({ name, args }, call) => call("coalesce", ...toCommonType(name, args)),
});

registerMacro({
  name: "nvl2",
  parameters: anyValues("value", "then", "otherwise"),
  expand: ({ name, args: [value, ...branches] }, call) =>
    call("when", call("isnotnull", value), ...toCommonType(name, branches)),
});

registerMacro({
  name: "nullif",
  parameters: ["value", "unwanted"].map((name) => ({ name, accepts: ORDERABLE })),
  expand: ({ name, args }, call) =>
    call(
      "when",
      call("=", ...toComparable(name, args)),
      literal(null, nullable(args[0].type, true)),
      args[0],
    ),
});

registerMacro({
  name: "nanvl",
  parameters: ["value", "fallback"].map((name) => ({ name, accepts: NUMBER })),
  expand({ args }, call) {
    const [value, fallback] = args.every(({ type }) => type.kind === "float")
      ? args
      : args.map((arg) => castTo(arg, DOUBLE));
    return call("when", call("isnan", value), fallback, value);
  },
});

/** Unlike a comparison, these do not read text as another type. */
function refuseMixedText({ name, args }: CallSite): void {
  const other = args.find(({ type }) => type.kind !== "string" && type.kind !== "void");
  if (!other || !args.some(({ type }) => type.kind === "string")) return;
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `${name} cannot mix text with ${quote(spell(other))}, which is ${typeName(other.type)}. Cast one to the other.`,
  );
}

for (const name of ["greatest", "least"]) {
  registerScalar({
    name,
    parameters: [
      { name: "first", accepts: ORDERABLE },
      { name: "others", accepts: ORDERABLE, repeated: true },
    ],
    prepare(call) {
      refuseMixedText(call);
      return toCommonType(name, call.args);
    },
    returns: ({ args }) =>
      nullable(
        commonTypeOf(name, args),
        args.every((arg) => arg.type.nullable),
      ),
    seesNulls: true,
    infallible: true,
  });
}

interface NullifRule extends Rule<"nullif", Orderable[]> {
  result: Unless<CommonOf<this["operands"]>, OrNull<Arg<this, 0>>>;
}

interface NanvlRule extends Rule<"nanvl", Numeric[]> {
  result: NullLike<NotNull<Arg<this, number>> extends "float" ? "float" : "double", Arg<this, number>>;
}

/**
 * A value, or the fallback where it is NULL. A bare string names a column.
 *
 * @example
 * ```ts
 * nvl("bonus", 0);
 * ```
 */
export function nvl<A extends Operand, B extends Operand>(
  value: A,
  fallback: B,
): MixedOf<"nvl", CoalesceRule<"nvl">, [A, B]> {
  checkArgumentCount("nvl", 2, arguments);
  return buildMixed("nvl", [value, fallback]);
}

/**
 * A value, or NULL where it equals the unwanted one. A bare string names a column.
 *
 * @example
 * ```ts
 * col("pay").div(nullif("hours", 0));
 * ```
 */
export function nullif<A extends Operand, B extends Operand>(
  value: A,
  unwanted: B,
): MixedOf<"nullif", NullifRule, [A, B]> {
  checkArgumentCount("nullif", 2, arguments);
  return buildMixed("nullif", [value, unwanted]);
}

/**
 * A number, or the fallback where it is NaN. A bare string names a column.
 *
 * @example
 * ```ts
 * nanvl("ratio", 0);
 * ```
 */
export function nanvl<A extends Operand, B extends Operand>(
  value: A,
  fallback: B,
): MixedOf<"nanvl", NanvlRule, [A, B]> {
  checkArgumentCount("nanvl", 2, arguments);
  return buildMixed("nanvl", [value, fallback]);
}

/**
 * The largest of its arguments in each row, NULLs aside. A bare string names a column.
 *
 * @example
 * ```ts
 * greatest("salary", "target", 0);
 * ```
 */
export function greatest<A extends [Operand, Operand, ...Operand[]]>(
  ...values: A
): MixedOf<"greatest", CoalesceRule<"greatest", Orderable[]>, A> {
  return buildMixed("greatest", values);
}

/**
 * The smallest of its arguments in each row, NULLs aside. A bare string names a column.
 *
 * @example
 * ```ts
 * least("salary", "target", 0);
 * ```
 */
export function least<A extends [Operand, Operand, ...Operand[]]>(
  ...values: A
): MixedOf<"least", CoalesceRule<"least", Orderable[]>, A> {
  return buildMixed("least", values);
}
