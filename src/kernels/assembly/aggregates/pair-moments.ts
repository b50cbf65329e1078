// As moments.ts, for pairs. A state is a count and the co-moment, then three SIMD registers with x in the first lane
// and y in the second: the first values, the means' distances from those, and the sums of squares.
import { Statistic } from "../../codes";
import { addressOf, get, set, stateOf } from "../access";

const STATE_BYTES: usize = 64;
const CO_MOMENT: usize = 8;
const ORIGINS: usize = 16;
const MEANS: usize = 32;
const SQUARES: usize = 48;

function lanesAt(state: usize, part: usize): v128 {
  return v128.load(state + part);
}

function add(state: usize, part: usize, amounts: v128): v128 {
  const sums = f64x2.add(lanesAt(state, part), amounts);
  v128.store(state + part, sums);
  return sums;
}

/** Adds the products of two pairs of distances: x by x, y by y, and x by y. */
function addProducts(state: usize, a: v128, b: v128): void {
  add(state, SQUARES, f64x2.mul(a, b));
  store<f64>(
    state + CO_MOMENT,
    load<f64>(state + CO_MOMENT) + f64x2.extract_lane(a, 0) * f64x2.extract_lane(b, 1),
  );
}

/** Adds pairs of Float64s. */
export function updatePairMoments(states: usize, xs: usize, ys: usize, groups: usize, count: i32): void {
  for (let row = 0; row < count; row++) {
    const state = stateOf(states, STATE_BYTES, groups, row);
    const given = f64x2.replace_lane(v128.load64_zero(addressOf<f64>(xs, row)), 1, get<f64>(ys, row));
    const n = load<f64>(state) + 1;
    store<f64>(state, n);
    if (n == 1) v128.store(state + ORIGINS, given);
    const values = f64x2.sub(given, lanesAt(state, ORIGINS));
    const deltas = f64x2.sub(values, lanesAt(state, MEANS));
    addProducts(state, deltas, f64x2.sub(values, add(state, MEANS, f64x2.div(deltas, f64x2.splat(n)))));
  }
}

function difference(state: usize, other: usize, part: usize): v128 {
  return f64x2.sub(lanesAt(other, part), lanesAt(state, part));
}

/** Adds states to states, by Chan's formula. */
export function combinePairMoments(states: usize, source: usize, from: usize, into: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const state = stateOf(states, STATE_BYTES, into, i);
    const other = stateOf(source, STATE_BYTES, from, i);
    const a = load<f64>(state);
    const b = load<f64>(other);
    if (a == 0) memory.copy(state, other, STATE_BYTES);
    if (a == 0 || b == 0) continue;
    const deltas = f64x2.add(difference(state, other, ORIGINS), difference(state, other, MEANS));
    const steps = f64x2.mul(f64x2.div(deltas, f64x2.splat(a + b)), f64x2.splat(b));
    add(state, 0, lanesAt(other, 0));
    add(state, SQUARES, lanesAt(other, SQUARES));
    add(state, MEANS, steps);
    addProducts(state, deltas, f64x2.mul(steps, f64x2.splat(a)));
  }
}

/** One statistic of each state, as Float64s. */
export function finishPairMoments(
  statistic: Statistic,
  states: usize,
  count: i32,
  out: usize,
  validity: usize,
): void {
  for (let group = 0; group < count; group++, states += STATE_BYTES) {
    const n = load<f64>(states);
    const xy = load<f64>(states + CO_MOMENT);
    const xx = get<f64>(states + SQUARES, 0);
    const yy = get<f64>(states + SQUARES, 1);
    const means = f64x2.add(lanesAt(states, ORIGINS), lanesAt(states, MEANS));
    let value = xy;
    let exists = n > 0;
    switch (statistic) {
      case Statistic.CovarPop:
        value = xy / n;
        break;
      case Statistic.CovarSamp:
        value = xy / (n - 1);
        exists = n > 1;
        break;
      case Statistic.Corr:
        value = xy / sqrt(xx * yy);
        exists = n > 1 && sqrt(xx * yy) != 0;
        break;
      case Statistic.Slope:
        value = xy / xx;
        exists = xx != 0;
        break;
      case Statistic.Intercept:
        value = f64x2.extract_lane(means, 1) - (xy / xx) * f64x2.extract_lane(means, 0);
        exists = xx != 0;
        break;
      case Statistic.R2:
        value = yy == 0 ? 1 : (xy * xy) / (xx * yy);
        exists = xx != 0;
        break;
    }
    set<f64>(out, group, value);
    set<bool>(validity, group, exists);
  }
}
