// The contract between grouping and the aggregates.
import type { Chunk } from "../../arrow/layout/chunk.js";
import type { Bound, BoundAggregate } from "../../expr/bound.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, newVector, sequence, type Vector } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { recordsAsColumn, recordsOfColumn, recordType } from "./state-lists.js";

/**
 * The state of one computation, for all groups at once. Groups are dense Int32 ids.
 * A row that is filtered out or NULL arrives with the id -1, so no accumulator handles a mask.
 */
export interface Accumulator {
  /** Makes room for that many groups in all. New ones are empty. */
  resize(groupCount: number): void;
  /** Says that there will be about that many rows in all. */
  expectRows?(rows: number): void;
  /** Adds rows, in order. */
  update(inputs: readonly AnyVector[], groups: Address, length: number): void;
  /** Adds each group `g` of `source` to group `into[g]`, as if its rows came after those that are here. No two go to one. */
  merge(source: this, into: Address): void;
  /** The types of the columns of its state. Without them, all of a group's rows must come to one accumulator. */
  readonly stateTypes?: readonly DataType[];
  /** Those columns, with a row for each group. Nothing can be added afterwards. */
  saveState?(): AnyVector[];
  /** Adds each row of such columns to the group that it has in `into`, in order, as if the rows behind it came next. */
  mergeState?(state: readonly AnyVector[], into: Address, length: number): void;
}

/** A class of accumulator. Its options are plain data. */
export interface AccumulatorClass<A extends Accumulator = Accumulator, Options = never> {
  new (query: Query, inputTypes: readonly DataType[], options: Options): A;
  readonly prototype: A;
  /** Whether `merge` may send several groups to one, in any order. Subtotals are then added up from finer groups. */
  readonly ignoresOrder?: boolean;
  /** Whether its state grows with the rows, and not only with the groups. */
  readonly keepsRows?: boolean;
}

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

/** An accumulator whose state is a record of fixed size for each group, all zero when empty. */
export abstract class RecordAccumulator implements Accumulator {
  static readonly ignoresOrder = true;
  readonly stateTypes: readonly DataType[];
  protected states: Growable;

  constructor(
    protected readonly query: Query,
    stateBytes: number,
  ) {
    this.states = new Growable(query.workspace, stateBytes);
    this.stateTypes = [recordType(stateBytes)];
  }

  abstract update(inputs: readonly AnyVector[], groups: Address, length: number): void;

  /** Adds record `from[i]` of those at `source` to group `into[i]`, for each `i` in order. */
  protected abstract combine(source: Address, from: Address, into: Address, count: number): void;

  /** Adds group `from[i]` to group `into[i]`, for each `i` in order. */
  combineGroups(from: Address, into: Address, count: number): void {
    this.combine(this.states.address, from, into, count);
  }

  resize(groupCount: number): void {
    this.states.resize(groupCount);
  }

  merge({ states }: this, into: Address): void {
    this.combine(states.address, sequence(this.query.workspace, states.length), into, states.length);
  }

  saveState(): AnyVector[] {
    return [recordsAsColumn(this.query, this.states)];
  }

  mergeState([state]: readonly AnyVector[], into: Address, length: number): void {
    const { query, states } = this;
    this.combine(
      recordsOfColumn(query, state, states.width),
      sequence(query.workspace, length),
      into,
      length,
    );
  }

  /** One 8-byte word of every group's record. */
  protected word(index: number, type: DataType): Vector {
    const { address, width, length } = this.states;
    const vector = newVector(this.query.workspace, type, length);
    this.query.kernels.copyWords({
      source: address + 8 * index,
      sourceStride: width,
      count: length,
      out: vector.values,
      outStride: 8,
    });
    return vector;
  }
}
