// The compile-time twin of inference: which type a JavaScript value, or a column of them, is given.
import type { Decimal } from "decimal.js";
import type { DayTimeInterval, YearMonthInterval } from "./intervals.js";
import type { Flat, OrNull } from "./schema.js";

/** The type that values of `V` are given. `Depth` stops the descent into a recursive type. */
export type InferredType<V, Depth extends 0[] = []> = unknown extends V
  ? string
  : [NonNullable<V>] extends [never]
    ? "void?"
    : [V] extends [NonNullable<V>]
      ? PresentType<V, Depth>
      : OrNull<PresentType<NonNullable<V>, Depth>>;

type PresentType<V, Depth extends 0[]> = V extends boolean
  ? "boolean"
  : V extends number
    ? "double"
    : V extends string
      ? "string"
      : V extends bigint
        ? "bigint"
        : V extends Date
          ? "timestamp"
          : V extends Uint8Array
            ? "binary"
            : V extends Decimal
              ? "decimal"
              : Depth["length"] extends 4
                ? string
                : ObjectType<V, [...Depth, 0]>;

type ObjectType<V, Depth extends 0[]> = V extends readonly (infer Element)[]
  ? `array<${InferredType<Element, Depth>}>`
  : V extends ReadonlyMap<infer Key, infer Value>
    ? `map<${InferredType<Key, Depth>},${InferredType<Value, Depth>}>`
    : [V, "toJSON"] extends [DayTimeInterval, keyof V]
      ? "interval day to second"
      : [V, "toString"] extends [YearMonthInterval, keyof V]
        ? "interval year to month"
        : StructOf<{ [K in keyof V]-?: InferredType<V[K], Depth> }>;

/** The struct type with a schema's members. The compiler does not keep their order. */
export type StructOf<S> = string extends keyof S
  ? string
  : [Extract<keyof S, `${string}${"," | ":" | "<" | ">" | "(" | ")"}${string}`>] extends [never]
    ? `struct<${MemberList<S, keyof S & string>}>`
    : string;

type MemberList<S, Names, Done extends string = ""> = [Names] extends [never]
  ? Done
  : OneOf<Names> extends infer Name extends keyof S & string
    ? MemberList<S, Exclude<Names, Name>, `${Name}:${S[Name] & string}${Done extends "" ? "" : ","}${Done}`>
    : never;

/** One member of a union: inference from overloads picks the last. */
export type OneOf<Union> = (Union extends unknown ? (overload: () => Union) => void : never) extends (
  all: infer Overloads,
) => void
  ? Overloads extends () => infer Last
    ? Last
    : never
  : never;

type KeysOfAny<R> = R extends unknown ? keyof R : never;
type ValueIn<R, K> = R extends unknown ? (K extends keyof R ? R[K] : undefined) : never;

/** The schema of rows of type `R`. A key that some rows lack is nullable. */
export type RowsSchema<R> = [R] extends [never]
  ? { [column: string]: string }
  : [KeysOfAny<R>] extends [never]
    ? { [column: string]: string }
    : Flat<{ [K in KeysOfAny<R> & (string | number) as `${K}`]: InferredType<ValueIn<R, K>> }>;

interface TypedArrayTypes {
  Int8Array: "tinyint";
  Uint8Array: "smallint";
  Uint8ClampedArray: "smallint";
  Int16Array: "smallint";
  Uint16Array: "int";
  Int32Array: "int";
  Uint32Array: "bigint";
  BigInt64Array: "bigint";
  BigUint64Array: "bigint";
  Float32Array: "float";
  Float64Array: "double";
}

/** The schema of an object of arrays, typed arrays and Arrow vectors. */
export type ColumnsSchema<C> = {
  -readonly [K in keyof C]: C[K] extends readonly (infer V)[]
    ? InferredType<V>
    : C[K] extends { readonly [Symbol.toStringTag]: infer Tag extends keyof TypedArrayTypes }
      ? TypedArrayTypes[Tag]
      : string;
} & {};
