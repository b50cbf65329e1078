import type { Chunk } from "../../arrow/layout/chunk.js";
import { takeRows } from "../../arrow/operations/take.js";
import { type Bound, type BoundAggregate, constantValue } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { isFraction } from "../../functions/aggregates/fractions.js";
import { Storage } from "../../kernels/codes.js";
import { onlyIds, rowsWithId } from "../../kernels/vectors/masks.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { gather, newVector, storageOf, type Vector, zeroVector } from "../../kernels/vectors/vector.js";
import { BIGINT, DOUBLE } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import type { Query } from "../query.js";
import { ASCENDING } from "../row-order.js";
import { compare } from "../scalars/comparison.js";
import { textAt } from "../scalars/failures.js";
import type { AggregateImplementation, AggregateSite } from "./accumulator.js";
import { BracketedValues } from "./bracketed.js";
import { OrderStatistics } from "./order-statistics.js";
import { atFractions, toDoubles, withoutDecimals } from "./percentile-results.js";
import { RowLog } from "./row-log.js";

/** What an exact percentile asks for. */
export interface PercentileRequest {
  readonly key: SortKey<Bound>;
  /** One fraction, or an array of them. */
  readonly fractions: Scalar | undefined;
  /** How often each value counts. */
  readonly weight?: Bound;
}

/** What a call asks for, if it is an exact percentile whose fractions are valid. */
export function percentileRequestOf({
  name,
  args,
  orderBy,
  user,
}: BoundAggregate): PercentileRequest | undefined {
  if (user) return undefined;
  if (name === "percentile_cont" || name === "percentile_disc")
    return { key: orderBy[0], fractions: constantValue(args[0]) };
  const key = { ...ASCENDING, value: args[0] };
  if (name === "median") return { key, fractions: 0.5 };
  const fractions = constantValue(args[1]);
  const isValid = ["percentile", "try_percentile"].includes(name) && isFraction(fractions);
  return isValid ? { key, fractions, weight: args[2] } : undefined;
}

/** Throws if one of the values of a `frequency` is negative. */
export function refuseNegativeWeights(query: Query, weights: Vector, frequency: Bound): void {
  const { length } = weights;
  const negatives = compare(query, "less", weights, zeroVector(query.workspace, BIGINT, length));
  const negative = query.kernels.findInMask({ mask: negatives, count: length, wanted: true });
  if (negative < 0) return;
  const found = `${quote(spell(frequency))} is ${textAt(query, weights, negative)}`;
  throw new SheafError(
    "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION",
    `A frequency cannot be negative, but ${found}. Filter such rows out.`,
  );
}

/** Whether a value can be held as an Int64 that sorts as it does. */
export function hasOrdinals({ type }: Bound): boolean {
  return [Storage.Int32, Storage.Int64, Storage.Float64].includes(storageOf(type));
}

function fractionOf({ call }: AggregateSite): number {
  return constantValue<number>(call.args[0])!;
}

/** The accumulator for one fraction of a value. All share one that keeps every value, unless the call is bracketed. */
function valuesFor(
  { call, use }: AggregateSite,
  value: Bound,
  fraction: number,
  descending: boolean,
): OrderStatistics {
  return call.bracketed
    ? use(BracketedValues, [value], { options: descending ? 1 - fraction : fraction })
    : use(OrderStatistics, [value]);
}

function continuous(
  site: AggregateSite,
  value: Bound,
  fractions: Scalar | undefined,
  descending: boolean = false,
): () => Chunk {
  // With no fractions at all, one is still computed, to count the groups.
  const wanted = [fractions].flat() as number[];
  const values = new Map(
    (wanted.length > 0 ? wanted : [0]).map((fraction) => [
      fraction,
      valuesFor(site, withoutDecimals(value), fraction, descending),
    ]),
  );
  return () =>
    atFractions(site.query, site.call.type, fractions, (fraction) =>
      values.get(fraction)!.continuous(fraction, descending),
    );
}

const percentile: AggregateImplementation = (site) => {
  const { query, call, use } = site;
  const [value, fractions, frequency] = call.args;
  const wanted = constantValue(fractions) ?? (call.type.kind === "array" ? [] : 0);
  if (!frequency) return continuous(site, value, wanted);
  const log = use(RowLog, [withoutDecimals(value), frequency]);
  return () => {
    const { workspace, kernels } = query;
    const { groupCount, columns, order, offsets } = log.arrange([{ ...ASCENDING, input: 0 }]);
    const { values } = toDoubles(query, query.load(withoutDecimals(value).type, columns[0]));
    const weights = query.flat(query.load(BIGINT, columns[1]));
    refuseNegativeWeights(query, weights, frequency);
    return atFractions(query, call.type, wanted, (fraction) => {
      const result = newVector(workspace, DOUBLE, groupCount, workspace.scratch.take(groupCount, 1));
      kernels.weightedPercentiles({
        values,
        weights: weights.values,
        order: order.rows,
        offsets,
        groupCount,
        fraction,
        out: result.values,
        validity: result.validity,
      });
      return result;
    });
  };
};

const discrete: AggregateImplementation = (site) => {
  const { query, call, use } = site;
  const [{ value, descending }] = call.orderBy;
  if (hasOrdinals(value)) {
    const values = valuesFor(site, value, fractionOf(site), descending);
    return () => values.discrete(call.type, fractionOf(site), descending);
  }
  const log = use(RowLog, [value]);
  return () => {
    const { workspace, kernels } = query;
    const { groupCount, columns, order, offsets } = log.arrange([{ ...ASCENDING, input: 0 }]);
    const positions = workspace.scratch.take(groupCount, 4);
    kernels.discretePositions({
      offsets,
      brackets: 0,
      groupCount,
      fraction: fractionOf(site),
      descending,
      out: positions,
    });
    const rows = gather(workspace, 4, order.rows, positions, groupCount);
    const picked = onlyIds(workspace, rows, rowsWithId(workspace, positions, groupCount), groupCount);
    return takeRows(call.type, columns[0], storeInt32s(workspace, picked, groupCount));
  };
};

/** The exact percentiles. */
export const percentiles: Record<string, AggregateImplementation> = {
  median: (site) => continuous(site, site.call.args[0], 0.5),
  percentile_cont: (site) =>
    continuous(site, site.call.orderBy[0].value, fractionOf(site), site.call.orderBy[0].descending),
  percentile_disc: discrete,
  percentile,
  try_percentile: percentile,
};
