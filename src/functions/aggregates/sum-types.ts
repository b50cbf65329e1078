import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  isIntegral,
  isInterval,
  MAX_PRECISION,
  nullable,
  withOrigin,
} from "../../types/data-type.js";
import type { Settings } from "../../types/options.js";
import { NUMBER_OR_INTERVAL } from "../accepts.js";
import type { Accepts } from "../definition.js";

/** What is summed or averaged. Spark takes a timestamp as its seconds since 1970. */
export const SUMMABLE: Accepts = {
  description: NUMBER_OR_INTERVAL.description,
  coerce: (type) => (type.kind === "timestamp" ? DOUBLE : NUMBER_OR_INTERVAL.coerce(type)),
};

/** The digits that a sum, and that a mean, of a decimal gains. */
const [SUM_DIGITS, MEAN_DIGITS] = [10, 4];

/** The type of the sum of a type's values. */
export function sumType(type: DataType, { sumPrecisionCap }: Settings): DataType {
  if (type.kind !== "decimal") return isIntegral(type) ? BIGINT : isInterval(type) ? type : DOUBLE;
  return decimalType(
    Math.max(type.precision, Math.min(type.precision + SUM_DIGITS, sumPrecisionCap)),
    type.scale,
  );
}

/** The type of the mean of a type's values. */
export function meanType(type: DataType): DataType {
  if (type.kind !== "decimal") return nullable(isInterval(type) ? withOrigin(type, undefined) : DOUBLE);
  const widened = (digits: number): number => Math.min(digits + MEAN_DIGITS, MAX_PRECISION);
  return nullable(decimalType(widened(type.precision), widened(type.scale)));
}
