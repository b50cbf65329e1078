// Compile-time rules that several families of aggregates share.
import type { Arg, Returns, Rule } from "../../expr/terms.js";
import type { Interval, Numeric, OrNull } from "../../types/schema.js";

/** The rule of an aggregate that gives one of the values of its first argument, or NULL. */
export interface Picks<Name extends string, Accepts extends readonly string[]> extends Rule<Name, Accepts> {
  result: OrNull<Arg<this, 0>>;
}

/** The type of a mean, given the family of its values. */
export type MeanType<T> = string extends T ? string : T extends "decimal" | Interval ? `${T}?` : "double?";

/** The rule of a statistic of numbers. */
export type Measures<Name extends string> = Returns<Name, Numeric[], "double?">;
