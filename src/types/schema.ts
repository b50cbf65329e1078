// Schemas as the compiler sees them. A type is the same string as at run time, with two exceptions:
// a computed decimal is plain "decimal", and a type that is known only at run time is `string`.
import type { Decimal } from "decimal.js";
import type { SimpleKind } from "./data-type.js";
import type { DayTimeInterval, YearMonthInterval } from "./intervals.js";

/**
 * A type as a schema spells it, such as `"int"` or `"decimal(9,2)"`. A trailing `?` allows NULL.
 *
 * @example
 * ```ts
 * const type: TypeName = "array<string>?";
 * ```
 */
export type TypeName = SimpleKind | `${SimpleKind}?` | (string & {});

/**
 * Column names and their types.
 *
 * @example
 * ```ts
 * const schema = { name: "string", salary: "int?" } as const satisfies Schema;
 * ```
 */
export type Schema = { readonly [column: string]: TypeName };

/** Spells an object type out, so that hovers show columns rather than aliases. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

/** `Base` with the columns of `Changes` added or replaced. */
export type Override<Base, Changes> = Flat<
  { [K in keyof Base as K extends keyof Known<Changes> ? never : K]: Base[K] } & {
    -readonly [K in keyof Changes]: Changes[K];
  }
>;

/** The columns that are named outright, without the index signature of an open schema. */
export type Known<S> = { [K in keyof S as string extends K ? never : K]: S[K] };

/** A type without its `?`. */
export type NotNull<T> = T extends `${infer Base}?` ? Base : T;

/** A type with a `?`. */
export type OrNull<T> = string extends T ? string : T extends string ? `${NotNull<T>}?` : T;

/** `T`, with a `?` if any of `Sources` may be NULL. */
export type NullLike<T, Sources> = string extends Sources
  ? OrNull<T>
  : [Extract<Sources, `${string}?`>] extends [never]
    ? T
    : OrNull<T>;

/** A type without its `?` or its parameters. */
export type Family<T> = T extends `${infer Name extends "array" | "struct" | "map"}<${string}`
  ? Name
  : T extends `decimal${string}`
    ? "decimal"
    : NotNull<T>;

export type Integral = "tinyint" | "smallint" | "int" | "bigint";
export type Numeric = Integral | "float" | "double" | "decimal";
export type Datetime = "date" | "timestamp" | "timestamp_ntz";
export type Interval = "interval year to month" | "interval day to second";
export type Orderable = Numeric | Datetime | Interval | "boolean" | "string" | "binary" | "array" | "struct";

interface SimpleValues<Big> {
  void: never;
  boolean: boolean;
  string: string;
  binary: Uint8Array;
  tinyint: number;
  smallint: number;
  int: number;
  bigint: Big;
  float: number;
  double: number;
  date: Date;
  timestamp: Date;
  timestamp_ntz: Date;
  "interval year to month": YearMonthInterval;
  "interval day to second": DayTimeInterval;
}

/** The JavaScript value of a type. `Big` is what a `bigint` becomes. */
export type ValueOf<T, Big = number> = T extends keyof SimpleValues<Big>
  ? SimpleValues<Big>[T]
  : T extends `${infer Base}?`
    ? ValueOf<Base, Big> | null
    : T extends `decimal${string}`
      ? Decimal
      : T extends `array<${infer Element}>`
        ? ValueOf<Trim<Element>, Big>[]
        : T extends `map<${infer Pair}>`
          ? Map<ValueOf<SplitList<Pair>[0], Big>, ValueOf<SplitList<Pair>[1], Big>>
          : T extends `struct<${infer Members}>`
            ? Row<MembersOf<Members>, Big>
            : unknown;

/**
 * The object that `toArray()` gives for each row of a schema.
 *
 * @example
 * ```ts
 * const row: Row<{ name: "string"; salary: "int?" }> = { name: "Bo", salary: null };
 * ```
 */
export type Row<S, Big = number> = { -readonly [K in keyof S]: ValueOf<S[K], Big> } & {};

/** The schema of the text between a struct's angle brackets. */
export type MembersOf<Text> = {
  [
    M in SplitList<Text>[number] as M extends `${infer Name}:${string}` ? Unquote<Trim<Name>> : never
  ]: M extends `${string}:${infer T}` ? Trim<T> : never;
};

type Trim<T> = T extends ` ${infer Rest}` ? Trim<Rest> : T;
type Unquote<T> = T extends `\`${infer Name}\`` ? Name : T;

/** Splits at the commas that lie outside all brackets. */
export type SplitList<
  Text,
  Pending extends string = "",
  Done extends string[] = [],
> = Text extends `${infer Head},${infer Tail}`
  ? IsBalanced<`${Pending}${Head}`> extends true
    ? SplitList<Tail, "", [...Done, Trim<`${Pending}${Head}`>]>
    : SplitList<Tail, `${Pending}${Head},`, Done>
  : [...Done, Trim<`${Pending}${Text & string}`>];

type Count<Text, Mark extends string, Seen extends 0[] = []> = Text extends `${string}${Mark}${infer Rest}`
  ? Count<Rest, Mark, [...Seen, 0]>
  : Seen["length"];

type IsBalanced<Text> = [Count<Text, "<">, Count<Text, "(">] extends [Count<Text, ">">, Count<Text, ")">]
  ? true
  : false;
