// Sums and products of decimals in 64 bits, two rows at a step.
//
// A type says how large a value could be, and most are far smaller: `price * (1 - discount)` has 32 digits by its
// type and 9 in fact. So the loop computes every row in 64 bits, whatever the types, and notes how large the operands
// were. If that rules out overflow the results stand, and if not the host computes the batch again with checks.
import { Operator } from "../../codes";

/** Lanes whose highest bit `n` says that each value lies within 2^n of zero. */
function spreadOf(values: v128): v128 {
  return v128.xor(values, i64x2.add(values, values));
}

function signsOf(values: v128): v128 {
  return i64x2.lt_s(values, i64x2.splat(0));
}

/** The low words of two rows. */
export function lowsAt<T>(at: usize): v128 {
  return isVector<T>() ? i64x2.shuffle(v128.load(at), v128.load(at, 16), 0, 2) : v128.load(at);
}

/** As `spreadOf`, with every bit set for a row that needs its high word. */
export function spreadAt<T>(at: usize, lows: v128): v128 {
  if (!isVector<T>()) return spreadOf(lows);
  const highs = i64x2.shuffle(v128.load(at), v128.load(at, 16), 1, 3);
  return v128.or(spreadOf(lows), i64x2.ne(highs, signsOf(lows)));
}

/** A bound on the values. The `last` lanes are apart, because after an odd count the second holds no row. */
function boundOf(earlier: v128, last: v128, count: i32): f64 {
  const bits =
    i64x2.extract_lane(earlier, 0) |
    i64x2.extract_lane(earlier, 1) |
    i64x2.extract_lane(last, 0) |
    (count & 1 ? 0 : i64x2.extract_lane(last, 1));
  return f64(u64(1) << u64(63 - clz(bits | 1)));
}

function computeRows<A, B>(
  operator: Operator,
  a: usize,
  stepA: usize,
  factorA: i64,
  b: usize,
  stepB: usize,
  factorB: i64,
  count: i32,
  out: usize,
  isWide: bool,
): f64 {
  let earlierA = i64x2.splat(0);
  let earlierB = earlierA;
  let lastA = earlierA;
  let lastB = earlierA;
  const scales = (factorA | factorB) != 1;
  stepA *= 2 * sizeof<A>();
  stepB *= 2 * sizeof<B>();
  for (let left = count; left > 0; left -= 2, a += stepA, b += stepB) {
    let x = lowsAt<A>(a);
    let y = lowsAt<B>(b);
    earlierA = v128.or(earlierA, lastA);
    earlierB = v128.or(earlierB, lastB);
    lastA = spreadAt<A>(a, x);
    lastB = spreadAt<B>(b, y);
    if (scales) {
      if (factorA != 1) x = i64x2.mul(x, i64x2.splat(factorA));
      if (factorB != 1) y = i64x2.mul(y, i64x2.splat(factorB));
    }
    const result =
      operator == Operator.Multiply
        ? i64x2.mul(x, y)
        : operator == Operator.Add
          ? i64x2.add(x, y)
          : i64x2.sub(x, y);
    if (isWide) {
      const signs = signsOf(result);
      v128.store(out, i64x2.shuffle(result, signs, 0, 2));
      v128.store(out, i64x2.shuffle(result, signs, 1, 3), 16);
      out += 32;
    } else {
      v128.store(out, result);
      out += 16;
    }
  }
  const boundA = boundOf(earlierA, lastA, count) * f64(factorA);
  const boundB = boundOf(earlierB, lastB, count) * f64(factorB);
  return operator == Operator.Multiply ? boundA * boundB : boundA + boundB;
}

/**
 * `a * factorA  operator  b * factorB`, for a sum, a difference or a product. The widths are 8 or 16 bytes, and a step
 * is 0 for a constant and else 1. Returns a bound on the results, which are right only if it is below 2^63.
 */
export function smallDecimalArithmetic(
  operator: Operator,
  a: usize,
  stepA: usize,
  widthA: i32,
  factorA: i64,
  b: usize,
  stepB: usize,
  widthB: i32,
  factorB: i64,
  count: i32,
  out: usize,
  width: i32,
): f64 {
  const isWide = width == 16;
  if (widthA == 8 && widthB == 8)
    return computeRows<i64, i64>(operator, a, stepA, factorA, b, stepB, factorB, count, out, isWide);
  if (widthA == 8)
    return computeRows<i64, v128>(operator, a, stepA, factorA, b, stepB, factorB, count, out, isWide);
  if (widthB == 8)
    return computeRows<v128, i64>(operator, a, stepA, factorA, b, stepB, factorB, count, out, isWide);
  return computeRows<v128, v128>(operator, a, stepA, factorA, b, stepB, factorB, count, out, isWide);
}
