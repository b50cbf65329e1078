import type { Bound, BoundAggregate } from "../../expr/bound.js";

/** Where an aggregate stands. */
export interface Site {
  readonly ansi: boolean;
  readonly isWindow: boolean;
  /** Applies a plain aggregate to the group, or to the window's frame. */
  readonly over: (call: BoundAggregate) => Bound;
  /** A number that rises with the rows' order, if they have one. `neededBy` names a function that must have it. */
  readonly position: (neededBy?: string) => Bound | undefined;
}
