import { type Bound, castTo, literal } from "../expr/bound.js";
import type { LiteralNode } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import { commonType } from "../types/coercion.js";
import {
  BIGINT,
  type DataType,
  decimalType,
  INT,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  VOID,
} from "../types/data-type.js";
import { parseExact } from "../types/decimal.js";
import { quote, SheafError } from "../types/errors.js";
import { unlikeMembers } from "../types/member-names.js";
import { foldCase, typeName } from "../types/type-string.js";
import { adaptDates, alignDates } from "./js-dates.js";

function isFlexible(arg: Bound): arg is LiteralNode & { value: number } {
  return arg.kind === "literal" && arg.flexible === true;
}

/** Gives JavaScript numbers the kind of the integers or decimals beside them, so that `id.add(1)` stays exact. */
export function adaptLiterals(args: readonly Bound[]): readonly Bound[] {
  const others = args.filter((arg) => !isFlexible(arg)).map((arg) => arg.type);
  if (others.length === args.length || others.some(isFloating)) return args;
  const adapt = others.some(({ kind }) => kind === "decimal")
    ? asExactDecimal
    : others.some(isIntegral)
      ? asInteger
      : undefined;
  return args.map((arg) => (isFlexible(arg) ? (adapt?.(arg.value) ?? arg) : arg));
}

function asInteger(value: number): Bound | undefined {
  if ((value | 0) === value) return literal(value | 0, INT);
  return Number.isSafeInteger(value) ? literal(BigInt(value), BIGINT) : undefined;
}

function asExactDecimal(value: number): Bound | undefined {
  const exact = parseExact(String(value));
  if (!exact || exact.precision > MAX_PRECISION) return undefined;
  return literal(exact.unscaled, decimalType(exact.precision, exact.scale));
}

/** Casts the arguments of `owner` to the one type in which they all meet. Structs must have the same names. */
export function toCommonType(owner: string, given: readonly Bound[]): readonly Bound[] {
  const args = castToCommon(owner, alignDates(given));
  for (const arg of given) {
    const unlike = unlikeMembers(args[0].type, arg.type).find(([a, b]) => foldCase(a) !== foldCase(b));
    if (!unlike) continue;
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${owner} cannot mix structs that have ${unlike.map(quote).join(" and ")} in the same place. Build them with the same members in one order, or cast one.`,
    );
  }
  return args;
}

/** As `toCommonType`, for values that are only compared, where a struct's members pair by position. */
export function toComparable(owner: string, given: readonly Bound[]): readonly Bound[] {
  return castToCommon(owner, adaptDates(given));
}

function castToCommon(owner: string, given: readonly Bound[]): readonly Bound[] {
  const args = adaptLiterals(given);
  const type = commonTypeOf(owner, args);
  return args.map((arg) => castTo(arg, type));
}

/** The type in which the arguments of `owner` meet. It allows NULL if any of them does. */
export function commonTypeOf(owner: string, args: readonly Bound[]): DataType {
  // Text goes last, so that it follows the type that the others settle on.
  const isText = (arg: Bound): boolean => arg.type.kind === "string";
  const ordered = [...args.filter((arg) => !isText(arg)), ...args.filter(isText)];
  return ordered.reduce((type, arg) => {
    const common = commonType(type, arg.type);
    if (common) return common;
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${owner} cannot mix ${typeName(type)} with ${quote(spell(arg))}, which is ${typeName(arg.type)}. Cast one to the other.`,
    );
  }, ordered[0]?.type ?? VOID);
}
