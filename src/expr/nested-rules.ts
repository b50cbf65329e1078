// The compile-time rules for reading inside arrays, maps and structs.
import type { MembersOf, NotNull, NullLike, Orderable, OrNull, SplitList } from "../types/schema.js";
import type { Arg, Invalid, Rule } from "./terms.js";

/** The element type of an array type. */
export type ElementOf<T> = NotNull<T> extends `array<${infer Element}>` ? Element : string;

/** An array type, unless its element is unknown or wrong. */
export type ArrayOfType<Element> = string extends Element
  ? string
  : Element extends string
    ? `array<${Element}>`
    : Element;

type IsText<T> = NotNull<T> extends "string" ? true : false;

type ValueAt<Pair extends string[], Key> = string extends Key
  ? OrNull<Pair[1]>
  : NotNull<Key> extends "void"
    ? OrNull<Pair[1]>
    : IsText<Key> extends IsText<Pair[0]>
      ? OrNull<Pair[1]>
      : Invalid<`the keys of this map are ${Pair[0]}`>;

/** `getItem` and `elementAt`. */
export interface ItemRule<Name extends string> extends Rule<Name, ["array" | "map", Orderable]> {
  result: NotNull<Arg<this, 0>> extends `map<${infer Pair}>`
    ? ValueAt<SplitList<Pair>, Arg<this, 1>>
    : OrNull<ElementOf<Arg<this, 0>>>;
}

type FieldOf<T, Name extends string> = string extends T | Name
  ? string
  : NotNull<T> extends `struct<${infer Members}>`
    ? Name extends keyof MembersOf<Members>
      ? NullLike<MembersOf<Members>[Name], T>
      : Invalid<`no field named '${Name}'`>
    : Invalid<"getField needs a struct or an array of structs">;

type NullAs<Result, Source> = string extends Result ? string : NullLike<Result, Source>;

/** `getField`. */
export interface FieldRule<Name extends string> extends Rule<"getField", ["struct" | "array"]> {
  result: Arg<this, 0> extends `array<${string}`
    ? NullAs<ArrayOfType<FieldOf<ElementOf<Arg<this, 0>>, Name>>, Arg<this, 0>>
    : FieldOf<Arg<this, 0>, Name>;
}
