// What the functions of dates and times share.
import { type Bound, castTo, literal } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { type DataType, INTEGER_BITS, nullable } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { AS_TIMESTAMP } from "../accepts.js";
import { adaptLiterals } from "../common-type.js";
import type { Accepts } from "../definition.js";

/** The families that hold a day. */
export type Dated = "date" | "timestamp" | "timestamp_ntz";

/** Either kind of timestamp as it is. A date or text becomes a `timestamp`. */
export const EITHER_TIMESTAMP: Accepts = {
  description: "a timestamp",
  coerce: (type) => (type.kind === "timestamp_ntz" ? type : AS_TIMESTAMP.coerce(type)),
};

/** The `returns` of a function that is NULL only where an argument is. */
export function always(type: DataType): () => DataType {
  return () => nullable(type, false);
}

/** An argument as the integer `type`. Only a narrower integer, a whole literal or text may become one. */
export function asInteger(owner: string, arg: Bound, type: DataType): Bound {
  const [adapted] = adaptLiterals([arg, literal(type.kind === "bigint" ? 0n : 0, type)]);
  const { kind } = adapted.type;
  if (kind === "string" || kind === "void" || INTEGER_BITS[kind]! <= INTEGER_BITS[type.kind]!)
    return castTo(adapted, type);
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `${owner} needs ${quote(spell(arg))} to be ${typeName(type)}, not ${typeName(arg.type)}. Cast it first.`,
  );
}
