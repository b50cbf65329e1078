// Each group keeps its `k` least keys so far in a max-heap. A state is an Int64 size, then the heap's UInt64s.
import { Storage } from "../../codes";
import { addressOf, get, getLanes, setLanes, set, stateOf, View, viewLength, viewStart } from "../access";
import { loadPrefix } from "../order";

/** As `sortKeys`, for Float64s as they lie. */
export function doubleSortKeys(values: usize, descending: bool, count: i32, keys: usize): void {
  const flip = i64x2.splat(descending ? i64.MAX_VALUE : i64.MIN_VALUE);
  for (let row = 0; row < count; row += 2) {
    const given = getLanes<f64>(values, row);
    const unsigned = v128.andnot(given, f64x2.eq(given, f64x2.splat(0)));
    const bits = v128.bitselect(unsigned, f64x2.splat(NaN), f64x2.eq(given, given));
    const isNegative = f64x2.lt(given, f64x2.splat(0));
    setLanes<u64>(keys, row, v128.xor(v128.xor(bits, i64x2.shr_u(isNegative, 1)), flip));
  }
}

/** As `sortKeys`, for Bytes or Int128s, but from their leading part only: different values may tie. */
export function coarseSortKeys(
  storage: Storage,
  values: usize,
  descending: bool,
  count: i32,
  keys: usize,
): void {
  for (let row = 0; row < count; row++) {
    let key: u64;
    if (storage == Storage.Bytes) {
      const view = get<View>(values, row);
      key = bswap(loadPrefix(viewStart(view), viewLength(view)));
    } else {
      const low = load<i64>(addressOf<v128>(values, row));
      const high = load<i64>(addressOf<v128>(values, row), 8);
      key = u64((high == low >> 63 ? low : high < 0 ? i64.MIN_VALUE : i64.MAX_VALUE) ^ i64.MIN_VALUE);
    }
    set<u64>(keys, row, descending ? ~key : key);
  }
}

function siftUp(heap: usize, hole: i32, key: u64): void {
  for (; hole > 0 && get<u64>(heap, (hole - 1) >> 1) < key; hole = (hole - 1) >> 1)
    set<u64>(heap, hole, get<u64>(heap, (hole - 1) >> 1));
  set<u64>(heap, hole, key);
}

function replaceTop(heap: usize, size: i32, key: u64): void {
  let hole = 0;
  for (let child = 1; child < size; child = 2 * hole + 1) {
    if (child + 1 < size && get<u64>(heap, child + 1) > get<u64>(heap, child)) child++;
    if (get<u64>(heap, child) <= key) break;
    set<u64>(heap, hole, get<u64>(heap, child));
    hole = child;
  }
  set<u64>(heap, hole, key);
}

/** Lists the rows that may yet be among their group's first `k`, and returns how many there are. */
export function admitTopK(
  states: usize,
  k: i32,
  groups: usize,
  keys: usize,
  keepsTies: bool,
  count: i32,
  rows: usize,
): i32 {
  const stateBytes = usize(k + 1) << 3;
  let admitted = 0;
  for (let row = 0; row < count; row++) {
    const key = get<u64>(keys, row);
    const state = stateOf(states, stateBytes, groups, row);
    const size = load<i32>(state);
    if (size < k) {
      store<i32>(state, size + 1);
      siftUp(state + 8, size, key);
    } else if (key < load<u64>(state, 8)) replaceTop(state + 8, k, key);
    else if (!keepsTies || key > load<u64>(state, 8)) continue;
    set<i32>(rows, admitted++, row);
  }
  return admitted;
}

/** Keeps the listed rows that are not behind their group's first `k`, and returns how many there are. */
export function keepUnbeaten(
  states: usize,
  k: i32,
  groups: usize,
  keys: usize,
  admitted: i32,
  rows: usize,
): i32 {
  const stateBytes = usize(k + 1) << 3;
  let kept = 0;
  for (let i = 0; i < admitted; i++) {
    const row = get<i32>(rows, i);
    set<i32>(rows, kept, row);
    kept += i32(get<u64>(keys, row) <= load<u64>(stateOf(states, stateBytes, groups, row), 8));
  }
  return kept;
}
