// From the doubles that percentiles are computed in to the type of their result.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { zipIntoLists } from "../../arrow/operations/zip.js";
import { type Bound, castTo } from "../../expr/bound.js";
import { Storage } from "../../kernels/codes.js";
import {
  type AnyVector,
  newVector,
  nullVector,
  storageOf,
  type Vector,
  widthOf,
} from "../../kernels/vectors/vector.js";
import { type DataType, DOUBLE, INTEGER_BITS, isFloating } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import { castThroughDecimal } from "../casts/decimals.js";
import type { Query } from "../query.js";

/** Doubles as the type that they stand for. An integer, a time or an interval is truncated. */
export function fromDoubles(query: Query, doubles: Vector, type: DataType): Vector {
  const { workspace, kernels } = query;
  const { length } = doubles;
  if (type.kind === "decimal") {
    // The widest decimals round up to a power of ten that their type cannot hold, so take the double before it.
    const limit = Number(`1e${type.precision - type.scale}`) * (1 - Number.EPSILON / 2);
    const values = workspace.copyIn(
      workspace.view(Float64Array, doubles.values, length).map((x) => Math.max(-limit, Math.min(x, limit))),
    );
    return castThroughDecimal(
      { query, name: "cast", type, args: [], onFailure: "null" },
      { ...doubles, values },
      0,
    );
  }
  const result = newVector(workspace, type, length, doubles.validity);
  if (type.kind === "double") return doubles;
  if (type.kind === "float")
    kernels.toFloat({ from: Storage.Float64, values: doubles.values, count: length, out: result.values });
  else
    kernels.toInteger({
      from: Storage.Float64,
      values: doubles.values,
      bits: INTEGER_BITS[type.kind] ?? 8 * widthOf(type),
      count: length,
      out: result.values,
      failed: workspace.scratch.take(length, 1),
    });
  return result;
}

/** The inverse of `fromDoubles`, for anything but a decimal. */
export function toDoubles(query: Query, input: AnyVector): Vector {
  const { type, values, length, validity } = query.flat(input);
  if (isFloating(type)) return { type: DOUBLE, values, length, validity };
  const doubles = newVector(query.workspace, DOUBLE, length, validity);
  query.kernels.toDouble({ from: storageOf(type), values, count: length, out: doubles.values });
  return doubles;
}

/** An expression that `toDoubles` and `OrderStatistics` can take: a decimal becomes a double first. */
export function withoutDecimals(value: Bound): Bound {
  return value.type.kind === "decimal" ? castTo(value, DOUBLE) : value;
}

/** The result of `type` for one fraction, or for an array of them, given how to compute each. */
export function atFractions(
  query: Query,
  type: DataType,
  fractions: Scalar | undefined,
  compute: (fraction: number) => Vector,
): Chunk {
  if (type.kind !== "array") return query.store(fromDoubles(query, compute(fractions as number), type));
  const each = (fractions as number[]).map((fraction) =>
    query.store(fromDoubles(query, compute(fraction), type.element)),
  );
  // Spark's answer to no fractions at all is NULL.
  return each.length > 0
    ? zipIntoLists(type.element, each, each[0].validity)
    : query.store(nullVector(query.workspace, type, compute(0).length));
}
