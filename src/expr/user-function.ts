import type { DataType } from "../types/data-type.js";

/** The four steps of a user-defined aggregate, with its state and values as the engine sees them. */
export interface AggregateSteps<State = unknown, Values extends unknown[] = unknown[], Result = unknown> {
  /** The state of a group with no rows. Return a new one each time. */
  init(): State;
  /** The state after one more row. It may change `state` and return it. */
  update(state: State, ...values: Values): State;
  /** The state of the rows of `earlier` followed by those of `later`. It may change `earlier` and return it. */
  merge(earlier: State, later: State): State;
  /** A group's result. */
  finish(state: State): Result;
}

let lastId = 0;

/** A caller's own code, carried by the node that calls it. It is in no catalog, so it is freed with the node. */
export class UserFunction<Code = unknown> {
  /** Tells two functions of one name apart. */
  readonly id: number = ++lastId;

  constructor(
    readonly code: Code,
    /** The declared type of the result. */
    readonly type: DataType,
    /** Whether it is given `bigint` values as `bigint`s. */
    readonly bigint: boolean,
  ) {}
}
