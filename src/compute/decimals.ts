// Exact arithmetic on vectors, shared by the operators, the casts and the aggregates.
//
// A decimal is an unscaled integer: an Int64 up to 18 digits, and an Int128 above. Operands and results may have
// either width. A sum, a product or a cast that drops no digits is first tried on the whole batch in 64 bits. Any
// other operation, and a batch whose values are too large for that, goes through one kernel that checks each row.
import { MOST_NARROW_DIGITS } from "../arrow/layout/chunk.js";
import { Operator, Rounding, Storage } from "../kernels/codes.js";
import type { Address } from "../kernels/memory/heap.js";
import { both, either } from "../kernels/vectors/masks.js";
import { newVector, storageOf, type Vector, widthOf } from "../kernels/vectors/vector.js";
import { asDecimal } from "../types/coercion.js";
import { BIGINT, type DataType, decimalType, INTEGER_BITS, MAX_PRECISION } from "../types/data-type.js";
import { fitsPrecision, powerOfTen } from "../types/decimal.js";
import { int64Of, isConstant, type Operand, spread, stepOf, valuesOf, zeroOf } from "./operands.js";
import type { Query } from "./query.js";

/** Results below this fit an Int64, with room for the rounding of a bound. */
const SMALL_RESULT = 9e18;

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
export function asUnscaled(query: Query, vector: Vector, scale: number = scaleOf(vector.type)): Vector {
  const { workspace, kernels } = query;
  const { type, length, validity } = vector;
  if (type.kind === "decimal") return { ...vector, type: { ...type, scale } };
  if (storageOf(type) === Storage.Int64)
    return { type: decimalType(MAX_PRECISION, scale), length, validity, values: asInt128s(query, vector) };
  const result = newVector(workspace, decimalType(10, scale), length, validity);
  kernels.toInteger({
    from: Storage.Int32,
    values: vector.values,
    bits: 64,
    count: length,
    out: result.values,
    failed: workspace.scratch.take(length, 1),
  });
  return result;
}

function asInt128s({ workspace, kernels }: Query, { type, values, length }: Vector): Address {
  if (storageOf(type) === Storage.Int128) return values;
  const wide = workspace.scratch.take(length, 16);
  kernels.toInt128({ values, count: length, out: wide });
  return wide;
}

/** `a operator b` on decimals, rounded to the scale of `type`, which is a decimal too. */
export function computeDecimals(
  query: Query,
  operator: Operator,
  a: Operand,
  b: Operand,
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
  const failed = workspace.filled(length, 1, 0);
  const divides = operator === Operator.Divide || operator === Operator.Remainder;
  if (
    !divides &&
    down === 0 &&
    computeIfSmall(query, operator, scaled(query, a, upA), scaled(query, b, upB), result)
  )
    return { result, failed };
  workspace.scratch.scoped(() => {
    const [wideA, wideB] = [a, b].map((operand) => asInt128s(query, spread(query, operand)));
    const wide = storageOf(type) === Storage.Int128 ? result.values : workspace.scratch.take(length, 16);
    const { precision } = asDecimal(type);
    kernels.decimalArithmetic({
      operator,
      a: wideA,
      b: wideB,
      upA,
      upB,
      down,
      rounding,
      precision,
      count: length,
      out: wide,
      failed,
    });
    if (wide !== result.values)
      kernels.fromInt128({
        values: wide,
        count: length,
        out: result.values,
        failed: workspace.scratch.take(length, 1),
      });
  });
  return { result, failed };
}

/** An operand that is still to be multiplied by `10^up`. It has at most `digits` digits then. */
interface Scaled {
  readonly operand: Operand;
  readonly up: number;
  readonly digits: number;
}

/** A constant is multiplied here, once, if the product is narrow. */
function scaled(query: Query, operand: Operand, up: number): Scaled {
  if (isConstant(operand)) {
    const value = (operand.scalar as bigint) * powerOfTen(up);
    if (fitsPrecision(value, MOST_NARROW_DIGITS)) {
      const digits = value === 0n ? 0 : String(value).replace("-", "").length;
      return { operand: int64Of(query, BIGINT, value, operand.length), up: 0, digits };
    }
  }
  return { operand, up, digits: asDecimal(operand.type).precision + up };
}

/** Fills the result in 64 bits, and says whether that was enough for every row. */
function computeIfSmall(
  { kernels }: Query,
  operator: Operator,
  a: Scaled,
  b: Scaled,
  result: Vector,
): boolean {
  if (Math.max(a.up, b.up) > MOST_NARROW_DIGITS) return false;
  const bound = kernels.smallDecimalArithmetic({
    operator,
    a: valuesOf(a.operand),
    stepA: stepOf(a.operand),
    widthA: widthOf(a.operand.type),
    factorA: powerOfTen(a.up),
    b: valuesOf(b.operand),
    stepB: stepOf(b.operand),
    widthB: widthOf(b.operand.type),
    factorB: powerOfTen(b.up),
    count: result.length,
    out: result.values,
    width: widthOf(result.type),
  });
  const { precision } = asDecimal(result.type);
  const carries = Math.min(a.digits, b.digits, 1);
  const digits =
    operator === Operator.Multiply ? a.digits + b.digits : Math.max(a.digits, b.digits) + carries;
  // Where the types prove it, the bound is not asked: it also counts whatever NULL rows hold.
  return (
    digits <= Math.min(precision, MOST_NARROW_DIGITS) ||
    bound < Math.min(SMALL_RESULT, 0.999 * 10 ** precision)
  );
}

/** A decimal at another precision and scale. */
export function rescaleDecimals(query: Query, vector: Vector, type: DataType, rounding?: Rounding): Attempt {
  const [from, to] = [asDecimal(vector.type), asDecimal(type)];
  // The widest type also stands for totals that are not yet known to fit it.
  const surelyFits = from.precision <= to.precision && from.precision < MAX_PRECISION;
  if (surelyFits && from.scale === to.scale && storageOf(from) === storageOf(to))
    return { result: { ...vector, type }, failed: query.workspace.filled(vector.length, 1, 0) };
  return computeDecimals(query, Operator.Add, vector, zeroOf(query, from, vector.length), type, rounding);
}

/** The unscaled values of a decimal as an integer, a timestamp or an interval. They wrap where they do not fit. */
export function narrowDecimals(query: Query, { result: vector, failed }: Attempt, type: DataType): Attempt {
  const { workspace, kernels } = query;
  const { length, validity } = vector;
  const [longs, tooLong, tooWide] = [8, 1, 1].map((width) => workspace.scratch.take(length, width));
  const result = newVector(workspace, type, length, validity);
  kernels.fromInt128({ values: asInt128s(query, vector), count: length, out: longs, failed: tooLong });
  kernels.toInteger({
    from: Storage.Int64,
    values: longs,
    bits: INTEGER_BITS[type.kind] ?? 8 * widthOf(type),
    count: length,
    out: result.values,
    failed: tooWide,
  });
  return { result, failed: either(workspace, failed, either(workspace, tooLong, tooWide, length), length) };
}

/** The type of a whole number of any size that a decimal holds. */
export const WHOLE_DECIMAL: DataType = decimalType(MAX_PRECISION, 0);
