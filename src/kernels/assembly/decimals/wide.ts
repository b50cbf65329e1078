// Unsigned integers of 416 bits, enough for a 38-digit number times 10^76. Each is 32-bit limbs, the lowest first.
import { get, set } from "../access";

const LIMBS = 13;
const BILLION: u32 = 1_000_000_000;

/** Sets `wide` to the magnitude of the Int128 at `value`, and returns whether that was negative. */
export function loadMagnitude(wide: usize, value: usize): bool {
  const negative = load<i64>(value, 8) < 0;
  const low = load<u64>(value);
  memory.fill(wide, 0, 4 * LIMBS);
  store<u64>(wide, negative ? 0 - low : low);
  store<u64>(wide, negative ? ~load<u64>(value, 8) + u64(low == 0) : load<u64>(value, 8), 8);
  return negative;
}

/** Writes the low 128 bits with a sign, as an Int128. */
export function storeSigned(wide: usize, negative: bool, out: usize): void {
  const low = load<u64>(wide);
  store<u64>(out, negative ? 0 - low : low);
  store<u64>(out, negative ? ~load<u64>(wide, 8) + u64(low == 0) : load<u64>(wide, 8), 8);
}

/** The high word of a 128-bit product. */
export function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * u64(u32(b)) + ((u64(u32(a)) * u64(u32(b))) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((u64(u32(a)) * (b >> 32) + u64(u32(middle))) >> 32);
}

/** How many limbs are in use. */
export function limbCount(wide: usize): i32 {
  let count = LIMBS;
  while (count > 0 && get<u32>(wide, count - 1) == 0) count--;
  return count;
}

/** Below, at or above zero as `a` is below, at or above `b`. */
export function compareWide(a: usize, b: usize): i32 {
  for (let i = LIMBS - 1; i >= 0; i--) {
    if (get<u32>(a, i) != get<u32>(b, i)) return get<u32>(a, i) < get<u32>(b, i) ? -1 : 1;
  }
  return 0;
}

/** `wide = value` */
export function setSmall(wide: usize, value: u32): void {
  memory.fill(wide, 0, 4 * LIMBS);
  store<u32>(wide, value);
}

/** `out = a + sign * b`, which must not be negative. */
export function addSigned(a: usize, b: usize, sign: i64, out: usize): void {
  let carry: i64 = 0;
  for (let i = 0; i < LIMBS; i++, carry >>= 32) {
    carry += i64(get<u32>(a, i)) + sign * i64(get<u32>(b, i));
    set<u32>(out, i, u32(carry));
  }
}

/** `wide = wide * factor + addend` */
export function multiplySmall(wide: usize, factor: u32, addend: u32): void {
  let carry = u64(addend);
  for (let i = 0; i < LIMBS; i++, carry >>= 32) {
    carry += u64(get<u32>(wide, i)) * u64(factor);
    set<u32>(wide, i, u32(carry));
  }
}

/** Multiplies by a power of ten. */
export function scaleUp(wide: usize, digits: i32): void {
  for (; digits > 0; digits -= 9) multiplySmall(wide, digits >= 9 ? BILLION : u32(10) ** u32(digits), 0);
}

/** `out = a * b`, where each has at most 128 bits. */
export function multiplyWide(a: usize, b: usize, out: usize): void {
  setSmall(out, 0);
  for (let i = 0; i < 4; i++) {
    let carry: u64 = 0;
    for (let j = 0; j <= 4; j++, carry >>= 32) {
      carry += u64(get<u32>(out, i + j)) + u64(get<u32>(a, i)) * u64(get<u32>(b, j));
      set<u32>(out, i + j, u32(carry));
    }
  }
}

/** Replaces `wide` with its quotient by a divisor that is not zero, and writes the remainder. */
export function divideWide(wide: usize, divisor: usize, remainder: usize): void {
  setSmall(remainder, 0);
  const top = limbCount(divisor) - 1;
  const leading = approximate(divisor, top);
  for (let i = limbCount(wide) - 1; i >= 0; i--) {
    memory.copy(remainder + 4, remainder, 4 * (LIMBS - 1));
    store<u32>(remainder, get<u32>(wide, i));
    // A double finds the next limb to within a tiny fraction, so this guess is right or one too low.
    let limb = u32(approximate(remainder, top) / leading - 0.001);
    subtractMultiple(remainder, divisor, limb);
    for (; compareWide(remainder, divisor) >= 0; limb++) subtractMultiple(remainder, divisor, 1);
    set<u32>(wide, i, limb);
  }
}

/** The limbs around `top` as a double. */
function approximate(wide: usize, top: i32): f64 {
  let value: f64 = 0;
  for (let i = top + 1; i >= max(0, top - 2); i--) value = value * 4294967296.0 + f64(get<u32>(wide, i));
  return value;
}

function subtractMultiple(wide: usize, other: usize, factor: u32): void {
  let borrow: u64 = 0;
  for (let i = 0; i < LIMBS; i++) {
    const owed = u64(get<u32>(other, i)) * u64(factor) + borrow;
    borrow = (owed >> 32) + u64(get<u32>(wide, i) < u32(owed));
    set<u32>(wide, i, get<u32>(wide, i) - u32(owed));
  }
}
