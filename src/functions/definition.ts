import type { Bound, BoundCall } from "../expr/bound.js";
import type { SortKey } from "../expr/nodes.js";
import type { DataType } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import type { Scalar } from "../types/scalar.js";

/** The types that a parameter takes. */
export interface Accepts {
  /** For messages and the manual, such as "a number". */
  readonly description: string;
  /** The type that an argument is cast to, or undefined if it is refused. */
  coerce(type: DataType): DataType | undefined;
}

/** One parameter of a function. */
export interface Parameter {
  readonly name: string;
  readonly accepts: Accepts;
  readonly optional?: boolean;
  /** Takes any number of further arguments. Only the last parameter may. */
  readonly repeated?: boolean;
  /** Must be the same for every row. Analysis turns it into a literal. */
  readonly constant?: boolean;
}

/** What analysis needs from the layers built on it. */
export interface Analysis {
  readonly settings: Settings;
  /** Computes an expression that reads no column. */
  evaluate(constant: Bound): Scalar;
}

/** A call being analysed, with each argument already cast as its parameter asks. */
export interface CallSite {
  /** The name that it was called by, which may be an alias. */
  readonly name: string;
  readonly args: readonly Bound[];
  readonly orderBy: readonly SortKey<Bound>[];
  readonly settings: Settings;
}

interface Signature {
  /** Spark's name for it, in lower case. */
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly parameters: readonly Parameter[];
  /** Whether it measures between its first two arguments, so that a `Date` is read as the date or wall clock beside it. */
  readonly comparesTimes?: boolean;
  /** Casts and checks the arguments where they depend on each other or on their values. */
  prepare?(call: CallSite): readonly Bound[];
  returns(call: CallSite): DataType;
}

/** A function of one row. */
export interface ScalarDefinition extends Signature {
  readonly kind: "scalar";
  /** Unless this is set, a NULL argument gives NULL, and analysis adds that to the result type. */
  readonly seesNulls?: boolean;
  /**
   * Whether it never raises an error, so that the optimizer may run it on rows that a filter would drop. A function
   * says so of one call, by its types and constants.
   */
  readonly infallible?: boolean | ((call: BoundCall) => boolean);
  /** Whether only the first argument is computed for every row. */
  readonly lazy?: boolean;
}

/** A function of a group of rows. */
export interface AggregateDefinition extends Signature {
  readonly kind: "aggregate";
  /** Present if it takes `WITHIN GROUP`. `accepts` is for the first key. */
  readonly withinGroup?: { readonly required: boolean; readonly accepts: Accepts };
  /** Whether it tells of the grouping itself and reads no rows. Planning computes it. */
  readonly describesGroup?: boolean;
  /** What `DISTINCT` does: it is not allowed, it cannot change the answer, or it always applies. */
  readonly distinct?: "refused" | "ignored" | "implied";
}

/** A function that is only a way of writing others, and so needs no implementation. */
export interface MacroDefinition extends Omit<Signature, "returns"> {
  readonly kind: "macro";
  /** What the call stands for. `call` makes a call of another scalar function. */
  expand(site: CallSite, call: (name: string, ...args: Bound[]) => Bound): Bound;
}

/** A function that has a value only over an ordered window. */
export interface WindowDefinition extends Signature {
  readonly kind: "window";
  /** Whether it reads a frame, rather than its whole partition. */
  readonly framed?: boolean;
}

/** All that analysis knows of a function. How it is computed belongs to `exec/`. */
export type FunctionDefinition = ScalarDefinition | MacroDefinition | AggregateDefinition | WindowDefinition;
