// Running means and sums of powers of the distances from them (Welford's method). A mean is kept as its distance
// from the first value, so that a large one costs no digits.
// A state is Float64s: count, origin, mean, M2 and perhaps M3, M4.
import { Statistic } from "../../codes";
import { get, set, stateOf } from "../access";

const COUNT = 0;
const ORIGIN = 1;
const MEAN = 2;
const M2 = 3;
const M3 = 4;
const M4 = 5;
const HIGHER_BYTES: usize = 48;

function read(state: usize, word: i32): f64 {
  return get<f64>(state, word);
}

function increase(state: usize, word: i32, amount: f64): f64 {
  const sum = read(state, word) + amount;
  set<f64>(state, word, sum);
  return sum;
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
    const value = get<f64>(values, row);
    if (read(state, COUNT) == 0) set<f64>(state, ORIGIN, value);
    const delta = value - read(state, ORIGIN) - read(state, MEAN);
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

/** Adds states of either size to states of the same, by the formulas of Chan and of Pébay. */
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
    const delta = read(other, ORIGIN) - read(state, ORIGIN) + (read(other, MEAN) - read(state, MEAN));
    if (stateBytes == HIGHER_BYTES) combineHigher(state, other, a, b, delta, delta / n);
    increase(state, MEAN, (delta / n) * b);
    increase(state, M2, read(other, M2) + delta * (delta / n) * a * b);
  }
}

function valueOf(statistic: Statistic, state: usize): f64 {
  const n = read(state, COUNT);
  const m2 = read(state, M2);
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
    default:
      return m2;
  }
}

function exists(statistic: Statistic, state: usize): bool {
  switch (statistic) {
    case Statistic.VarSamp:
    case Statistic.StddevSamp:
      return read(state, COUNT) > 1;
    case Statistic.Skewness:
    case Statistic.Kurtosis:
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
