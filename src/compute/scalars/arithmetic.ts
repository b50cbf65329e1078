import { BitOperator, MathFunction, Operator, Rounding, Storage } from "../../kernels/codes.js";
import { both, complement } from "../../kernels/vectors/masks.js";
import { type Mask, newVector, storageOf, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import {
  type DataType,
  decimalType,
  INT,
  INTEGER_BITS,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { asUnscaled, computeDecimals, narrowDecimals, WHOLE_DECIMAL } from "../decimals.js";
import { constantOf, type Operand, spread, zeroOf } from "../operands.js";
import { compare } from "./comparison.js";
import { lenient, onOperands, onVectors, type ScalarImplementation, type Site } from "./evaluator.js";
import { alwaysChecked, settle, spellSite, textAt } from "./failures.js";
import { computeNumbers } from "./number-arithmetic.js";
import { computeTemporal } from "./time-arithmetic.js";

function compute(site: Site, operator: Operator, a: Operand, b: Operand, active: Mask): Vector {
  const { query, type } = site;
  const isTemporal = isDatetime(a.type) || isInterval(a.type);
  const { result, failed } = isTemporal
    ? computeTemporal(site, operator, spread(query, a), spread(query, b), active)
    : (type.kind === "decimal" ? computeDecimals : computeNumbers)(query, operator, a, b, type);
  const wraps = isIntegral(type) && operator !== Operator.Remainder;
  const error = (row: number): SheafError =>
    arithmeticError(site, operator, [a, b].slice(-site.args.length), row);
  return settle(isTemporal ? alwaysChecked(site) : site, result, active, { rows: failed, wraps, error });
}

function arithmeticError(
  site: Site,
  operator: Operator,
  operands: readonly Operand[],
  row: number,
): SheafError {
  const { query, type } = site;
  const values = operands.map((operand) => textAt(query, spread(query, operand), row));
  const divides = operator === Operator.Divide || operator === Operator.Remainder;
  if (divides && Number(values[1]) === 0) {
    const code = isInterval(type)
      ? "INTERVAL_DIVIDED_BY_ZERO"
      : operator === Operator.Divide
        ? "DIVIDE_BY_ZERO"
        : "REMAINDER_BY_ZERO";
    return new SheafError(
      code,
      `${spellSite(site)} divides by zero. Guard it with when(...), or use tryDivide or tryMod to get NULL.`,
    );
  }
  return new SheafError(
    overflowCode(type, operands.length),
    `${spellSite(site)} overflows ${typeName(type)} for ${values.join(" and ")}. Cast to a wider type first, or use tryAdd and its like to get NULL.`,
  );
}

function overflowCode(type: DataType, operandCount: number): string {
  if (type.kind === "decimal") return "NUMERIC_VALUE_OUT_OF_RANGE";
  if (isInterval(type)) return "INTERVAL_ARITHMETIC_OVERFLOW";
  return INTEGER_BITS[type.kind]! < 32 && operandCount > 1
    ? "BINARY_ARITHMETIC_OVERFLOW"
    : "ARITHMETIC_OVERFLOW";
}

function binary(operator: Operator): ScalarImplementation {
  return onOperands(
    (site) =>
      ([a, b], { active }) =>
        compute(site, operator, a, b, active),
  );
}

function negate(site: Site, value: Vector, active: Mask): Vector {
  const { query, type } = site;
  // Subtracting from -0.0, unlike from 0.0, flips the sign of a zero too.
  const zero = isFloating(type)
    ? constantOf(query, type, -0)(value.length)
    : zeroOf(query, type, value.length);
  return compute(site, Operator.Subtract, zero, value, active);
}

/** `value`, with its negative rows replaced by what `replacement` computes for them. */
function whereNegative(
  { query }: Site,
  value: Vector,
  active: Mask,
  replacement: (active: Mask) => Vector,
): Vector {
  const { workspace, kernels } = query;
  const { type, length } = value;
  const negative = compare(query, "less", value, zeroOf(query, type, length));
  const result = replacement(both(workspace, active, negative, length));
  kernels.blend({
    width: widthOf(type),
    values: value.values,
    step: 1,
    mask: complement(workspace, negative, length),
    count: length,
    out: result.values,
  });
  return { ...result, validity: value.validity };
}

const abs = onVectors((site) => ([value], { length, active }) => {
  if (!isFloating(site.type)) return whereNegative(site, value, active, (rows) => negate(site, value, rows));
  const result = newVector(site.query.workspace, site.type, length, value.validity);
  site.query.kernels.applyMath({
    which: MathFunction.Abs,
    a: value.values,
    b: value.values,
    count: length,
    out: result.values,
  });
  return result;
});

const pmod = onVectors((site) => ([a, b], { active }) => {
  const remainder = compute(site, Operator.Remainder, a, b, active);
  const wider =
    site.type.kind === "decimal"
      ? { ...site, type: decimalType(MAX_PRECISION, site.type.scale) }
      : {
          ...site,
          type: storageOf(site.type) === Storage.Int32 ? INT : site.type,
          onFailure: "legacy" as const,
        };
  return whereNegative(site, remainder, active, (rows) =>
    compute(site, Operator.Remainder, compute(wider, Operator.Add, remainder, b, rows), b, rows),
  );
});

const div = onVectors((site) => (operands, { active }) => {
  const { query, type } = site;
  const [a, b] = operands.map((operand) => asUnscaled(query, operand));
  const error = (row: number): SheafError => arithmeticError(site, Operator.Divide, operands, row);
  const quotient = computeDecimals(query, Operator.Divide, a, b, WHOLE_DECIMAL, Rounding.TowardZero);
  const whole = settle(site, quotient.result, active, { rows: quotient.failed, error });
  const { result, failed } = narrowDecimals(query, { ...quotient, result: whole }, type);
  return settle(site, result, active, { rows: failed, wraps: true, error });
});

function bitwise(operator: BitOperator): ScalarImplementation {
  return onVectors(({ query, type }) => ([a, b], { length, validity }) => {
    const result = newVector(query.workspace, type, length, validity);
    query.kernels.bitwise({
      operator,
      a: a.values,
      b: b.values,
      size: length * widthOf(type),
      out: result.values,
    });
    return result;
  });
}

/** The arithmetic operators, on numbers, decimals, dates, timestamps and intervals. */
export const arithmetic: Record<string, ScalarImplementation> = {
  "+": binary(Operator.Add),
  "-": binary(Operator.Subtract),
  "*": binary(Operator.Multiply),
  "/": binary(Operator.Divide),
  "%": binary(Operator.Remainder),
  "&": bitwise(BitOperator.And),
  "|": bitwise(BitOperator.Or),
  "^": bitwise(BitOperator.Xor),
  try_add: lenient(binary(Operator.Add)),
  try_subtract: lenient(binary(Operator.Subtract)),
  try_multiply: lenient(binary(Operator.Multiply)),
  try_divide: lenient(binary(Operator.Divide)),
  try_mod: lenient(binary(Operator.Remainder)),
  negative: onVectors(
    (site) =>
      ([value], { active }) =>
        negate(site, value, active),
  ),
  abs,
  div,
  pmod,
};
