import { constantValue } from "../../expr/bound.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { type AnyVector, newVector, sequence, type Vector } from "../../kernels/vectors/vector.js";
import { BINARY, type DataType, DOUBLE } from "../../types/data-type.js";
import type { Accumulator, AggregateImplementation } from "../aggregates/accumulator.js";
import { OrderStatistics } from "../aggregates/order-statistics.js";
import { atFractions, toDoubles, withoutDecimals } from "../aggregates/percentile-results.js";
import { listsAsColumn, listsOfColumn } from "../aggregates/state-lists.js";
import type { Query } from "../query.js";
import { COUNTS_BYTES } from "../row-order.js";

/** Values are buffered until there are this many, and as many as there are samples to merge them with. */
const BUFFER_ROWS = 1 << 19;
const SAMPLE_BYTES = 24;

/** A Greenwald-Khanna summary for each group, behind one buffer for all of them. */
class QuantileSummaries implements Accumulator {
  /** The values that are still in the buffer, and the samples. */
  readonly stateTypes = [BINARY, BINARY];
  private buffer: OrderStatistics;
  private samples: Growable;
  /** Where each group's samples start, and where the last one's end. */
  private offsets: Growable;
  private groupCount = 0;

  constructor(
    private readonly query: Query,
    _: readonly DataType[],
    private readonly error: number,
  ) {
    this.buffer = new OrderStatistics(query, [DOUBLE]);
    this.samples = new Growable(query.workspace, SAMPLE_BYTES);
    this.offsets = new Growable(query.workspace, 4);
    this.offsets.resize(1);
  }

  resize(groupCount: number): void {
    const { offsets } = this;
    offsets.resize(groupCount + 1);
    this.query.workspace
      .view(Int32Array, offsets.address, offsets.length)
      .fill(this.samples.length, this.groupCount + 1);
    this.buffer.resize((this.groupCount = groupCount));
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    this.buffer.update([toDoubles(this.query, input)], groups, length);
    this.flushIfFull();
  }

  merge(source: this, into: Address): void {
    const { workspace, kernels } = this.query;
    this.buffer.merge(source.buffer, into);
    // The first of these is the spare that takes the groups which go nowhere.
    const sources = workspace.filled(this.groupCount + 1, 4, 0xff) + 4;
    kernels.scatter({
      width: 4,
      values: sequence(workspace, source.groupCount),
      rows: into,
      count: source.groupCount,
      out: sources,
    });
    if (source.samples.length > 0)
      this.absorb(source.samples.address, source.samples.length, source.offsets.address, sources);
    this.flushIfFull();
  }

  saveState(): AnyVector[] {
    // Few values stay as they are, so that an input which fits in one buffer is summarised at once.
    if (this.samples.length > 0 && this.buffer.ordinals.length > 0) this.flush(0);
    const samples = { items: this.samples.address, offsets: this.offsets.address };
    return [this.buffer.toColumn(), listsAsColumn(this.query, samples, SAMPLE_BYTES, this.groupCount)];
  }

  mergeState([values, samples]: readonly AnyVector[], into: Address, length: number): void {
    const { workspace } = this.query;
    this.buffer.addColumn(values, into);
    const { items, offsets, count } = listsOfColumn(this.query, samples, SAMPLE_BYTES, into);
    const groups = storeInt32s(workspace, into, count > 0 ? length : 0);
    // One pass gives a group one more summary at most.
    for (let row = 0; row < groups.length;) {
      const sources = new Int32Array(this.groupCount).fill(-1);
      for (; row < groups.length && sources[groups[row]] < 0; row++) sources[groups[row]] = row;
      workspace.scratch.scoped(() => this.absorb(items, count, offsets, workspace.copyIn(sources)));
    }
    this.flushIfFull();
  }

  read(fraction: number): Vector {
    const { workspace, kernels } = this.query;
    // An input that fits in one buffer is summarised just as Spark does it, and so gets Spark's very answer.
    if (this.buffer.ordinals.length > 0) this.flush(this.samples.length === 0 ? this.error : 0);
    const result = newVector(workspace, DOUBLE, this.groupCount, workspace.scratch.take(this.groupCount, 1));
    kernels.querySummaries({
      samples: this.samples.address,
      offsets: this.offsets.address,
      groupCount: this.groupCount,
      fraction,
      error: this.error,
      out: result.values,
      validity: result.validity,
    });
    return result;
  }

  private flushIfFull(): void {
    if (this.buffer.ordinals.length >= Math.max(BUFFER_ROWS, this.samples.length, this.groupCount))
      this.flush(0);
  }

  private flush(slack: number): void {
    const { query, buffer, groupCount } = this;
    const { scratch } = query.workspace;
    scratch.scoped(() => {
      const offsets = buffer.bucket();
      const { address, length } = buffer.ordinals;
      const [rows, spare, fresh] = [4, 12, SAMPLE_BYTES].map((width) => scratch.take(length, width));
      query.kernels.sampleOrdinals({
        ordinals: address,
        offsets,
        groupCount,
        error: slack,
        rows,
        spare,
        counts: scratch.take(COUNTS_BYTES, 1),
        samples: fresh,
      });
      this.absorb(fresh, length, offsets, sequence(query.workspace, groupCount));
    });
    buffer.free();
    this.buffer = new OrderStatistics(query, [DOUBLE]);
    this.buffer.resize(groupCount);
  }

  private absorb(others: Address, count: number, otherOffsets: Address, sources: Address): void {
    const { query, samples, offsets, groupCount } = this;
    [this.samples, this.offsets] = [SAMPLE_BYTES, 4].map((width) => new Growable(query.workspace, width));
    this.samples.reserve(samples.length + count);
    this.offsets.resize(groupCount + 1);
    this.samples.length = query.kernels.mergeSummaries({
      samples: samples.address,
      offsets: offsets.address,
      others,
      otherOffsets,
      sources,
      groupCount,
      error: this.error,
      out: this.samples.address,
      outOffsets: this.offsets.address,
    });
    samples.free();
    offsets.free();
  }
}

/** `percentile_approx`. */
export const approximatePercentile: AggregateImplementation = ({ query, call, use }) => {
  const [value, fractions, accuracy] = call.args;
  const summaries = use(QuantileSummaries, [withoutDecimals(value)], {
    options: 1 / Number(constantValue(accuracy)),
  });
  return () =>
    atFractions(query, call.type, constantValue(fractions), (fraction) => summaries.read(fraction));
};
