// What the arithmetic operators do to the types of their operands, by Spark's rules.
import { type Bound, castTo, literal } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { asDecimal, commonType } from "../../types/coercion.js";
import {
  BIGINT,
  type DataType,
  DATE,
  DAY_TIME,
  decimalType,
  DOUBLE,
  INT,
  INTEGER_BITS,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isNumeric,
  MAX_PRECISION,
  nullable,
  TIMESTAMP,
  type TypeOf,
  withOrigin,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { MICROS_PER_DAY } from "../../types/time/calendar.js";
import { typeName } from "../../types/type-string.js";
import { NUMBER } from "../accepts.js";
import { adaptLiterals } from "../common-type.js";
import { alignDates } from "../js-dates.js";

/** An arithmetic operator, by its SQL name. */
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "div";

/** Operands as the operator takes them, and the type of its result. */
export interface Resolved {
  readonly args: readonly Bound[];
  readonly type: DataType;
}

/** Casts an operator's two operands, or refuses them. A temporal operand comes first if the order is free. */
export function resolveOperator(operator: ArithmeticOperator, given: readonly Bound[]): Resolved {
  const isTemporal = ({ type }: Bound): boolean => isDatetime(type) || isInterval(type);
  const commutes = operator === "+" || operator === "*";
  const [a, b] = given;
  const resolved = given.some(isTemporal)
    ? (resolveTemporal(operator, a, b) ?? (commutes ? resolveTemporal(operator, b, a) : undefined))
    : resolveNumeric(operator, adaptLiterals(given));
  if (resolved) return resolved;
  const operands = given.map((arg) => `${quote(spell(arg))}, which is ${typeName(arg.type)}`);
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `The operator '${operator}' does not apply to ${operands.join(", and ")}. Cast one of them.`,
  );
}

function resolveNumeric(operator: ArithmeticOperator, args: readonly Bound[]): Resolved | undefined {
  const common = commonType(args[0].type, args[1].type);
  if (!common || !(isNumeric(common) || common.kind === "string" || common.kind === "void")) return undefined;
  if (common.kind === "decimal") {
    const exact = args.map((arg) => castTo(arg, arg.type.kind === "void" ? common : exactTypeOf(arg)));
    const type =
      operator === "div"
        ? BIGINT
        : decimalResult(operator, asDecimal(exact[0].type), asDecimal(exact[1].type));
    return { args: exact, type: nullable(type) };
  }
  if (operator === "div" && isFloating(common)) return undefined;
  const type = operator === "div" ? BIGINT : operator === "/" || !isNumeric(common) ? DOUBLE : common;
  const divides = operator === "/" || operator === "%" || operator === "div";
  return { args: args.map((arg) => castTo(arg, type)), type: nullable(type, divides) };
}

/** An integer literal counts only the digits that it has. */
function exactTypeOf(arg: Bound): DataType {
  const isWritten =
    arg.kind === "literal" && arg.value !== null && isIntegral(arg.type) && arg.type.kind !== "tinyint";
  return isWritten ? decimalType(String(arg.value).replace("-", "").length, 0) : asDecimal(arg.type);
}

function decimalResult(operator: ArithmeticOperator, a: TypeOf<"decimal">, b: TypeOf<"decimal">): DataType {
  const [wholeA, wholeB] = [a.precision - a.scale, b.precision - b.scale];
  switch (operator) {
    case "*":
      return boundedDecimal(wholeA + wholeB + 1, a.scale + b.scale);
    case "/":
      return boundedDecimal(wholeA + b.scale, Math.max(LEAST_KEPT_SCALE, a.scale + b.precision + 1));
    case "%":
      return boundedDecimal(Math.min(wholeA, wholeB), Math.max(a.scale, b.scale));
    default:
      return boundedDecimal(Math.max(wholeA, wholeB) + 1, Math.max(a.scale, b.scale));
  }
}

/** A result of over 38 digits gives up decimal places first, but keeps this many. */
const LEAST_KEPT_SCALE = 6;

function boundedDecimal(wholeDigits: number, scale: number): DataType {
  if (wholeDigits + scale <= MAX_PRECISION) return decimalType(wholeDigits + scale, scale);
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - wholeDigits, Math.min(scale, LEAST_KEPT_SCALE)));
}

function resolveTemporal(operator: ArithmeticOperator, a: Bound, b: Bound): Resolved | undefined {
  const giving = (type: DataType, ...args: Bound[]): Resolved => ({ args, type: nullable(type, false) });
  if (operator === "*" || operator === "/") {
    const factor = isInterval(a.type) ? NUMBER.coerce(b.type) : undefined;
    return (
      factor &&
      giving(withOrigin(a.type, undefined), a, adaptLiterals([castTo(b, factor), literal(0, INT)])[0])
    );
  }
  if (operator !== "+" && operator !== "-") return undefined;
  if (isInterval(a.type))
    return b.type.kind === a.type.kind || b.type.kind === "void"
      ? giving(commonType(a.type, b.type)!, a, castTo(b, a.type))
      : undefined;
  if (!isDatetime(a.type)) return undefined;
  const days = a.type.kind === "date" ? wholeDays(b) : undefined;
  if (days) return giving(DATE, a, days);
  if (isInterval(b.type)) {
    const type = a.type.kind === "date" && b.type.kind === "interval day to second" ? TIMESTAMP : a.type;
    return giving(withOrigin(type, undefined), castTo(a, type), b);
  }
  const common = operator === "-" ? commonType(a.type, b.type) : undefined;
  if (!common) return undefined;
  const type = withOrigin(DAY_TIME, common.kind === "date" ? "date difference" : undefined);
  return giving(type, ...alignDates([a, b]).map((arg) => castTo(arg, common)));
}

/** What a date can be moved by and stay a date: a small integer, or an interval written in days. */
function wholeDays(arg: Bound): Bound | undefined {
  if (arg.kind === "literal" && arg.type.kind === "interval day to second" && typeof arg.value === "bigint") {
    return arg.value % MICROS_PER_DAY === 0n ? literal(Number(arg.value / MICROS_PER_DAY), INT) : undefined;
  }
  const [days] = adaptLiterals([arg, literal(0, INT)]);
  return INTEGER_BITS[days.type.kind]! <= 32 ? castTo(days, INT) : undefined;
}
