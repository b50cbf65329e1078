// Compile-time checking. An expression carries a term: a type, a column, or a rule over other terms.
// A verb resolves the term against its frame's schema, to a type or to a message.
import type { Decimal } from "decimal.js";
import type { InferredType } from "../types/inferred-schema.js";
import type { DayTimeInterval, YearMonthInterval } from "../types/intervals.js";
import type { Family, NullLike } from "../types/schema.js";

/** The result of a term that is wrong. The message becomes the compile error. */
export interface Invalid<Message extends string> {
  invalid: Message;
}

/** The term of a column. */
export interface Ref<Name> {
  ref: Name;
}

/** The term of a function over other terms. */
export interface Call<R, Args> {
  rule: R;
  args: Args;
}

/** The term of an aggregate: its inside reads rows, and its outside reads groups. */
export interface Aggregated<Inner> {
  aggregated: Inner;
}

/** The term of a function over a window. */
export interface Windowed<Inner> {
  windowed: Inner;
}

/** A number literal, which is a double unless a rule lets it follow its neighbour. */
export type Flexible = "#whole" | "#fraction" | "#number";

/** A type with any number literal settled as a double. */
export type Settled<T> = T extends Flexible ? "double" : T;

/**
 * A function's compile-time signature. `Resolve` fills in `operands`, and `result` reads them through `this`,
 * so each rule can stand beside its function.
 */
export interface Rule<Name extends string = string, Accepts extends readonly string[] = readonly string[]> {
  name: Name;
  /** The families that each argument may have. */
  accepts: Accepts;
  operands: unknown;
  result: unknown;
}

/** The type of a rule's argument `I`. */
export type Arg<R extends Rule, I extends number> = Settled<RawArg<R, I>>;

/** The type of a rule's argument `I`, with a number literal still flexible. */
export type RawArg<R extends Rule, I extends number> = R["operands"] extends readonly unknown[]
  ? R["operands"][I]
  : never;

/** The rule of a function with a fixed result type. */
export interface Returns<Name extends string, Accepts extends readonly string[], Result> extends Rule<
  Name,
  Accepts
> {
  result: Result;
}

/** The rule of a function whose result is NULL only where an argument is. */
export interface Maps<Name extends string, Accepts extends readonly string[], Result> extends Rule<
  Name,
  Accepts
> {
  result: NullLike<Result, RawArg<this, number>>;
}

/**
 * The type of term `T` in schema `S`, or an `Invalid`. `Keys` are the terms that may be read
 * outside an aggregate (`unknown` for all). `Place` names where aggregates are refused (`""` if they are not).
 */
export type Resolve<S, T, Keys, Place extends string> = T extends string
  ? T
  : T extends Ref<infer Name extends string>
    ? Lookup<S, Name, Keys>
    : T extends Call<infer R extends Rule, infer Args>
      ? Apply<R, ResolveEach<S, Args, [T] extends [Keys] ? unknown : Keys, Place>>
      : T extends Aggregated<infer Inner>
        ? Place extends ""
          ? Resolve<S, Inner, unknown, "another aggregate">
          : Invalid<`an aggregate cannot be used inside ${Place}`>
        : T extends Windowed<infer Inner>
          ? Place extends "another aggregate" | "groupBy()"
            ? Invalid<`a window function cannot be used inside ${Place}`>
            : Resolve<S, Inner, Keys, Place>
          : T extends Invalid<string>
            ? T
            : string;

type ResolveEach<S, Terms, Keys, Place extends string> = {
  [I in keyof Terms]: Resolve<S, Terms[I], Keys, Place>;
};

type Lookup<S, Name extends string, Keys> = string extends Name
  ? string
  : Name extends keyof S
    ? Ref<Name> extends Keys
      ? string extends S[Name]
        ? string
        : S[Name]
      : Invalid<`column '${Name}' is not grouped: put it in groupBy() or inside an aggregate`>
    : Invalid<`no column named '${Name}'`>;

type Apply<R extends Rule, Types> = Types extends readonly unknown[]
  ? [Faults<R, Types>] extends [never]
    ? (R & { operands: Types })["result"]
    : Faults<R, Types>
  : never;

type Faults<R extends Rule, Types extends readonly unknown[]> = {
  [I in keyof Types]: Fault<
    R["name"],
    Types[I],
    I extends keyof R["accepts"] ? R["accepts"][I] : R["accepts"][number]
  >;
}[number];

type Fault<Name extends string, T, Accepted> = T extends string
  ? string extends T
    ? never
    : Family<Settled<T>> extends Accepted | "void"
      ? never
      : [T, Accepted] extends ["#whole" | "#number", unknown]
        ? "int" extends Accepted
          ? never
          : Invalid<`${Name} cannot take a number`>
        : Invalid<`${Name} cannot take ${Described<Family<Settled<T>>>}${CastHint<Family<T>>}`>
  : T;

/** A type with its article, for a message. */
export type Described<T> = T extends `${"a" | "i"}${string}` ? `an ${T}` : `a ${T & string}`;

type CastHint<T> = T extends "string" ? ": convert it first with .cast(...)" : "";

/** Whatever carries a term and a result name. Both exist only at compile time. */
export interface Typed<T = unknown, N extends string = string> {
  readonly "~term": T;
  readonly "~name": N;
}

/** A function's column argument: an expression, or a bare string that names a column. */
export type ColumnInput = string | Typed;

/** The term of a `ColumnInput`. */
export type TermOf<A> = A extends string ? Ref<A> : A extends Typed<infer T> ? T : never;

/** The terms of a list of `ColumnInput`s. */
export type TermsOf<A> = { -readonly [I in keyof A]: TermOf<A[I]> };

/** A JavaScript value that can stand as a literal. */
export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | Decimal
  | YearMonthInterval
  | DayTimeInterval
  | readonly Literal[];

/** An operator's operand: an expression, or a literal. A bare string is text here. */
export type Operand = Literal | Typed;

/** The term of an `Operand`. */
export type OperandTerm<A> = [A] extends [Typed<infer T>]
  ? T
  : [A] extends [number]
    ? NumberTerm<A>
    : InferredType<A>;

/** The terms of a list of `Operand`s. */
export type OperandTerms<A> = { -readonly [I in keyof A]: OperandTerm<A[I]> };

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type HasDigits<Text, Count extends 0[]> = Count extends [0, ...infer Fewer extends 0[]]
  ? Text extends `${Digit | "-"}${infer Rest}`
    ? HasDigits<Rest, Fewer>
    : false
  : true;

/** Only a whole number of under ten digits is sure to be an `int`. */
type NumberTerm<N extends number> = number extends N
  ? "#number"
  : `${N}` extends `${bigint}`
    ? HasDigits<`${N}`, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]> extends true
      ? "#number"
      : "#whole"
    : "#fraction";

/** How an argument appears in the name of a result. */
export type NameOf<A> = A extends infer Plain extends string | number | bigint | boolean
  ? `${Plain}`
  : A extends Typed<unknown, infer N>
    ? N
    : A extends null
      ? "NULL"
      : string;

/** How a list of arguments appears in the name of a result. */
export type NamesOf<A> = A extends readonly []
  ? ""
  : A extends readonly [infer Only]
    ? NameOf<Only>
    : A extends readonly [infer First, ...infer Rest]
      ? `${NameOf<First>}, ${NamesOf<Rest>}`
      : string;
