import { castTo } from "../../expr/bound.js";
import { BitOperator, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, newVector, type Vector, zeroVector } from "../../kernels/vectors/vector.js";
import { BIGINT, type DataType, INTEGER_BITS } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { compare } from "../scalars/comparison.js";
import { type AggregateImplementation, RecordAccumulator } from "./accumulator.js";

/** Combines the bits of bigints. */
class Bits extends RecordAccumulator {
  constructor(
    query: Query,
    _: readonly DataType[],
    private readonly operator: BitOperator,
  ) {
    super(query, 16);
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    this.query.kernels.updateBits({
      operator: this.operator,
      states: this.states.address,
      values: this.query.flat(input).values,
      groups,
      count: length,
    });
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    this.query.kernels.combineBits({
      operator: this.operator,
      states: this.states.address,
      source,
      from,
      into,
      count,
    });
  }

  read(type: DataType): Vector {
    const { workspace, kernels } = this.query;
    const { values, length } = this.word(1, BIGINT);
    if (this.operator === BitOperator.And)
      kernels.bitwise({
        operator: BitOperator.Xor,
        a: values,
        b: workspace.filled(length, 8, 0xff),
        size: 8 * length,
        out: values,
      });
    const result = newVector(
      workspace,
      type,
      length,
      compare(this.query, "less", zeroVector(workspace, BIGINT, length), this.word(0, BIGINT)),
    );
    kernels.toInteger({
      from: Storage.Int64,
      values,
      bits: INTEGER_BITS[type.kind]!,
      count: length,
      out: result.values,
      failed: workspace.scratch.take(length, 1),
    });
    return result;
  }
}

function combining(operator: BitOperator): AggregateImplementation {
  return ({ call, use }) => {
    const accumulator = use(Bits, [castTo(call.args[0], BIGINT)], { options: operator });
    return () => accumulator.read(call.type);
  };
}

/** The bitwise aggregates. */
export const bits: Record<string, AggregateImplementation> = {
  bit_and: combining(BitOperator.And),
  bit_or: combining(BitOperator.Or),
  bit_xor: combining(BitOperator.Xor),
};
