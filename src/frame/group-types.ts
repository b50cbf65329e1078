// The types of the results of `GroupedFrame` and `PivotedFrame`.
import type { OrNull, Schema } from "../types/schema.js";
import type { Results } from "./selection-types.js";

/** The same columns, all of which may be NULL. */
export type Nullable<S> = { [K in keyof S]: OrNull<S[K]> };

/** Whether some arguments stand for exactly one result. */
export type IsSingle<A, Names = keyof Results<Schema, A>, All = Names> = Names extends unknown
  ? [All] extends [Names]
    ? true
    : false
  : never;

/** The columns that a pivot makes of its values and its aggregates. */
export type Cells<Names extends string, Measures, Single> = string extends Names
  ? Schema
  : Single extends true
    ? { [Name in Names]: OrNull<Measures[keyof Measures]> }
    : { [K in keyof Measures & string as `${Names}_${K}`]: OrNull<Measures[K]> };
