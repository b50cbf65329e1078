// Exact arithmetic on vectors, shared by the operators, the casts and the aggregates.
import { Operator, Rounding, Storage } from "../kernels/codes.js";
import type { Address } from "../kernels/memory/heap.js";
import { both, either } from "../kernels/vectors/masks.js";
import { newVector, storageOf, type Vector, widthOf, zeroVector } from "../kernels/vectors/vector.js";
import { asDecimal } from "../types/coercion.js";
import { type DataType, decimalType, INTEGER_BITS, MAX_PRECISION } from "../types/data-type.js";
import type { Query } from "./query.js";

/** A result in which some rows have no answer. */
export interface Attempt {
  readonly result: Vector;
  readonly failed: Address;
}

/** The digits after a type's decimal point. */
export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** The same Int32s, Int64s or Int128s as a decimal with `scale` places. Nothing is multiplied. */
export function asUnscaled(
  { workspace, kernels }: Query,
  vector: Vector,
  scale: number = scaleOf(vector.type),
): Vector {
  const { length, validity } = vector;
  const type = decimalType(MAX_PRECISION, scale);
  if (storageOf(vector.type) === Storage.Int128) return { ...vector, type };
  const [longs, result] = [workspace.scratch.take(length, 8), newVector(workspace, type, length, validity)];
  kernels.toInteger(
    storageOf(vector.type),
    vector.values,
    64,
    length,
    longs,
    workspace.scratch.take(length, 1),
  );
  kernels.toInt128(longs, length, result.values);
  return result;
}

/** `a operator b` on decimals, rounded to the scale of `type`, which is a decimal too. */
export function computeDecimals(
  query: Query,
  operator: Operator,
  a: Vector,
  b: Vector,
  type: DataType,
  rounding: Rounding = Rounding.HalfUp,
): Attempt {
  const { workspace, kernels } = query;
  const { length } = a;
  const [left, right, wanted] = [scaleOf(a.type), scaleOf(b.type), scaleOf(type)];
  let [upA, upB, down] = [0, 0, left + right - wanted];
  if (operator === Operator.Divide)
    [upA, upB, down] = [Math.max(0, wanted + right - left), Math.max(0, left - right - wanted), 0];
  else if (operator !== Operator.Multiply) {
    const common = Math.max(left, right, wanted);
    [upA, upB, down] = [common - left, common - right, common - wanted];
  }
  const result = newVector(workspace, type, length, both(workspace, a.validity, b.validity, length));
  const failed = workspace.scratch.take(length, 1);
  kernels.decimalArithmetic(
    operator,
    a.values,
    b.values,
    upA,
    upB,
    down,
    rounding,
    asDecimal(type).precision,
    length,
    result.values,
    failed,
  );
  return { result, failed };
}

/** A decimal at another precision and scale. */
export function rescaleDecimals(query: Query, vector: Vector, type: DataType, rounding?: Rounding): Attempt {
  return computeDecimals(
    query,
    Operator.Add,
    vector,
    zeroVector(query.workspace, vector.type, vector.length),
    type,
    rounding,
  );
}

/** The unscaled values of a decimal as an integer, a timestamp or an interval. They wrap where they do not fit. */
export function narrowDecimals(
  { workspace, kernels }: Query,
  { result: vector, failed }: Attempt,
  type: DataType,
): Attempt {
  const { length, validity } = vector;
  const [longs, tooLong, tooWide] = [8, 1, 1].map((width) => workspace.scratch.take(length, width));
  const result = newVector(workspace, type, length, validity);
  kernels.fromInt128(vector.values, length, longs, tooLong);
  kernels.toInteger(
    Storage.Int64,
    longs,
    INTEGER_BITS[type.kind] ?? 8 * widthOf(type),
    length,
    result.values,
    tooWide,
  );
  return { result, failed: either(workspace, failed, either(workspace, tooLong, tooWide, length), length) };
}

/** The type of a whole number of any size that a decimal holds. */
export const WHOLE_DECIMAL: DataType = decimalType(MAX_PRECISION, 0);
