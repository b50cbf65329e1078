// The contract between grouping and the aggregates.
import type { Chunk } from "../../arrow/chunk.js";
import type { Bound, BoundAggregate } from "../../expr/bound.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, newVector, sequence, type Vector } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";

/**
 * The state of one computation, for all groups at once. Groups are dense Int32 ids.
 * A row that is filtered out or NULL arrives with the id -1, so no accumulator handles a mask.
 */
export interface Accumulator {
  /** Makes room for that many groups in all. New ones are empty. */
  resize(groupCount: number): void;
  /** Says that there will be about that many groups, and `growth` times the rows so far. */
  expect?(groupCount: number, growth: number): void;
  /** Adds rows, in order. */
  update(inputs: readonly AnyVector[], groups: Address, length: number): void;
  /** Adds each group `g` of `source` to group `into[g]`, as if its rows came after those that are here. No two go to one. */
  merge(source: this, into: Address): void;
  /** Whether `merge` may send several groups to one, in any order. Subtotals are then added up from finer groups. */
  readonly ignoresOrder?: boolean;
  /** The state as plain data. With this, threads take ranges of rows; without it, they divide the keys. */
  save?(): unknown;
  /** Takes a saved state in place of its own, which is empty and has as many groups. */
  restore?(saved: unknown): void;
}

/** A class of accumulator. Its options are plain data. */
export type AccumulatorClass<A extends Accumulator, Options> = new (
  query: Query,
  inputTypes: readonly DataType[],
  options: Options,
) => A;

/** What an aggregate is given when it is compiled. */
export interface AggregateSite {
  readonly query: Query;
  readonly call: BoundAggregate;
  /**
   * The accumulator of a class over some inputs, under the call's filter. Calls that ask for the same one share it.
   * It skips the rows where one of `required` is NULL: by default, any input.
   */
  use<A extends Accumulator, Options = undefined>(
    Class: AccumulatorClass<A, Options>,
    inputs: readonly Bound[],
    settings?: { readonly options?: Options; readonly required?: readonly Bound[] },
  ): A;
}

/** How one aggregate is computed: it asks for accumulators, and returns the step that reads each group's result. */
export type AggregateImplementation = (site: AggregateSite) => () => AnyVector | Chunk;

/** A guess at the number of groups is not acted on for larger records, such as sketches. */
const MOST_RESERVED_BYTES = 16;

/** An accumulator whose state is a record of fixed size for each group, all zero when empty. */
export abstract class RecordAccumulator implements Accumulator {
  readonly ignoresOrder = true;
  protected states: Growable;

  constructor(
    protected readonly query: Query,
    stateBytes: number,
  ) {
    this.states = new Growable(query.workspace, stateBytes);
  }

  abstract update(inputs: readonly AnyVector[], groups: Address, length: number): void;

  /** Adds group `from[i]` of `source` to group `into[i]`, for each `i` in order. `source` may be this very one. */
  abstract combine(source: this, from: Address, into: Address, count: number): void;

  resize(groupCount: number): void {
    this.states.resize(groupCount);
  }

  expect(groupCount: number): void {
    if (this.states.width <= MOST_RESERVED_BYTES) this.states.reserve(groupCount);
  }

  merge(source: this, into: Address): void {
    this.combine(source, sequence(this.query.workspace, source.states.length), into, source.states.length);
  }

  save(): unknown {
    return this.query.workspace.bytes.slice(this.states.address, this.states.end);
  }

  restore(saved: unknown): void {
    this.query.workspace.bytes.set(saved as Uint8Array, this.states.address);
  }

  /** One 8-byte word of every group's record. */
  protected word(index: number, type: DataType): Vector {
    const { address, width, length } = this.states;
    const vector = newVector(this.query.workspace, type, length);
    this.query.kernels.copyWords(address + 8 * index, width, length, vector.values, 8);
    return vector;
  }
}
