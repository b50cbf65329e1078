// Running means and sums of powers of the distances from them (Welford's method). A mean is kept as its distance
// from the first value, so that a large one costs no digits.
// A state is Float64s: count, origin, mean, M2 and perhaps M3, M4; or for pairs, those of y and the co-moment.
import { Statistic } from "../../codes";
import { get, set, stateOf } from "../access";

const COUNT = 0;
const ORIGIN = 1;
const MEAN = 2;
const M2 = 3;
const M3 = 4;
const M4 = 5;
const ORIGIN_Y = 4;
const MEAN_Y = 5;
const M2_Y = 6;
const CO_MOMENT = 7;
const HIGHER_BYTES: usize = 48;
const PAIR_BYTES: usize = 64;

function read(state: usize, word: i32): f64 {
  return get<f64>(state, word);
}

function increase(state: usize, word: i32, amount: f64): f64 {
  const sum = read(state, word) + amount;
  set<f64>(state, word, sum);
  return sum;
}

function fromOrigin(state: usize, origin: i32, value: f64): f64 {
  if (read(state, COUNT) == 0) set<f64>(state, origin, value);
  return value - read(state, origin);
}

/** How far the other state's mean lies above this one's. The mean is the word after its origin. */
function meanGap(state: usize, other: usize, origin: i32): f64 {
  return read(other, origin) - read(state, origin) + (read(other, origin + 1) - read(state, origin + 1));
}

/** Adds Float64s to states of `stateBytes`: 32, or 48 with the higher moments. */
export function updateMoments(
  states: usize,
  stateBytes: usize,
  values: usize,
  groups: usize,
  count: i32,
): void {
  for (let row = 0; row < count; row++) {
    const state = stateOf(states, stateBytes, groups, row);
    const delta = fromOrigin(state, ORIGIN, get<f64>(values, row)) - read(state, MEAN);
    const step = delta / increase(state, COUNT, 1);
    increase(state, MEAN, step);
    const m2 = increase(state, M2, delta * (delta - step));
    if (stateBytes != HIGHER_BYTES) continue;
    const m3 = increase(state, M3, -3 * step * m2 + delta * (delta * delta - step * step));
    increase(
      state,
      M4,
      -4 * step * m3 - 6 * step * step * m2 + delta * (delta * delta * delta - step * step * step),
    );
  }
}

/** Adds pairs of Float64s. */
export function updatePairMoments(states: usize, xs: usize, ys: usize, groups: usize, count: i32): void {
  for (let row = 0; row < count; row++) {
    const state = stateOf(states, PAIR_BYTES, groups, row);
    const x = fromOrigin(state, ORIGIN, get<f64>(xs, row));
    const y = fromOrigin(state, ORIGIN_Y, get<f64>(ys, row));
    const n = increase(state, COUNT, 1);
    const dx = x - read(state, MEAN);
    const dy = y - read(state, MEAN_Y);
    const offY = y - increase(state, MEAN_Y, dy / n);
    increase(state, M2, dx * (x - increase(state, MEAN, dx / n)));
    increase(state, M2_Y, dy * offY);
    increase(state, CO_MOMENT, dx * offY);
  }
}

function combineHigher(state: usize, other: usize, a: f64, b: f64, delta: f64, step: f64): void {
  const m2 = read(state, M2);
  const otherM2 = read(other, M2);
  const fromMeans = step * step * step * delta * a * b * (a * a - a * b + b * b);
  const fromLower =
    6 * step * step * (a * a * otherM2 + b * b * m2) + 4 * step * (a * read(other, M3) - b * read(state, M3));
  increase(state, M4, read(other, M4) + fromMeans + fromLower);
  increase(
    state,
    M3,
    read(other, M3) + step * step * delta * a * b * (a - b) + 3 * step * (a * otherM2 - b * m2),
  );
}

/** Adds states of any of the three sizes to states of the same, by the formulas of Chan and of Pébay. */
export function combineMoments(
  states: usize,
  stateBytes: usize,
  source: usize,
  from: usize,
  into: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const state = stateOf(states, stateBytes, into, i);
    const other = stateOf(source, stateBytes, from, i);
    const a = read(state, COUNT);
    const b = read(other, COUNT);
    if (a == 0) memory.copy(state, other, stateBytes);
    if (a == 0 || b == 0) continue;
    const n = increase(state, COUNT, b);
    const delta = meanGap(state, other, ORIGIN);
    if (stateBytes == HIGHER_BYTES) combineHigher(state, other, a, b, delta, delta / n);
    else if (stateBytes == PAIR_BYTES) {
      const deltaY = meanGap(state, other, ORIGIN_Y);
      increase(state, MEAN_Y, (deltaY / n) * b);
      increase(state, M2_Y, read(other, M2_Y) + deltaY * (deltaY / n) * a * b);
      increase(state, CO_MOMENT, read(other, CO_MOMENT) + delta * (deltaY / n) * a * b);
    }
    increase(state, MEAN, (delta / n) * b);
    increase(state, M2, read(other, M2) + delta * (delta / n) * a * b);
  }
}

function valueOf(statistic: Statistic, state: usize): f64 {
  const n = read(state, COUNT);
  const m2 = read(state, M2);
  const co = read(state, CO_MOMENT);
  switch (statistic) {
    case Statistic.VarPop:
      return m2 / n;
    case Statistic.VarSamp:
      return m2 / (n - 1);
    case Statistic.StddevPop:
      return sqrt(m2 / n);
    case Statistic.StddevSamp:
      return sqrt(m2 / (n - 1));
    case Statistic.Skewness:
      return (sqrt(n) * read(state, M3)) / sqrt(m2 * m2 * m2);
    case Statistic.Kurtosis:
      return (n * read(state, M4)) / (m2 * m2) - 3;
    case Statistic.CovarPop:
      return co / n;
    case Statistic.CovarSamp:
      return co / (n - 1);
    case Statistic.Corr:
      return co / sqrt(m2 * read(state, M2_Y));
    case Statistic.Slope:
      return co / m2;
    case Statistic.Intercept:
      return (
        read(state, ORIGIN_Y) + read(state, MEAN_Y) - (co / m2) * (read(state, ORIGIN) + read(state, MEAN))
      );
    case Statistic.R2:
      return read(state, M2_Y) == 0 ? 1 : (co * co) / (m2 * read(state, M2_Y));
    case Statistic.CoMoment:
      return co;
    default:
      return m2;
  }
}

function exists(statistic: Statistic, state: usize): bool {
  switch (statistic) {
    case Statistic.VarSamp:
    case Statistic.StddevSamp:
    case Statistic.CovarSamp:
      return read(state, COUNT) > 1;
    case Statistic.Corr:
      return read(state, COUNT) > 1 && sqrt(read(state, M2) * read(state, M2_Y)) != 0;
    case Statistic.Skewness:
    case Statistic.Kurtosis:
    case Statistic.Slope:
    case Statistic.Intercept:
    case Statistic.R2:
      return read(state, M2) != 0;
    default:
      return read(state, COUNT) > 0;
  }
}

/** One statistic of each state, as Float64s. */
export function finishMoments(
  statistic: Statistic,
  states: usize,
  stateBytes: usize,
  count: i32,
  out: usize,
  validity: usize,
): void {
  for (let group = 0; group < count; group++, states += stateBytes) {
    set<f64>(out, group, valueOf(statistic, states));
    set<bool>(validity, group, exists(statistic, states));
  }
}
