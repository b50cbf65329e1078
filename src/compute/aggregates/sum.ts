import { type Bound, castTo } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { Operator, Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { either } from "../../kernels/vectors/masks.js";
import {
  type AnyVector,
  newVector,
  sequence,
  storageOf,
  type Vector,
  zeroVector,
} from "../../kernels/vectors/vector.js";
import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  isInterval,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { decimalsToFloating } from "../casts/decimals.js";
import {
  asUnscaled,
  type Attempt,
  computeDecimals,
  narrowDecimals,
  rescaleDecimals,
  scaleOf,
  WHOLE_DECIMAL,
} from "../decimals.js";
import type { Query } from "../query.js";
import { compare } from "../scalars/comparison.js";
import { settle } from "../scalars/failures.js";
import { computeNumbers } from "../scalars/number-arithmetic.js";
import { type AggregateImplementation, type AggregateSite, RecordAccumulator } from "./accumulator.js";

/** This many Int32s cannot overflow an Int64. */
export const MOST_NARROW_ROWS = 2 ** 32;

/** With fewer rows than this for each group, totalling a batch apart saves nothing. */
const ROWS_PER_SUBTOTAL = 16;

/** Among this many groups, neighbouring rows often have the same one. */
const FEW_GROUPS = 64;

/**
 * A count and a total. Int32s total in 64 bits until there could be too many for that, and then in 192 as wider
 * integers do, so that no total overflows on the way.
 */
export class Sums extends RecordAccumulator {
  private readonly storage: Storage;
  private wide: boolean;
  /** The rows of all groups. */
  private rows = 0;

  constructor(query: Query, [type]: readonly DataType[]) {
    const storage = storageOf(type);
    const wide = storage === Storage.Int64 || storage === Storage.Int128;
    super(query, wide ? 32 : 16);
    this.storage = storage;
    this.wide = wide;
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { kernels } = this.query;
    const { values } = this.query.flat(input);
    this.admit(length);
    const { storage, states } = this;
    if (!this.wide) kernels.updateSums({ storage, states: states.address, values, groups, count: length });
    else if (!this.addIfSmall(values, groups, length))
      kernels.updateWideSums({ storage, states: states.address, values, groups, count: length });
  }

  override merge(source: this, into: Address): void {
    this.admit(source.rows);
    if (this.wide !== source.wide) (this.wide ? source : this).widen();
    super.merge(source, into);
  }

  /** A state that was saved is as wide as a new one, since it is saved long before `MOST_NARROW_ROWS`. */
  override mergeState(state: readonly AnyVector[], into: Address, length: number): void {
    if (this.storage !== Storage.Int32) return super.mergeState(state, into, length);
    const { workspace, kernels } = this.query;
    let records = this.query.flat(state[0]).values;
    this.admit(kernels.rowsInSums({ states: records, count: length }));
    if (this.wide) {
      const widened = workspace.filled(length, 32, 0);
      kernels.widenSums({ states: records, count: length, wide: widened });
      records = widened;
    }
    this.combine(records, sequence(workspace, length), into, length);
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    const { kernels } = this.query;
    if (this.wide) kernels.combineWideSums({ states: this.states.address, source, from, into, count });
    else
      kernels.combineSums({ storage: this.storage, states: this.states.address, source, from, into, count });
  }

  /** How many values each group has: doubles beside a floating-point total, and else bigints. */
  counts(): Vector {
    return this.word(0, this.storage === Storage.Float64 ? DOUBLE : BIGINT);
  }

  /** Each group's total, NULL if it has no values: doubles, or else decimals, which wrap where they have failed. */
  totals(scale: number): Attempt {
    const { query } = this;
    const { workspace, kernels } = query;
    const { address, length } = this.states;
    const counts = this.counts();
    const validity = compare(query, "less", zeroVector(workspace, counts.type, length), counts);
    const failed = workspace.filled(length, 1, 0);
    if (!this.wide) return { result: { ...this.word(1, counts.type), validity }, failed };
    const result = newVector(workspace, decimalType(MAX_PRECISION, scale), length, validity);
    kernels.finishWideSums({ states: address, count: length, out: result.values, failed });
    return { result, failed };
  }

  /** Most bigints and decimals are small enough for a batch's totals to be taken in 64 bits. */
  private addIfSmall(values: Address, groups: Address, length: number): boolean {
    const { workspace, kernels } = this.query;
    const { storage, states } = this;
    if (storage === Storage.Int32 || states.length * ROWS_PER_SUBTOTAL > length) return false;
    // Each array starts with the spare for group -1.
    const [size, copies] = [16 * (states.length + 1), states.length <= FEW_GROUPS ? 4 : 1];
    const subtotals = workspace.filled(copies * (states.length + 1), 16, 0) + 16;
    const done = length - (length % 4);
    if (
      !kernels.updateSmallSums({
        storage,
        states: subtotals,
        apart: copies > 1 ? size : 0,
        values,
        groups,
        count: done,
      })
    )
      return false;
    for (let copy = 0; copy < copies; copy++)
      kernels.widenSums({ states: subtotals + copy * size, count: states.length, wide: states.address });
    const width = storage === Storage.Int64 ? 8 : 16;
    kernels.updateWideSums({
      storage,
      states: states.address,
      values: values + width * done,
      groups: groups + 4 * done,
      count: length - done,
    });
    return true;
  }

  private admit(rows: number): void {
    this.rows += rows;
    if (this.rows > MOST_NARROW_ROWS && this.storage === Storage.Int32 && !this.wide) this.widen();
  }

  private widen(): void {
    const narrow = this.states;
    this.states = new Growable(this.query.workspace, 32);
    this.states.resize(narrow.length);
    this.query.kernels.widenSums({ states: narrow.address, count: narrow.length, wide: this.states.address });
    narrow.free();
    this.wide = true;
  }
}

/** Raises an aggregate's overflow, or lets it wrap or be NULL. */
function settleOverflow({ query, call }: AggregateSite, { result, failed }: Attempt): Vector {
  const { name, type } = call;
  const onFailure = name.startsWith("try_")
    ? "null"
    : query.settings.ansi || isInterval(type)
      ? "error"
      : "legacy";
  const error = (): SheafError =>
    new SheafError(
      "ARITHMETIC_OVERFLOW",
      `${quote(spell(call))} overflows ${typeName(type)}. Cast the values to a wider type first, or use trySum or tryAvg to get NULL.`,
    );
  return settle({ query, onFailure }, { ...result, type }, 0, {
    rows: failed,
    wraps: type.kind === "bigint",
    error,
  });
}

/** Fits an exact result into the aggregate's type, remembering the failures before it. */
function fitResult({ query, call }: AggregateSite, exact: Attempt, earlier: Address): Attempt {
  const failed = either(query.workspace, exact.failed, earlier, exact.result.length);
  return call.type.kind === "decimal"
    ? { ...exact, failed }
    : narrowDecimals(query, { ...exact, failed }, call.type);
}

const sum: AggregateImplementation = (site) => {
  const { query, call } = site;
  const sums = site.use(Sums, call.args);
  return () => {
    const totals = sums.totals(scaleOf(call.type));
    if (call.type.kind !== "decimal" && storageOf(totals.result.type) === storageOf(call.type))
      return { ...totals.result, type: call.type };
    const exact = asUnscaled(query, totals.result);
    const checked =
      call.type.kind === "decimal" ? rescaleDecimals(query, exact, call.type) : { ...totals, result: exact };
    return settleOverflow(site, fitResult(site, checked, totals.failed));
  };
};

/** The mean of `value`, over the rows where none of `required` is NULL. */
export function meanOf(site: AggregateSite, value: Bound, required?: readonly Bound[]): () => Vector {
  const { query, call } = site;
  const { type } = call;
  // Spark sums bigints as doubles for a mean. Smaller integers give the same answer from their exact sum.
  const sums = site.use(Sums, [value.type.kind === "bigint" ? castTo(value, DOUBLE) : value], { required });
  return () => {
    const { result: totals, failed } = sums.totals(scaleOf(value.type));
    const counts = sums.counts();
    if (type.kind !== "double") {
      const exact = asUnscaled(query, totals);
      // As in Spark, the total of intervals must itself be an interval.
      const overflowed = isInterval(type)
        ? narrowDecimals(query, { result: exact, failed }, type).failed
        : failed;
      const quotient = computeDecimals(
        query,
        Operator.Divide,
        exact,
        asUnscaled(query, counts),
        isInterval(type) ? WHOLE_DECIMAL : type,
      );
      return settleOverflow(site, fitResult(site, quotient, overflowed));
    }
    for (const { type, values, length } of [totals, counts])
      if (type.kind === "bigint")
        query.kernels.toDouble({ from: Storage.Int64, values, count: length, out: values });
    const cast = { query, name: "cast", type, args: [value], onFailure: "error" } as const;
    const dividend = totals.type.kind === "decimal" ? decimalsToFloating(cast, totals, type) : totals;
    return computeNumbers(query, Operator.Divide, dividend, counts, type).result;
  };
}

const avg: AggregateImplementation = (site) => meanOf(site, site.call.args[0]);

/** The sums and the means, which share their state. */
export const sums: Record<string, AggregateImplementation> = { sum, try_sum: sum, avg, try_avg: avg };
