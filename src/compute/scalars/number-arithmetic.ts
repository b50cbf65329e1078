import { Operator, Storage } from "../../kernels/codes.js";
import { both } from "../../kernels/vectors/masks.js";
import { newVector, storageOf, type Vector } from "../../kernels/vectors/vector.js";
import { type DataType, INTEGER_BITS } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import type { Attempt } from "../decimals.js";
import { type Operand, stepOf, valuesOf } from "../operands.js";
import type { Query } from "../query.js";
import { constant } from "./evaluator.js";

/** `a operator b`, where both and the result have one storage: integers, doubles or intervals. */
export function computeNumbers(
  { workspace, kernels }: Query,
  operator: Operator,
  a: Operand,
  b: Operand,
  type: DataType = a.type,
): Attempt {
  const { length } = a;
  const result = newVector(workspace, type, length, both(workspace, a.validity, b.validity, length));
  const failed = workspace.scratch.take(length, 1);
  kernels.arithmetic({
    operator,
    storage: storageOf(type),
    a: valuesOf(a),
    stepA: stepOf(a),
    b: valuesOf(b),
    stepB: stepOf(b),
    count: length,
    out: result.values,
    failed,
  });
  if (type.kind === "float")
    kernels.toFloat({ from: Storage.Float64, values: result.values, count: length, out: result.values });
  // A tinyint or smallint is computed in 32 bits, where it cannot overflow, and checked afterwards.
  const bits = operator === Operator.Remainder ? undefined : INTEGER_BITS[type.kind];
  if (bits !== undefined && bits < 32)
    kernels.toInteger({
      from: Storage.Int32,
      values: result.values,
      bits,
      count: length,
      out: result.values,
      failed,
    });
  return { result, failed };
}

/** A flat vector with the same value in every row. */
export function repeated(query: Query, type: DataType, value: Scalar, length: number): Vector {
  return query.flat(constant(query, type, value)(length));
}
