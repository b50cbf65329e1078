// Sorting by several keys, one key at a time. `order` lists rows, and `starts` marks each position in it
// that differs from the one before in the keys so far. A further key sorts each run of ties, and splits it.
import { Storage } from "../../codes";
import { addressOf, endOfRun, get, hasValue, set, View, viewLength, viewStart } from "../access";
import { loadPrefix, toOrdinal } from "../order";
import { radixSort } from "./radix-sort";

const SIGN: u64 = 0x8000000000000000;

/** A key holds this many bytes of a longer value, above a byte that counts those that are left. */
const PREFIX_BYTES = 7;

function fillKeys<T>(values: usize, validity: usize, order: usize, count: i32, flip: u64, keys: usize): void {
  for (let i = 0; i < count; i++) {
    const row = get<i32>(order, i);
    const value = get<T>(values, row);
    const ordinal = isFloat<T>() && value == 0 ? 0 : toOrdinal<T>(value);
    set<u64>(keys, i, select<u64>((<u64>ordinal) ^ flip, 0, hasValue(validity, row)));
  }
}

/** The keys that sort the rows in `order` by a Bool, Int32, Int64 or Float64. NULLs all tie. */
export function sortKeys(
  storage: Storage,
  values: usize,
  validity: usize,
  descending: bool,
  order: usize,
  count: i32,
  keys: usize,
): void {
  const flip = descending ? ~SIGN : SIGN;
  if (storage == Storage.Bool) fillKeys<u8>(values, validity, order, count, flip, keys);
  else if (storage == Storage.Int32) fillKeys<i32>(values, validity, order, count, flip, keys);
  else if (storage == Storage.Int64) fillKeys<i64>(values, validity, order, count, flip, keys);
  else fillKeys<f64>(values, validity, order, count, flip, keys);
}

/** As `sortKeys`, for the high or the low half of Int128s. */
export function halfSortKeys(
  high: bool,
  values: usize,
  validity: usize,
  descending: bool,
  order: usize,
  count: i32,
  keys: usize,
): void {
  const flip = (high ? SIGN : 0) ^ (descending ? u64.MAX_VALUE : 0);
  for (let i = 0; i < count; i++) {
    const row = get<i32>(order, i);
    set<u64>(keys, i, hasValue(validity, row) ? get<u64>(values, 2 * row + <i32>high) ^ flip : 0);
  }
}

function splitRun(
  keys: usize,
  order: usize,
  starts: usize,
  start: i32,
  end: i32,
  spare: usize,
  counts: usize,
): void {
  radixSort(addressOf<u64>(keys, start), addressOf<i32>(order, start), end - start, spare, counts);
  for (let i = start + 1; i < end; i++) set<bool>(starts, i, get<u64>(keys, i) != get<u64>(keys, i - 1));
}

/** Sorts and splits each run by `keys`. See `radixSort` for `spare` and `counts`. */
export function refineByKeys(
  keys: usize,
  order: usize,
  starts: usize,
  count: i32,
  spare: usize,
  counts: usize,
): void {
  for (let start = 0; start < count;) {
    const end = endOfRun(starts, start, count);
    if (end - start > 1) splitRun(keys, order, starts, start, end, spare, counts);
    start = end;
  }
}

/** Sorts a run whose values agree in their first `depth` bytes. Only its smaller parts recurse, to bound the stack. */
function splitByBytes(
  views: usize,
  flip: u64,
  depth: i32,
  keys: usize,
  order: usize,
  starts: usize,
  start: i32,
  end: i32,
  spare: usize,
  counts: usize,
): void {
  while (end - start > 1) {
    for (let i = start; i < end; i++) {
      const view = get<View>(views, get<i32>(order, i));
      const left = viewLength(view) - depth;
      const prefix = bswap(loadPrefix(viewStart(view) + depth, min(left, PREFIX_BYTES)));
      set<u64>(keys, i, (prefix | (<u64>min(left, PREFIX_BYTES + 1))) ^ flip);
    }
    splitRun(keys, order, starts, start, end, spare, counts);
    depth += PREFIX_BYTES;
    let largestStart = 0;
    let largestEnd = 0;
    for (let first = start; first < end;) {
      const last = endOfRun(starts, first, end);
      const hasMore = last - first > 1 && i32((get<u64>(keys, first) ^ flip) & 0xff) > PREFIX_BYTES;
      if (hasMore && 2 * (last - first) > end - start) {
        largestStart = first;
        largestEnd = last;
      } else if (hasMore) splitByBytes(views, flip, depth, keys, order, starts, first, last, spare, counts);
      first = last;
    }
    start = largestStart;
    end = largestEnd;
  }
}

/** Sorts and splits each run by the bytes of views. NULLs must already have runs of their own. */
export function refineByBytes(
  views: usize,
  validity: usize,
  descending: bool,
  keys: usize,
  order: usize,
  starts: usize,
  count: i32,
  spare: usize,
  counts: usize,
): void {
  const flip = descending ? u64.MAX_VALUE : 0;
  for (let start = 0; start < count;) {
    const end = endOfRun(starts, start, count);
    if (hasValue(validity, get<i32>(order, start)))
      splitByBytes(views, flip, 0, keys, order, starts, start, end, spare, counts);
    start = end;
  }
}

/** Gives each row the number of its run, from 0. */
export function rankRows(order: usize, starts: usize, count: i32, ranks: usize): void {
  for (let i = 0, rank = -1; i < count; i++) {
    rank += <i32>get<u8>(starts, i);
    set<i32>(ranks, get<i32>(order, i), rank);
  }
}
