// Compile-time rules that several families of aggregates share.
import type { Arg, Rule } from "../../expr/terms.js";
import type { OrNull } from "../../types/schema.js";

/** The rule of an aggregate that gives one of the values of its first argument, or NULL. */
export interface Picks<Name extends string, Accepts extends readonly string[]> extends Rule<Name, Accepts> {
  result: OrNull<Arg<this, 0>>;
}
