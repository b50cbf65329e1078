import { Rounding, Storage } from "../../kernels/codes.js";
import { both, either, without } from "../../kernels/vectors/masks.js";
import { type Mask, newVector, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import { asDecimal } from "../../types/coercion.js";
import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  INT,
  isFloating,
  isInterval,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { fitsPrecision, formatDecimal, parseExact, rescale } from "../../types/decimal.js";
import type { SheafError } from "../../types/errors.js";
import { asUnscaled, narrowDecimals, rescaleDecimals, scaleOf } from "../decimals.js";
import { patchRows, type Site } from "../scalars/evaluator.js";
import { alwaysChecked, failRow, settle, textAt } from "../scalars/failures.js";
import { castError } from "./cast-errors.js";
import { castNumber } from "./numbers.js";

/** Casts a decimal, or an integer that stands for one, to a decimal of another size. */
export function castExact(site: Site, input: Vector, exact: Vector, active: Mask): Vector {
  const { result, failed } = rescaleDecimals(site.query, exact, site.type);
  const error = (row: number): SheafError =>
    castError(site, "NUMERIC_VALUE_OUT_OF_RANGE", textAt(site.query, input, row));
  return settle(site, result, active, { rows: failed, error });
}

/** Casts a decimal to a type that is stored as a whole number of `10^-scale`. */
export function castToWhole(
  site: Site,
  input: Vector,
  exact: Vector,
  scale: number,
  rounding: Rounding,
  active: Mask,
): Vector {
  const { query, type } = site;
  const { result, failed } = narrowDecimals(
    query,
    rescaleDecimals(query, exact, decimalType(MAX_PRECISION, scale), rounding),
    type,
  );
  const error = (row: number): SheafError => castError(site, "CAST_OVERFLOW", textAt(query, input, row));
  return settle(site, result, active, { rows: failed, wraps: !isInterval(type), error });
}

/** The double or float nearest to each decimal. */
export function decimalsToFloating(site: Site, input: Vector, type: DataType): Vector {
  const { workspace, kernels } = site.query;
  const { length } = input;
  const scale = scaleOf(input.type);
  const [quick, unsure] = [
    newVector(workspace, DOUBLE, length, input.validity),
    workspace.scratch.take(length, 1),
  ];
  kernels.decimalsToDoubles({
    width: widthOf(input.type),
    values: input.values,
    unit: Number(`1e${scale}`),
    count: length,
    out: quick.values,
    unsure,
  });
  const result = patchRows(site, quick, unsure, input, 0, (unscaled: bigint) =>
    Number(formatDecimal(unscaled, scale)),
  );
  if (type.kind === "float")
    kernels.toFloat({ from: Storage.Float64, values: result.values, count: length, out: result.values });
  return { ...result, type };
}

/** Rounds the shortest spelling of each double, as Spark does. NaN and the infinities give NULL. */
function floatingToDecimals(site: Site, input: Vector, active: Mask): Vector {
  const { query, type } = site;
  const { workspace, kernels } = query;
  const { length } = input;
  const { precision, scale } = asDecimal(type);
  const [whole, unsure, spare] = [8, 1, 1].map((width) => workspace.scratch.take(length, width));
  kernels.roundScaledDoubles({
    values: input.values,
    unit: Number(`1e${scale}`),
    count: length,
    out: whole,
    unsure,
  });
  kernels.toInteger({
    from: Storage.Float64,
    values: whole,
    bits: 64,
    count: length,
    out: whole,
    failed: spare,
  });
  const sure = {
    type: BIGINT,
    length,
    values: whole,
    validity: without(workspace, input.validity, unsure, length),
  };
  const quick = castExact(site, input, asUnscaled(query, sure, scale), active);
  const patched = patchRows(site, quick, unsure, input, active, (value: number) => {
    const exact = parseExact(String(value));
    const unscaled = exact && rescale(exact.unscaled, exact.scale, scale);
    if (unscaled === undefined || fitsPrecision(unscaled, precision)) return unscaled ?? null;
    return failRow(site, () => castError(site, "NUMERIC_VALUE_OUT_OF_RANGE", String(value)));
  });
  return {
    ...patched,
    validity: both(workspace, patched.validity, either(workspace, quick.validity, unsure, length), length),
  };
}

/** The decimal places of the unit that a type counts in, where a cast gives seconds for microseconds. */
function placesOf(type: DataType): number {
  return type.kind === "timestamp" || type.kind === "interval day to second" ? 6 : scaleOf(type);
}

/** Casts to or from a decimal or an interval. An interval counts as its months, or its seconds. */
export function castThroughDecimal(site: Site, input: Vector, active: Mask): Vector {
  const { query, type } = site;
  if (isFloating(input.type)) return floatingToDecimals(site, input, active);
  if (isFloating(type)) return decimalsToFloating(site, input, type);
  if (type.kind === "boolean") return castNumber(site, input, type, active);
  const number = input.type.kind === "boolean" ? castNumber(site, input, INT, active) : input;
  const exact = asUnscaled(query, number, placesOf(input.type));
  const checked = isInterval(type) || isInterval(input.type) ? alwaysChecked(site) : site;
  if (type.kind === "decimal") return castExact(checked, input, exact, active);
  return castToWhole(
    checked,
    input,
    exact,
    placesOf(type),
    isInterval(type) ? Rounding.HalfUp : Rounding.TowardZero,
    active,
  );
}
