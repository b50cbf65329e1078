import { Narrow, Storage } from "../../kernels/codes.js";
import { complement } from "../../kernels/vectors/masks.js";
import { type Mask, newVector, storageOf, type Vector, zeroVector } from "../../kernels/vectors/vector.js";
import { type DataType, INT, INTEGER_BITS } from "../../types/data-type.js";
import { compare } from "../scalars/comparison.js";
import type { Site } from "../scalars/evaluator.js";
import { settle, textAt } from "../scalars/failures.js";
import { castError } from "./cast-errors.js";

/** Casts among booleans, integers and floating-point numbers. */
export function castNumber(site: Site, input: Vector, type: DataType, active: Mask): Vector {
  const { query } = site;
  const { workspace, kernels } = query;
  const { length, validity, values } = input;
  const from = storageOf(input.type);
  if (type.kind === "boolean") {
    const isZero = compare(query, "equal", input, zeroVector(workspace, input.type, length));
    return { type, length, validity, values: complement(workspace, isZero, length) };
  }
  if (from === Storage.Bool) {
    const widened = newVector(workspace, INT, length, validity);
    kernels.widen({ from: Narrow.Uint8, values, count: length, out: widened.values });
    return castNumber(site, widened, type, active);
  }
  if (type.kind === "double" && from === Storage.Float64) return { ...input, type };
  if (from === storageOf(type) && INTEGER_BITS[input.type.kind]! <= INTEGER_BITS[type.kind]!)
    return { ...input, type };
  const result = newVector(workspace, type, length, validity);
  if (type.kind === "double" || type.kind === "float") {
    kernels[type.kind === "double" ? "toDouble" : "toFloat"]({
      from,
      values,
      count: length,
      out: result.values,
    });
    return result;
  }
  const failed = workspace.scratch.take(length, 1);
  kernels.toInteger({
    from,
    values,
    bits: INTEGER_BITS[type.kind]!,
    count: length,
    out: result.values,
    failed,
  });
  return settle(site, result, active, {
    rows: failed,
    wraps: true,
    error: (row) => castError(site, "CAST_OVERFLOW", textAt(query, input, row)),
  });
}
