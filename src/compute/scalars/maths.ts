import { MathFunction, Operator } from "../../kernels/codes.js";
import { both } from "../../kernels/vectors/masks.js";
import { newVector, storageOf, type Vector, zeroVector } from "../../kernels/vectors/vector.js";
import { DOUBLE, isInterval } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { compare } from "./comparison.js";
import { onVectors, type ScalarImplementation } from "./evaluator.js";
import { computeNumbers, repeated } from "./number-arithmetic.js";

/** A function of doubles. Only `Pow` reads `b`. */
export function computeMath(
  { workspace, kernels }: Query,
  which: MathFunction,
  a: Vector,
  b: Vector = a,
): Vector {
  const result = newVector(workspace, DOUBLE, a.length, both(workspace, a.validity, b.validity, a.length));
  kernels.applyMath({ which, a: a.values, b: b.values, count: a.length, out: result.values });
  return result;
}

function plain(which: MathFunction): ScalarImplementation {
  return onVectors(
    ({ query }) =>
      ([a, b]) =>
        computeMath(query, which, a, b),
  );
}

/** NULL for zero and below. */
function logarithm(query: Query, value: Vector, which: MathFunction = MathFunction.Ln): Vector {
  const { workspace } = query;
  const { length } = value;
  const positive = compare(query, "less", zeroVector(workspace, DOUBLE, length), value);
  return computeMath(query, which, { ...value, validity: both(workspace, value.validity, positive, length) });
}

function logarithmTo(query: Query, base: Vector, value: Vector): Vector {
  return computeNumbers(query, Operator.Divide, logarithm(query, value), logarithm(query, base)).result;
}

const signum = onVectors(({ query }) => ([value], { length, validity }) => {
  if (!isInterval(value.type)) return computeMath(query, MathFunction.Signum, value);
  const units = newVector(query.workspace, DOUBLE, length, validity);
  query.kernels.toDouble({
    from: storageOf(value.type),
    values: value.values,
    count: length,
    out: units.values,
  });
  return computeMath(query, MathFunction.Signum, units);
});

const isnan: ScalarImplementation =
  ({ query, type }, [operand]) =>
  (batch, active) => {
    const { length } = batch;
    const value = operand(batch, active);
    const equal = compare(query, "equal", value, repeated(query, DOUBLE, NaN, length));
    return { type, length, validity: 0, values: both(query.workspace, equal, value.validity, length) };
  };

/** Powers, logarithms, trigonometry and the like, all on doubles. */
export const maths: Record<string, ScalarImplementation> = {
  sqrt: plain(MathFunction.Sqrt),
  cbrt: plain(MathFunction.Cbrt),
  exp: plain(MathFunction.Exp),
  pow: plain(MathFunction.Pow),
  sin: plain(MathFunction.Sin),
  cos: plain(MathFunction.Cos),
  tan: plain(MathFunction.Tan),
  ln: onVectors(
    ({ query }) =>
      ([value]) =>
        logarithm(query, value),
  ),
  log: onVectors(
    ({ query }) =>
      (args) =>
        args.length === 1 ? logarithm(query, args[0]) : logarithmTo(query, args[0], args[1]),
  ),
  log2: onVectors(
    ({ query }) =>
      ([value]) =>
        logarithmTo(query, repeated(query, DOUBLE, 2, value.length), value),
  ),
  log10: onVectors(
    ({ query }) =>
      ([value]) =>
        logarithm(query, value, MathFunction.Log10),
  ),
  signum,
  isnan,
};
