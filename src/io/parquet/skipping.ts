// Whether a row group can hold a row that meets a condition.
import { type Bound, type Field, literal } from "../../expr/bound.js";
import {
  BOOLEAN,
  type DataType,
  INTEGER_BITS,
  isFloating,
  isIntegral,
  sameType,
} from "../../types/data-type.js";
import { type BoundValue, compareBounds, type Extent } from "./statistics.js";

/** The extent of a field in one row group, if that is known. */
export type Extents = (field: Field) => Extent | undefined;

/** The signs that a comparison's left side minus its right may have when it is true. */
const SIGNS = new Map<string, readonly number[]>([
  ["=", [0]],
  ["<", [-1]],
  ["<=", [-1, 0]],
  [">", [1]],
  [">=", [0, 1]],
]);

/** False only if no row can give a condition the value `wanted`. NULL is neither true nor false. */
export function mayBe(wanted: boolean, condition: Bound, extents: Extents): boolean {
  if (condition.kind === "literal") return condition.value === wanted;
  if (condition.kind === "field") return maySort(condition, [0], literal(wanted, BOOLEAN), extents);
  if (condition.kind !== "call" || condition.user) return true;
  const { name, args } = condition;
  const [left, right] = args;
  const holds = (arg: Bound): boolean => mayBe(wanted, arg, extents);
  if (name === "not") return mayBe(!wanted, left, extents);
  if (name === "and" || name === "or")
    return (name === "and") === wanted ? args.every(holds) : args.some(holds);
  if (name === "isnull" || name === "isnotnull") {
    const extent = left.kind === "field" ? extents(left) : undefined;
    return !extent || ((name === "isnull") === wanted ? extent.mayBeNull : extent.mayHaveValue);
  }
  if (name === "in")
    return !wanted || args.slice(1).some((candidate) => maySort(left, [0], candidate, extents));
  const ifTrue = SIGNS.get(name);
  if (!ifTrue) return true;
  const signs = [-1, 0, 1].filter((sign) => ifTrue.includes(sign) === wanted);
  if (left.kind !== "literal") return maySort(left, signs, right, extents);
  return maySort(
    right,
    signs.map((sign) => 0 - sign),
    left,
    extents,
  );
}

const encoder = new TextEncoder();

/** Whether some value of `side` may compare to a constant with one of these signs. */
function maySort(side: Bound, signs: readonly number[], constant: Bound, extents: Extents): boolean {
  const extent = extentOfSide(side, extents);
  if (!extent || constant.kind !== "literal" || !sameType(side.type, constant.type)) return true;
  if (constant.value === null || !extent.mayHaveValue) return false;
  if (!extent.bounds || Number.isNaN(constant.value)) return true;
  const value =
    typeof constant.value === "string" ? encoder.encode(constant.value) : (constant.value as BoundValue);
  const [least, greatest] = extent.bounds.map((bound) => Math.sign(compareBounds(bound, value)));
  return signs.some((sign) => (sign >= least && sign <= greatest) || (sign > 0 && extent.mayBeNaN));
}

function extentOfSide(side: Bound, extents: Extents): Extent | undefined {
  if (side.kind === "field") return extents(side);
  if (side.kind !== "cast") return undefined;
  const [extent, widen] = [extentOfSide(side.input, extents), wideningCast(side.input.type, side.type)];
  if (!extent || !widen) return undefined;
  return { ...extent, bounds: extent.bounds && [widen(extent.bounds[0]), widen(extent.bounds[1])] };
}

/** A cast that keeps the order of values and cannot fail, as comparisons add. */
function wideningCast(from: DataType, to: DataType): ((value: BoundValue) => BoundValue) | undefined {
  if (to.kind === "double" && (isIntegral(from) || isFloating(from))) return Number;
  if (INTEGER_BITS[from.kind]! <= INTEGER_BITS[to.kind]!) return (value) => value;
  if (to.kind !== "decimal") return undefined;
  const digits = isIntegral(from)
    ? { precision: String(2n ** BigInt(INTEGER_BITS[from.kind]! - 1)).length, scale: 0 }
    : from;
  if (!("scale" in digits) || digits.scale > to.scale) return undefined;
  if (digits.precision - digits.scale > to.precision - to.scale) return undefined;
  return (value) => BigInt(value as number | bigint) * 10n ** BigInt(to.scale - digits.scale);
}
