import { spell } from "../../expr/spelling.js";
import { Operator, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/heap.js";
import { newVector, storageOf, type Vector, zeroVector } from "../../kernels/vector.js";
import { INTEGER_BITS, isFloating } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { constant, onVectors, type Rows, type ScalarImplementation, type Site } from "./evaluator.js";
import { settle, textAt } from "./failures.js";

function compute(
  site: Site,
  operator: Operator,
  a: Vector,
  b: Vector,
  { length, validity, active }: Rows,
): Vector {
  const { query, type } = site;
  const result = newVector(query.workspace, type, length, validity);
  const failed = query.workspace.scratch.take(length, 1);
  query.kernels.arithmetic(operator, storageOf(type), a.values, b.values, length, result.values, failed);
  const divides = operator === Operator.Divide || operator === Operator.Remainder;
  if (type.kind === "float") query.kernels.toFloat(Storage.Float64, result.values, length, result.values);
  else if (!divides && INTEGER_BITS[type.kind]! < 32) wrapNarrow(site, result, failed);
  const error = (row: number): SheafError =>
    divides ? divisionByZero(site, operator) : overflow(site, site.args.length === 1 ? [b] : [a, b], row);
  return settle(site, result, active, { rows: failed, wraps: !divides, error });
}

/** A `tinyint` or `smallint` is computed in 32 bits, where it cannot overflow, and checked afterwards. */
function wrapNarrow({ query, type }: Site, { values, length }: Vector, failed: Address): void {
  query.kernels.toInteger(Storage.Int32, values, INTEGER_BITS[type.kind]!, length, values, failed);
}

function spellSite({ name, args, type }: Site): string {
  return quote(spell({ kind: "call", name, args, type }));
}

function overflow(site: Site, operands: readonly Vector[], row: number): SheafError {
  const values = operands.map((operand) => textAt(site.query, operand, row)).join(" and ");
  return new SheafError(
    INTEGER_BITS[site.type.kind]! < 32 && operands.length > 1
      ? "BINARY_ARITHMETIC_OVERFLOW"
      : "ARITHMETIC_OVERFLOW",
    `${spellSite(site)} overflows ${typeName(site.type)} for ${values}. Cast to a wider type first, or set ansi: false to wrap.`,
  );
}

function divisionByZero(site: Site, operator: Operator): SheafError {
  return new SheafError(
    operator === Operator.Divide ? "DIVIDE_BY_ZERO" : "REMAINDER_BY_ZERO",
    `${spellSite(site)} divides by zero. Guard it with when(...), or set ansi: false to get NULL.`,
  );
}

function binary(operator: Operator): ScalarImplementation {
  return onVectors(
    (site) =>
      ([a, b], rows) =>
        compute(site, operator, a, b, rows),
  );
}

const negative = onVectors((site) => {
  const { query, type } = site;
  // Subtracting from -0.0, unlike from 0.0, flips the sign of a zero too.
  const minusZero = isFloating(type) ? constant(query, type, -0) : undefined;
  return ([value], rows) => {
    const zero = minusZero
      ? query.flat(minusZero(rows.length))
      : zeroVector(query.workspace, type, rows.length);
    return compute(site, Operator.Subtract, zero, value, rows);
  };
});

/** Arithmetic on integers and floating-point numbers. */
export const arithmetic: Record<string, ScalarImplementation> = {
  "+": binary(Operator.Add),
  "-": binary(Operator.Subtract),
  "*": binary(Operator.Multiply),
  "/": binary(Operator.Divide),
  "%": binary(Operator.Remainder),
  negative,
};
