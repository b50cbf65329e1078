import { BitOperator, MathFunction } from "../../codes";
import { get, set } from "../access";

function evaluate(which: MathFunction, x: f64, y: f64): f64 {
  switch (which) {
    case MathFunction.Abs:
      return abs(x);
    case MathFunction.Floor:
      return floor(x);
    case MathFunction.Ceil:
      return ceil(x);
    case MathFunction.HalfUp:
      return trunc(x) + (abs(x - trunc(x)) >= 0.5 ? copysign(1.0, x) : 0.0);
    case MathFunction.Signum:
      return Math.sign(x);
    case MathFunction.Sqrt:
      return sqrt(x);
    case MathFunction.Cbrt:
      return Math.cbrt(x);
    case MathFunction.Exp:
      return Math.exp(x);
    case MathFunction.Ln:
      return Math.log(x);
    case MathFunction.Log10:
      return Math.log10(x);
    case MathFunction.Sin:
      return Math.sin(x);
    case MathFunction.Cos:
      return Math.cos(x);
    case MathFunction.Tan:
      return Math.tan(x);
    default:
      return Math.pow(x, y);
  }
}

/** A function of Float64s. Only `Pow` reads `b`. */
export function applyMath(which: MathFunction, a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++)
    set<f64>(out, row, evaluate(which, get<f64>(a, row), get<f64>(b, row)));
}

/** AND, OR or XOR of `size` bytes. */
export function bitwise(operator: BitOperator, a: usize, b: usize, size: i32, out: usize): void {
  for (let at = 0; at < size; at += 16) {
    const left = v128.load(a + at);
    const right = v128.load(b + at);
    v128.store(
      out + at,
      operator == BitOperator.And
        ? v128.and(left, right)
        : operator == BitOperator.Or
          ? v128.or(left, right)
          : v128.xor(left, right),
    );
  }
}
