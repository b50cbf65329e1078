import { castTo } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { Operator, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/heap.js";
import {
  type AnyVector,
  type Mask,
  newVector,
  storageOf,
  type Vector,
  zeroVector,
} from "../../kernels/vector.js";
import { BIGINT, type DataType, DOUBLE } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import type { Query } from "../query.js";
import { compare } from "../scalars/comparison.js";
import { settle } from "../scalars/failures.js";
import { type AggregateImplementation, RecordAccumulator } from "./accumulator.js";

/** A count and a total. Int32s total in 64 bits, and wider integers in 192, so that no total overflows on the way. */
export class Sums extends RecordAccumulator {
  private readonly storage: Storage;
  private readonly wide: boolean;

  constructor(query: Query, [type]: readonly DataType[]) {
    const storage = storageOf(type);
    const wide = storage === Storage.Int64 || storage === Storage.Int128;
    super(query, wide ? 32 : 16);
    this.storage = storage;
    this.wide = wide;
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { updateSums, updateWideSums } = this.query.kernels;
    const { values } = this.query.flat(input);
    (this.wide ? updateWideSums : updateSums)(this.storage, this.states.address, values, groups, length);
  }

  combine(source: this, from: Address, into: Address, count: number): void {
    const { kernels } = this.query;
    if (this.wide) kernels.combineWideSums(this.states.address, source.states.address, from, into, count);
    else kernels.combineSums(this.storage, this.states.address, source.states.address, from, into, count);
  }

  /** How many values each group has: doubles beside a floating-point total, and else bigints. */
  counts(): Vector {
    return this.word(0, this.storage === Storage.Float64 ? DOUBLE : BIGINT);
  }

  /** Each group's total as `type`, NULL if it has no values, and a mask of the totals that had to wrap. */
  totals(type: DataType): { totals: Vector; overflowed: Address } {
    const { workspace, kernels } = this.query;
    const { address, length } = this.states;
    const counts = this.counts();
    const validity: Mask = compare(this.query, "less", zeroVector(workspace, counts.type, length), counts);
    const overflowed = workspace.filled(length, 1, 0);
    if (!this.wide) return { totals: { ...this.word(1, type), validity }, overflowed };
    const totals = newVector(workspace, type, length, validity);
    kernels.finishWideSums(this.storage, address, length, totals.values, overflowed);
    return { totals, overflowed };
  }
}

const sum: AggregateImplementation = ({ query, call, use }) => {
  const sums = use(Sums, call.args);
  const error = (): SheafError =>
    new SheafError(
      "ARITHMETIC_OVERFLOW",
      `${quote(spell(call))} overflows ${typeName(call.type)}. Cast the values to a wider type first, or set ansi: false to wrap.`,
    );
  return () => {
    const { totals, overflowed } = sums.totals(call.type);
    return settle({ query, onFailure: query.settings.ansi ? "error" : "legacy" }, totals, 0, {
      rows: overflowed,
      wraps: true,
      error,
    });
  };
};

const avg: AggregateImplementation = ({ query, call, use }) => {
  const { workspace, kernels } = query;
  const exact = storageOf(call.args[0].type) === Storage.Int32;
  const sums = use(Sums, [exact ? call.args[0] : castTo(call.args[0], DOUBLE)]);
  return () => {
    const { totals } = sums.totals(exact ? BIGINT : DOUBLE);
    const { values, length } = totals;
    const counts = sums.counts().values;
    if (exact) for (const words of [values, counts]) kernels.toDouble(Storage.Int64, words, length, words);
    kernels.arithmetic(
      Operator.Divide,
      Storage.Float64,
      values,
      counts,
      length,
      values,
      workspace.scratch.take(length, 1),
    );
    return { ...totals, type: call.type };
  };
};

/** `sum` and `avg`, which share their state. */
export const sums: Record<string, AggregateImplementation> = { sum, avg };
