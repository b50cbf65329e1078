// The other comparisons are these two, swapped or negated. An operand's step is 0 for a constant and else 1.
import { Storage } from "../../codes";
import { get, getLanes, set, setLanes, View } from "../access";
import { precedes, sameView } from "../order";

/** All ones in the lanes where the relation holds, from `row` on. NaN equals itself and is above every number. */
function compareLanes<T>(less: bool, a: usize, b: usize, row: i32): v128 {
  const left = getLanes<T>(a, row);
  const right = getLanes<T>(b, row);
  if (!isFloat<T>()) return less ? v128.lt<T>(left, right) : v128.eq<T>(left, right);
  return less
    ? v128.andnot(f64x2.eq(left, left), f64x2.ge(left, right))
    : v128.or(f64x2.eq(left, right), v128.and(f64x2.ne(left, left), f64x2.ne(right, right)));
}

/** Four rows, as 32-bit lanes. */
function compareFour<T>(less: bool, a: usize, b: usize, row: i32): v128 {
  const first = compareLanes<T>(less, a, b, row);
  return sizeof<T>() == 4 ? first : i16x8.narrow_i32x4_s(first, compareLanes<T>(less, a, b, row + 2));
}

function compareSixteen<T>(less: bool, a: usize, b: usize): v128 {
  return i8x16.narrow_i16x8_s(
    i16x8.narrow_i32x4_s(compareFour<T>(less, a, b, 0), compareFour<T>(less, a, b, 4)),
    i16x8.narrow_i32x4_s(compareFour<T>(less, a, b, 8), compareFour<T>(less, a, b, 12)),
  );
}

function compareNumbers<T>(
  less: bool,
  negated: bool,
  a: usize,
  stepA: usize,
  b: usize,
  stepB: usize,
  count: i32,
  out: usize,
): void {
  const one = i8x16.splat(1);
  const flip = i8x16.splat(i8(negated));
  stepA *= 16 * sizeof<T>();
  stepB *= 16 * sizeof<T>();
  for (let row = 0; row < count; row += 16, a += stepA, b += stepB) {
    const holds = less
      ? inline.always(compareSixteen<T>(true, a, b))
      : inline.always(compareSixteen<T>(false, a, b));
    setLanes<u8>(out, row, v128.xor(v128.and(holds, one), flip));
  }
}

function equals<T>(a: T, b: T): bool {
  if (isVector<T>()) return !v128.any_true(v128.xor(<v128>a, <v128>b));
  else return sizeof<T>() == 8 ? sameView(<View>a, <View>b) : a == b;
}

function compareRows<T>(
  less: bool,
  negated: bool,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const left = get<T>(a, row * stepA);
    const right = get<T>(b, row * stepB);
    set<bool>(out, row, (less ? precedes<T>(left, right) : equals<T>(left, right)) != negated);
  }
}

/** `out = a < b` if `less`, and else `out = a = b`. */
export function compareValues(
  storage: Storage,
  less: bool,
  negated: bool,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
): void {
  if (storage == Storage.Int32) compareNumbers<i32>(less, negated, a, stepA, b, stepB, count, out);
  else if (storage == Storage.Int64) compareNumbers<i64>(less, negated, a, stepA, b, stepB, count, out);
  else if (storage == Storage.Float64) compareNumbers<f64>(less, negated, a, stepA, b, stepB, count, out);
  else if (storage == Storage.Bool) compareRows<u8>(less, negated, a, stepA, b, stepB, count, out);
  else if (storage == Storage.Int128) compareRows<v128>(less, negated, a, stepA, b, stepB, count, out);
  else compareRows<View>(less, negated, a, stepA, b, stepB, count, out);
}
