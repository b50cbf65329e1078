// Whether some rows, such as a row group or a morsel, can hold one that meets a condition, judged by each column's
// least and greatest value. A doubt always answers yes. With `x` from 3 to 7 and never NULL:
//
//     x > 7             cannot be true, so the rows are skipped
//     x >= 3            cannot be false
//     x = 5, abs(x) = 9 may be either
import { type Bound, type Field, literal } from "../expr/bound.js";
import type { LiteralNode } from "../expr/nodes.js";
import {
  BOOLEAN,
  type DataType,
  INTEGER_BITS,
  isFloating,
  isIntegral,
  sameType,
} from "../types/data-type.js";

/** A value that `compareBounds` orders. Text is its UTF-8, and any other is its `Scalar`. */
export type BoundValue = boolean | number | bigint | Uint8Array;

/** What a column may hold in some rows. */
export interface Extent {
  readonly mayBeNull: boolean;
  readonly mayHaveValue: boolean;
  /** NaN is above every number, and is left out of the bounds. */
  readonly mayBeNaN: boolean;
  /** No value but NaN lies outside them. They need not be values themselves. */
  readonly bounds?: readonly [min: BoundValue, max: BoundValue];
}

/** The extent of a field in the rows, if that is known. It may be asked for the same field many times. */
export type Extents = (field: Field) => Extent | undefined;

/** Negative if `a` comes first, and 0 for a tie. Neither is NaN. */
export function compareBounds(a: BoundValue, b: BoundValue): number {
  if (typeof a !== "object" || typeof b !== "object") return a < b ? -1 : Number(a > b);
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/** The ways in which a value can lie to a constant. A set of them is their sum. */
const [BELOW, EQUAL, ABOVE] = [1, 2, 4];

/** How the left side lies to the right when a comparison is true. */
const ORDERS = new Map<string, number>([
  ["=", EQUAL],
  ["<", BELOW],
  ["<=", BELOW | EQUAL],
  [">", ABOVE],
  [">=", EQUAL | ABOVE],
]);

const [TRUE, FALSE] = [literal(true, BOOLEAN), literal(false, BOOLEAN)];

/** False only if no row can give a condition the value `wanted`. NULL is neither true nor false. */
export function mayBe(wanted: boolean, condition: Bound, extents: Extents): boolean {
  if (condition.kind === "literal") return condition.value === wanted;
  if (condition.kind === "field") return mayLie(extents(condition), EQUAL, wanted ? TRUE : FALSE, BOOLEAN);
  if (condition.kind !== "call" || condition.user) return true;
  const { name, args } = condition;
  const [left, right] = args;
  if (name === "not") return mayBe(!wanted, left, extents);
  if (name === "and" || name === "or") {
    const needsAll = (name === "and") === wanted;
    for (const arg of args) if (mayBe(wanted, arg, extents) !== needsAll) return !needsAll;
    return needsAll;
  }
  if (name === "isnull" || name === "isnotnull") {
    const extent = left.kind === "field" ? extents(left) : undefined;
    return !extent || ((name === "isnull") === wanted ? extent.mayBeNull : extent.mayHaveValue);
  }
  if (name === "in") {
    const extent = wanted ? extentOfSide(left, extents) : undefined;
    return !extent || args.some((candidate, i) => i > 0 && mayLie(extent, EQUAL, candidate, left.type));
  }
  const ifTrue = ORDERS.get(name);
  if (ifTrue === undefined) return true;
  const orders = wanted ? ifTrue : (BELOW | EQUAL | ABOVE) ^ ifTrue;
  if (right.kind === "literal") return mayLie(extentOfSide(left, extents), orders, right, left.type);
  return left.kind !== "literal" || mayLie(extentOfSide(right, extents), mirrored(orders), left, right.type);
}

function mirrored(orders: number): number {
  return (orders & EQUAL) | (orders & BELOW ? ABOVE : 0) | (orders & ABOVE ? BELOW : 0);
}

/** Whether some value of an extent may lie to a constant in one of these ways. */
function mayLie(extent: Extent | undefined, orders: number, constant: Bound, type: DataType): boolean {
  if (!extent || constant.kind !== "literal" || !sameType(type, constant.type)) return true;
  if (constant.value === null || !extent.mayHaveValue) return false;
  if (!extent.bounds || Number.isNaN(constant.value)) return true;
  const value = boundValueOf(constant);
  const least = compareBounds(extent.bounds[0], value);
  const greatest = compareBounds(extent.bounds[1], value);
  const possible =
    (least < 0 ? BELOW : 0) |
    (least <= 0 && greatest >= 0 ? EQUAL : 0) |
    (greatest > 0 || extent.mayBeNaN ? ABOVE : 0);
  return (possible & orders) !== 0;
}

/** One condition is tested against many extents, so its text is encoded once. */
const encoded = new WeakMap<LiteralNode, Uint8Array>();

function boundValueOf(constant: LiteralNode): BoundValue {
  if (typeof constant.value !== "string") return constant.value as BoundValue;
  if (!encoded.has(constant)) encoded.set(constant, new TextEncoder().encode(constant.value));
  return encoded.get(constant)!;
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
