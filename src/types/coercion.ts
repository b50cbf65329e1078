// Which types meet in which, by Spark's ANSI rules.
import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  innerTypes,
  INTEGER_BITS,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isNested,
  isNumeric,
  type Kind,
  MAX_PRECISION,
  nullable,
  type Origin,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type TypeOf,
  withInnerTypes,
  withOrigin,
} from "./data-type.js";

const INTEGER_DIGITS: Partial<Record<Kind, number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };

/** The decimal type that holds every value of an integer or decimal type. */
export function asDecimal(type: DataType): TypeOf<"decimal"> {
  return type.kind === "decimal" ? type : decimalType(INTEGER_DIGITS[type.kind] ?? 1, 0);
}

/** The type that both `a` and `b` are cast to when they are compared or share a column, if there is one. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  const common = commonShape(a, b);
  return common && nullable(common, a.nullable || b.nullable);
}

function commonShape(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "void") return b;
  if (b.kind === "void") return a;
  if (isNested(a) || isNested(b)) return commonNested(a, b);
  if (sameType(a, b)) return withOrigin(a, commonOrigin(a, b));
  if (a.kind === "string") return besideString(b);
  if (b.kind === "string") return besideString(a);
  if (isNumeric(a) && isNumeric(b)) return commonNumber(a, b);
  if (isDatetime(a) && isDatetime(b))
    return a.kind === "timestamp" || b.kind === "timestamp" ? TIMESTAMP : TIMESTAMP_NTZ;
  return undefined;
}

/** Values are `Date`s only if all of them are, but one difference of dates is enough to put the unit in doubt. */
function commonOrigin(a: DataType, b: DataType): Origin | undefined {
  if (a.kind !== "timestamp" || a.origin === b.origin) return a.origin ?? b.origin;
  return a.origin && b.origin && "Date";
}

function commonNested(a: DataType, b: DataType): DataType | undefined {
  const [left, right] = [innerTypes(a), innerTypes(b)];
  if (a.kind !== b.kind || left.length !== right.length) return undefined;
  const inner = left.map((type, i) => commonType(type, right[i]));
  return inner.every((type) => type !== undefined) ? withInnerTypes(a, inner) : undefined;
}

function besideString(other: DataType): DataType | undefined {
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isInterval(other) || other.kind === "opaque" ? undefined : withOrigin(other, undefined);
}

function commonNumber(a: DataType, b: DataType): DataType {
  if (isFloating(a) || isFloating(b)) return DOUBLE;
  if (isIntegral(a) && isIntegral(b)) return INTEGER_BITS[a.kind]! >= INTEGER_BITS[b.kind]! ? a : b;
  const [left, right] = [asDecimal(a), asDecimal(b)];
  const wholeDigits = Math.max(left.precision - left.scale, right.precision - right.scale);
  const scale = Math.min(Math.max(left.scale, right.scale), MAX_PRECISION - wholeDigits);
  return decimalType(wholeDigits + scale, scale);
}
