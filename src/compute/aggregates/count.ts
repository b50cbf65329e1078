import type { Bound } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { onlyIds } from "../../kernels/vectors/masks.js";
import type { AnyVector, Vector } from "../../kernels/vectors/vector.js";
import { BIGINT } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { type AggregateImplementation, RecordAccumulator } from "./accumulator.js";

/** Counts rows. Given a boolean input, only those where it is true. */
export class Counts extends RecordAccumulator {
  constructor(query: Query) {
    super(query, 8);
  }

  update([condition]: readonly AnyVector[], groups: Address, length: number): void {
    const counted = condition
      ? onlyIds(this.query.workspace, groups, this.query.flat(condition).values, length)
      : groups;
    this.query.kernels.updateCounts({ states: this.states.address, groups: counted, count: length });
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    this.query.kernels.combineCounters({
      states: this.states.address,
      stateBytes: this.states.width,
      source,
      from,
      into,
      count,
    });
  }

  /** Each group's count. */
  counts(): Vector {
    return this.word(0, BIGINT);
  }
}

/** `count` and `count_if`. */
export const counts: Record<string, AggregateImplementation> = {
  count({ call, use }) {
    const mayMatter = (arg: Bound): boolean =>
      arg.type.nullable || (arg.kind !== "literal" && arg.kind !== "field");
    const rows = use(Counts, [], { required: call.args.filter(mayMatter) });
    return () => rows.counts();
  },
  count_if({ call, use }) {
    const rows = use(Counts, call.args);
    return () => rows.counts();
  },
};
