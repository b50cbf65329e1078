// Which casts exist, and which of them can meet a value that does not convert.
import { asDecimal } from "./coercion.js";
import {
  type DataType,
  innerTypes,
  INTEGER_BITS,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isNested,
  isNumeric,
  nullable,
  sameType,
  withInnerTypes,
} from "./data-type.js";

/** Whether `CAST(from AS to)` exists. */
export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || sameType(from, to)) return true;
  if (from.kind === "opaque" || to.kind === "opaque" || to.kind === "void") return false;
  if (to.kind === "string") return true;
  if (isNested(from) || isNested(to)) {
    const [source, target] = [innerTypes(from), innerTypes(to)];
    return (
      from.kind === to.kind &&
      source.length === target.length &&
      source.every((type, i) => canCast(type, target[i]))
    );
  }
  if (from.kind === "string" || (isDatetime(from) && isDatetime(to))) return true;
  if (isNumeric(from) && isNumeric(to)) return true;
  const [number, other] = isNumeric(from) ? [from, to] : [to, from];
  if (!isNumeric(number)) return false;
  return other.kind === "boolean" || other.kind === "timestamp" || (isInterval(other) && !isFloating(number));
}

/** Whether some value of `from` has no counterpart in `to`. */
export function castCanFail(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || sameType(from, to) || to.kind === "string") return false;
  if (isNested(from)) return innerTypes(from).some((type, i) => castCanFail(type, innerTypes(to)[i]));
  if (from.kind === "string") return to.kind !== "binary";
  if (to.kind === "boolean" || isFloating(to) || (isDatetime(from) && isDatetime(to))) return false;
  if (isIntegral(to)) return from.kind !== "boolean" && !(INTEGER_BITS[from.kind]! <= INTEGER_BITS[to.kind]!);
  if (to.kind !== "decimal" || !(isIntegral(from) || from.kind === "decimal")) return true;
  const source = asDecimal(from);
  const roundsUp = to.scale < source.scale ? 1 : 0;
  return source.precision - source.scale + roundsUp > to.precision - to.scale;
}

/**
 * The type of a cast's result. It allows NULL wherever a value may fail to convert,
 * since that is what `ansi: false` gives.
 */
export function castResult(from: DataType, to: DataType): DataType {
  const source = from.kind === to.kind ? innerTypes(from) : [];
  const inner = innerTypes(to).map((type, i) => {
    if (source[i] === undefined || (to.kind === "map" && i === 0)) return type;
    const converted = castResult(source[i], type);
    return nullable(converted, converted.nullable || type.nullable);
  });
  return nullable(withInnerTypes(to, inner), from.nullable || castCanFail(from, to));
}
