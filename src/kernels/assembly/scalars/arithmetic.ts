// Each kernel computes every row, NULL or not, and marks in `failed` the rows that overflowed or divided by zero.
// The host decides whether that is an error, a NULL or a wrapped value.
import { Operator, Storage } from "../../codes";
import { get, getLanes, laneCount, set, setLanes, setMaskLanes } from "../access";

function addIntegers<T>(a: usize, b: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row += laneCount<T>()) {
    const left = getLanes<T>(a, row);
    const right = getLanes<T>(b, row);
    const sum = v128.add<T>(left, right);
    setLanes<T>(out, row, sum);
    setMaskLanes<T>(failed, row, v128.and(v128.xor(left, sum), v128.xor(right, sum)));
  }
}

function subtractIntegers<T>(a: usize, b: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row += laneCount<T>()) {
    const left = getLanes<T>(a, row);
    const right = getLanes<T>(b, row);
    const difference = v128.sub<T>(left, right);
    setLanes<T>(out, row, difference);
    setMaskLanes<T>(failed, row, v128.and(v128.xor(left, right), v128.xor(left, difference)));
  }
}

function productOverflows(a: i64, b: i64): bool {
  if (a == <i64>(<i32>a) && b == <i64>(<i32>b)) return false;
  if (a == -1) return b == i64.MIN_VALUE;
  return a != 0 && (a * b) / a != b;
}

function multiplyIntegers<T>(a: usize, b: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row++) {
    const left = <i64>get<T>(a, row);
    const right = <i64>get<T>(b, row);
    const product = left * right;
    set<T>(out, row, <T>product);
    set<bool>(failed, row, sizeof<T>() == 4 ? product != <i64>(<i32>product) : productOverflows(left, right));
  }
}

function remainders<T extends number>(a: usize, b: usize, count: i32, out: usize, failed: usize): void {
  for (let row = 0; row < count; row++) {
    const divisor = get<T>(b, row);
    set<T>(out, row, divisor == 0 ? <T>0 : <T>(get<T>(a, row) % divisor));
    set<bool>(failed, row, divisor == 0);
  }
}

function onIntegers<T extends number>(
  operator: Operator,
  a: usize,
  b: usize,
  count: i32,
  out: usize,
  failed: usize,
): void {
  if (operator == Operator.Add) addIntegers<T>(a, b, count, out, failed);
  else if (operator == Operator.Subtract) subtractIntegers<T>(a, b, count, out, failed);
  else if (operator == Operator.Multiply) multiplyIntegers<T>(a, b, count, out, failed);
  else remainders<T>(a, b, count, out, failed);
}

function onDoubles(operator: Operator, a: usize, b: usize, count: i32, out: usize, failed: usize): void {
  if (operator == Operator.Remainder) return remainders<f64>(a, b, count, out, failed);
  memory.fill(failed, 0, count);
  for (let row = 0; row < count; row += 2) {
    const left = getLanes<f64>(a, row);
    const right = getLanes<f64>(b, row);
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
  b: usize,
  count: i32,
  out: usize,
  failed: usize,
): void {
  if (storage == Storage.Int32) onIntegers<i32>(operator, a, b, count, out, failed);
  else if (storage == Storage.Int64) onIntegers<i64>(operator, a, b, count, out, failed);
  else onDoubles(operator, a, b, count, out, failed);
}
