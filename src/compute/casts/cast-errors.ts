import { spell } from "../../expr/spelling.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import type { Site } from "../scalars/evaluator.js";

/** Why a value cannot be cast. Each is one of Spark's error conditions. */
export type CastFault = "CAST_INVALID_INPUT" | "CAST_OVERFLOW" | "NUMERIC_VALUE_OUT_OF_RANGE";

/** The error for a value, given as text, that a cast cannot convert. */
export function castError({ args, type }: Site, fault: CastFault, value: string): SheafError {
  const reason = fault === "CAST_INVALID_INPUT" ? "is not a valid" : "does not fit in";
  return new SheafError(
    fault,
    `The value ${quote(value)} of ${quote(spell(args[0]))} ${reason} ${typeName(type)}. ` +
      "Correct it, or use tryCast to get NULL.",
  );
}
