// The functions whose answer is the value of one row in the frame. Each writes that row, or -1.
import { Storage } from "../../codes";
import { get, hasValue, set, View } from "../access";
import { precedes } from "../order";

/** For each row and one more, how many rows before it the mask selects. */
export function countBefore(mask: usize, count: i32, out: usize): void {
  set<i32>(out, 0, 0);
  for (let row = 0; row < count; row++) set<i32>(out, row + 1, get<i32>(out, row) + i32(hasValue(mask, row)));
}

/** The `n`th row that counts, from the frame's start, or from its end if negative. `counted` lists those rows. */
export function pickNth(
  starts: usize,
  ends: usize,
  count: i32,
  before: usize,
  counted: usize,
  n: i64,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const first = i64(get<i32>(before, get<i32>(starts, row)));
    const end = i64(get<i32>(before, get<i32>(ends, row)));
    const index = n > 0 ? first + n - 1 : end + n;
    set<i32>(out, row, index >= first && index < end ? get<i32>(counted, i32(index)) : -1);
  }
}

/** The queue holds, in order, the rows that no later row has beaten. Each row enters and leaves it once. */
function slideExtremes<T>(
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  mask: usize,
  greatest: bool,
  laterWins: bool,
  queue: usize,
  out: usize,
): void {
  let head = 0;
  let tail = 0;
  for (let row = 0, next = 0; row < count; row++) {
    for (; next < get<i32>(ends, row); next++) {
      if (!hasValue(mask, next)) continue;
      const value = get<T>(values, next);
      for (; tail > head; tail--) {
        const held = get<T>(values, get<i32>(queue, tail - 1));
        if ((greatest != laterWins ? precedes<T>(held, value) : precedes<T>(value, held)) == laterWins) break;
      }
      set<i32>(queue, tail++, next);
    }
    while (head < tail && get<i32>(queue, head) < get<i32>(starts, row)) head++;
    set<i32>(out, row, head < tail ? get<i32>(queue, head) : -1);
  }
}

/** The row with the least or the greatest value among those that the mask selects. `queue` has room for every row. */
export function pickExtreme(
  storage: Storage,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  mask: usize,
  greatest: bool,
  laterWins: bool,
  queue: usize,
  out: usize,
): void {
  if (storage == Storage.Bool)
    slideExtremes<u8>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
  else if (storage == Storage.Int32)
    slideExtremes<i32>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
  else if (storage == Storage.Int64)
    slideExtremes<i64>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
  else if (storage == Storage.Float64)
    slideExtremes<f64>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
  else if (storage == Storage.Int128)
    slideExtremes<v128>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
  else slideExtremes<View>(starts, ends, count, values, mask, greatest, laterWins, queue, out);
}
