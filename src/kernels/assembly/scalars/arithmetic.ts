// Each kernel computes every row, NULL or not, and marks in `failed` the rows that overflowed or divided by zero.
// The host decides whether that is an error, a NULL or a wrapped value. An operand's step is 0 for a constant
// and else 1.
import { Operator, Storage } from "../../codes";
import { get, getLanes, laneCount, set, setLanes, setMaskLanes } from "../access";

/** Adds or subtracts, and says whether any row overflowed. Marks the rows only if `failed` is not 0. */
function addIntegers<T>(
  subtracts: bool,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): bool {
  let overflows = i32x4.splat(0);
  // Subtracting is adding the complement, and one.
  const flip = i32x4.splat(-i32(subtracts));
  for (let row = 0; row < count; row += laneCount<T>(), a += stepA << 4, b += stepB << 4) {
    const left = v128.load(a);
    const right = v128.xor(v128.load(b), flip);
    const sum = v128.sub<T>(v128.add<T>(left, right), flip);
    const overflow = v128.and(v128.xor(left, sum), v128.xor(right, sum));
    setLanes<T>(out, row, sum);
    overflows = v128.or(overflows, overflow);
    if (failed) setMaskLanes<T>(failed, row, overflow);
  }
  return v128.bitmask<T>(overflows) != 0;
}

function productOverflows(a: i64, b: i64): bool {
  if (a == <i64>(<i32>a) && b == <i64>(<i32>b)) return false;
  if (a == -1) return b == i64.MIN_VALUE;
  return a != 0 && (a * b) / a != b;
}

function multiplyIntegers<T>(
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  for (let row = 0; row < count; row++) {
    const left = <i64>get<T>(a, row * stepA);
    const right = <i64>get<T>(b, row * stepB);
    const product = left * right;
    set<T>(out, row, <T>product);
    set<bool>(failed, row, sizeof<T>() == 4 ? product != <i64>(<i32>product) : productOverflows(left, right));
  }
}

function remainders<T extends number>(
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  for (let row = 0; row < count; row++) {
    const divisor = get<T>(b, row * stepB);
    set<T>(out, row, divisor == 0 ? <T>0 : <T>(get<T>(a, row * stepA) % divisor));
    set<bool>(failed, row, divisor == 0);
  }
}

function onIntegers<T extends number>(
  operator: Operator,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  const subtracts = operator == Operator.Subtract;
  if (operator == Operator.Multiply) multiplyIntegers<T>(a, stepA, b, stepB, count, out, failed);
  else if (operator == Operator.Remainder) remainders<T>(a, stepA, b, stepB, count, out, failed);
  // Overflow is rare, so the rows are marked only on a second pass.
  else if (!addIntegers<T>(subtracts, a, stepA, b, stepB, count, out, 0)) memory.fill(failed, 0, count);
  else addIntegers<T>(subtracts, a, stepA, b, stepB, count, out, failed);
}

function onDoubles(
  operator: Operator,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  if (operator == Operator.Remainder) return remainders<f64>(a, stepA, b, stepB, count, out, failed);
  memory.fill(failed, 0, count);
  for (let row = 0; row < count; row += 2) {
    const left = getLanes<f64>(a, row * stepA);
    const right = getLanes<f64>(b, row * stepB);
    if (operator == Operator.Add) setLanes<f64>(out, row, f64x2.add(left, right));
    else if (operator == Operator.Subtract) setLanes<f64>(out, row, f64x2.sub(left, right));
    else if (operator == Operator.Multiply) setLanes<f64>(out, row, f64x2.mul(left, right));
    else {
      setLanes<f64>(out, row, f64x2.div(left, right));
      setMaskLanes<f64>(failed, row, f64x2.eq(right, f64x2.splat(0)));
    }
  }
}

/** `out = a operator b` on Int32, Int64 or Float64. Only doubles divide. */
export function arithmetic(
  operator: Operator,
  storage: Storage,
  a: usize,
  stepA: i32,
  b: usize,
  stepB: i32,
  count: i32,
  out: usize,
  failed: usize,
): void {
  if (storage == Storage.Int32) onIntegers<i32>(operator, a, stepA, b, stepB, count, out, failed);
  else if (storage == Storage.Int64) onIntegers<i64>(operator, a, stepA, b, stepB, count, out, failed);
  else onDoubles(operator, a, stepA, b, stepB, count, out, failed);
}
