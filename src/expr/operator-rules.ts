// The compile-time rules of the operators. Their run-time twins are in functions/scalars.
import type {
  Datetime,
  Family,
  Integral,
  Interval,
  NotNull,
  NullLike,
  Numeric,
  Orderable,
  OrNull,
} from "../types/schema.js";
import type { Arg, Described, Flexible, Invalid, RawArg, Rule, Settled } from "./terms.js";

/** The type in which two types meet, NULL aside. */
export type Common<A, B> = string extends A
  ? string
  : string extends B
    ? string
    : Meet<NotNull<A>, NotNull<B>>;

/** The type in which a list of types meet, NULL aside. */
export type CommonOf<Types, Done = "void"> = Types extends readonly [infer First, ...infer Rest]
  ? CommonOf<Rest, Done extends Invalid<string> ? Done : Common<Done, First>>
  : Types extends readonly []
    ? Settled<Done>
    : Types extends readonly (infer Each)[]
      ? Settled<Common<Done, Each>>
      : never;

type Meet<A, B> = A extends "void"
  ? B
  : B extends "void" | A
    ? A
    : A extends Flexible
      ? Beside<A, B>
      : B extends Flexible
        ? Beside<B, A>
        : [Family<A>, Family<B>] extends [Numeric, Numeric]
          ? Wider<Family<A> | Family<B>>
          : [A, B] extends [Datetime | "string", Datetime | "string"]
            ? Latest<A | B>
            : [Family<A>, Family<B>] extends ["array", "array"] | ["struct", "struct"] | ["map", "map"]
              ? string
              : Mismatch<A, B>;

type Mismatch<A, B> =
  Invalid<`${Described<Family<A>>} does not mix with ${Described<Family<B>>}: convert one with .cast(...)`>;

/** A number literal beside another type. One whose value is unknown may turn out as any of three. */
type Beside<Literal, Other> = Other extends Flexible
  ? "#number"
  : Other extends Integral
    ? Literal extends "#whole"
      ? Wider<Other | "int">
      : Literal extends "#fraction"
        ? "double"
        : Wider<Other | "int"> | "bigint" | "double"
    : Family<Other> extends "decimal"
      ? "decimal"
      : Other extends "float" | "double"
        ? "double"
        : Mismatch<"number", Other>;

type Wider<Both> = [Extract<Both, "float" | "double">] extends [never]
  ? FirstAmong<Both, ["decimal", "bigint", "int", "smallint", "tinyint"]>
  : "double";

type Latest<Both> = FirstAmong<Both, ["timestamp", "timestamp_ntz", "date"]>;

type FirstAmong<Union, Ranking> = Ranking extends [infer First, ...infer Rest]
  ? First extends Union
    ? First
    : FirstAmong<Union, Rest>
  : never;

/** `Result`, unless `Checked` holds a fault. */
export type Unless<Checked, Result> = [Extract<Checked, Invalid<string>>] extends [never]
  ? Result
  : Extract<Checked, Invalid<string>>;

/** The types of operands that meet. Text beside a date or a time is cast, which may give NULL. */
export type Converted<Types, All = Types> = Types extends "string"
  ? [Extract<NotNull<All>, Datetime>] extends [never]
    ? Types
    : "string?"
  : Types;

/** `=`, `<`, `IN` and their like. */
export interface ComparisonRule<Name extends string> extends Rule<Name, Orderable[]> {
  result: Unless<
    Common<RawArg<this, 0>, RawArg<this, number>>,
    NullLike<"boolean", Converted<RawArg<this, number>>>
  >;
}

/** `<=>`. */
export interface NullSafeRule extends Rule<"eqNullSafe", Orderable[]> {
  result: Unless<Common<RawArg<this, 0>, RawArg<this, 1>>, "boolean">;
}

/** The lenient form of its operand, which gives NULL rather than failing. */
export interface OrNullRule extends Rule {
  result: OrNull<Arg<this, 0>>;
}

/** `+`, `-` and `*`. A decimal that overflows is NULL with `ansi: false`. */
export interface ArithmeticRule<Name extends string> extends Rule<Name, (Numeric | Datetime | Interval)[]> {
  result: NullLike<Temporal<Name, this, Computed<CommonOf<this["operands"]>>>, RawArg<this, number>>;
}

/** The result where a date, a timestamp or an interval takes part, and else `Otherwise`. */
type Temporal<Name extends string, R extends Rule, Otherwise> = [
  Extract<Family<RawArg<R, number>>, Datetime | Interval>,
] extends [never]
  ? Otherwise
  : string extends RawArg<R, number>
    ? string
    : TemporalResult<Name, Family<RawArg<R, 0>>, Family<RawArg<R, 1>>>;

type TemporalResult<Name extends string, A, B> = [Ordered<Name, A, B>] extends [never]
  ? [Name extends "add" | "mul" ? Ordered<Name, B, A> : never] extends [infer Swapped]
    ? [Swapped] extends [never]
      ? Invalid<`${Name} cannot take ${Described<Settled<A>>} and ${Described<Settled<B>>}`>
      : Swapped
    : never
  : Ordered<Name, A, B>;

type Ordered<Name, A, B> = Name extends "mul" | "div"
  ? [A, Settled<B>] extends [Interval, Numeric]
    ? A
    : never
  : A extends Interval
    ? B extends A
      ? A
      : never
    : [A, B] extends ["date", Exclude<Integral, "bigint"> | "#whole" | "#number"]
      ? "date"
      : [A, B] extends ["date", "interval day to second"]
        ? "date" | "timestamp"
        : [A, B] extends [Datetime, Interval]
          ? A
          : [Name, A, B] extends ["sub", Datetime, Datetime]
            ? "interval day to second"
            : never;

type Computed<T> = string extends T
  ? string
  : T extends `decimal${string}`
    ? "decimal?"
    : T extends "void"
      ? "double"
      : T;

/** `/`, which gives a double unless both sides are exact and one is a decimal. */
export interface DivisionRule extends Rule<"div", (Numeric | Interval)[]> {
  result: NullLike<Temporal<"div", this, Quotient<CommonOf<this["operands"]>>>, RawArg<this, number>>;
}

type Quotient<T> = string extends T ? string : T extends `decimal${string}` ? "decimal?" : "double?";

/** `%`. */
export interface RemainderRule extends Rule<"mod", Numeric[]> {
  result: OrNull<Computed<CommonOf<this["operands"]>>>;
}

/** Unary `-`. */
export interface NegationRule<Name extends string = "neg"> extends Rule<Name, [Numeric | Interval]> {
  result: Arg<this, 0> extends "void?" ? "double?" : Arg<this, 0>;
}

/** `CAST`. The result may be NULL unless every value is sure to convert. */
export interface CastRule<To extends string> extends Rule<"cast"> {
  result: string extends To
    ? string
    : Family<To> extends "array" | "struct" | "map"
      ? string
      : Unless<
          CastFault<Family<Arg<this, 0>>, Family<To>>,
          AlwaysConverts<Family<Arg<this, 0>>, Family<To>> extends true
            ? NullLike<NotNull<To>, Arg<this, 0>>
            : OrNull<To>
        >;
}

/** The pairs of families that convert, in either direction. */
type Convertible =
  | ["string", unknown]
  | [Datetime, Datetime]
  | [Numeric, Numeric | "boolean" | "timestamp"]
  | [Integral | "decimal", Interval];

type CastFault<From, To> = string extends From
  ? never
  : From extends To | "void"
    ? never
    : [Extract<[From, To] | [To, From], Convertible>] extends [never]
      ? Invalid<`${Described<From>} cannot be cast to ${To & string}`>
      : never;

interface Widenings {
  tinyint: "boolean";
  smallint: "boolean" | "tinyint";
  int: "boolean" | "tinyint" | "smallint";
  bigint: "boolean" | Integral;
  float: "boolean" | Numeric | "timestamp";
  double: "boolean" | Numeric | "timestamp";
  boolean: Numeric;
  string: string;
  binary: "string";
  date: Datetime;
  timestamp: Datetime;
  timestamp_ntz: Datetime;
}

type AlwaysConverts<From, To> = To extends keyof Widenings
  ? [From] extends [Widenings[To] | To]
    ? true
    : false
  : false;

/** An aggregate's `.filter`. */
export interface FilterRule extends Rule<"filter", [string, "boolean"]> {
  result: Arg<this, 0>;
}

/** Arguments as they are once cast to `int`: without ANSI, a `bigint` may not convert. */
export type NarrowedToInt<Types> = Types extends "bigint" ? "int?" : Types;
