import { Decimal } from "decimal.js";
import { constantValue } from "../../expr/bound.js";
import { MathFunction, Operator, Rounding, Storage } from "../../kernels/codes.js";
import { without } from "../../kernels/vectors/masks.js";
import { type Mask, newVector, type Vector } from "../../kernels/vectors/vector.js";
import { asDecimal } from "../../types/coercion.js";
import { DOUBLE, isFloating, MAX_PRECISION } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { asUnscaled, narrowDecimals, rescaleDecimals, scaleOf, WHOLE_DECIMAL } from "../decimals.js";
import { compare } from "./comparison.js";
import { onVectors, patchRows, type ScalarImplementation, type Site } from "./evaluator.js";
import { alwaysChecked, settle, spellSite, textAt } from "./failures.js";
import { computeMath } from "./maths.js";
import { computeNumbers, repeated } from "./number-arithmetic.js";

/** Rounding further than this from the point, on either side, does no more to any double. */
const MOST_PLACES = 400;

function overflow(site: Site, value: Vector, row: number): SheafError {
  return new SheafError(
    site.type.kind === "decimal" ? "NUMERIC_VALUE_OUT_OF_RANGE" : "ARITHMETIC_OVERFLOW",
    `${spellSite(site)} overflows ${typeName(site.type)} for ${textAt(site.query, value, row)}. Round it as a double instead, with round(...).`,
  );
}

function roundExact(site: Site, value: Vector, places: number, rounding: Rounding, active: Mask): Vector {
  const { query, type } = site;
  const isInteger = type.kind !== "decimal";
  if (isInteger && places >= 0) return value;
  // A negative scale counts tens, hundreds and so on.
  const scale = Math.max(Math.min(places, scaleOf(value.type)), -MAX_PRECISION - 1);
  const coarse = { ...asDecimal(WHOLE_DECIMAL), scale };
  const exact = asUnscaled(query, value);
  const units = scale < 0 ? rescaleDecimals(query, exact, coarse, rounding).result : exact;
  const rounded = rescaleDecimals(query, units, isInteger ? WHOLE_DECIMAL : type, rounding);
  const { result, failed } = isInteger ? narrowDecimals(query, rounded, type) : rounded;
  const error = (row: number): SheafError => overflow(site, value, row);
  return settle(isInteger ? site : alwaysChecked(site), result, active, { rows: failed, wraps: true, error });
}

/** Rounds the shortest spelling of each double, as Spark does: 1.005 is a tie. */
function roundFloating(site: Site, value: Vector, places: number, rounding: Rounding, active: Mask): Vector {
  const { query, type } = site;
  const { workspace, kernels } = query;
  const { length } = value;
  const power = Number(`1e${Math.abs(places)}`);
  const [toUnits, fromUnits] =
    places < 0 ? [Operator.Divide, Operator.Multiply] : [Operator.Multiply, Operator.Divide];
  const powers = repeated(query, DOUBLE, power, length);
  const units = computeNumbers(query, toUnits, value, powers, DOUBLE).result;
  const unsure = workspace.scratch.take(length, 1);
  kernels.roundScaledDoubles({ values: units.values, unit: 1, count: length, out: units.values, unsure });
  const quick = computeNumbers(query, fromUnits, units, powers).result;
  const mode = rounding === Rounding.HalfEven ? Decimal.ROUND_HALF_EVEN : Decimal.ROUND_HALF_UP;
  // No double holds a power of ten above 10^22 exactly.
  const rows = power > 1e22 ? workspace.filled(length, 1, 1) : unsure;
  const result = patchRows(site, quick, rows, value, active, (number: number) =>
    Number.isFinite(number) ? new Decimal(number).toNearest(`1e${-places}`, mode).toNumber() + 0 : number,
  );
  if (type.kind === "float")
    kernels.toFloat({ from: Storage.Float64, values: result.values, count: length, out: result.values });
  return { ...result, type };
}

function roundToBigint(site: Site, value: Vector, rounding: Rounding, active: Mask): Vector {
  const { query, type } = site;
  const { length, validity } = value;
  const whole = computeMath(
    query,
    rounding === Rounding.Floor ? MathFunction.Floor : MathFunction.Ceil,
    value,
  );
  const [result, failed] = [
    newVector(query.workspace, type, length, validity),
    query.workspace.scratch.take(length, 1),
  ];
  query.kernels.toInteger({
    from: Storage.Float64,
    values: whole.values,
    bits: 64,
    count: length,
    out: result.values,
    failed,
  });
  // NaN gives 0, even under ANSI.
  const isNan = compare(query, "equal", value, repeated(query, DOUBLE, NaN, length));
  const rows = without(query.workspace, failed, isNan, length);
  return settle(site, result, active, { rows, wraps: true, error: (row) => overflow(site, value, row) });
}

function rounder(rounding: Rounding): ScalarImplementation {
  return onVectors((site) => {
    const places = Math.max(-MOST_PLACES, Math.min(constantValue<number>(site.args[1]) ?? 0, MOST_PLACES));
    return ([value], { validity, active }) => {
      const input = { ...value, validity };
      if (!isFloating(value.type)) return roundExact(site, input, places, rounding, active);
      return isFloating(site.type)
        ? roundFloating(site, input, places, rounding, active)
        : roundToBigint(site, input, rounding, active);
    };
  });
}

/** The four ways to round integers, decimals and floating-point numbers. */
export const roundings: Record<string, ScalarImplementation> = {
  round: rounder(Rounding.HalfUp),
  bround: rounder(Rounding.HalfEven),
  floor: rounder(Rounding.Floor),
  ceil: rounder(Rounding.Ceiling),
};
