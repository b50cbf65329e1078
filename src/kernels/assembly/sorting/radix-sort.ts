// A stable sort of row numbers by unsigned 64-bit keys, from the most significant bits that differ downwards.
import { addressOf, get, set } from "../access";

/** Up to this many rows, insertion is quicker than counting. */
const INSERTION_ROWS = 24;
const MAX_DIGIT_BITS = 11;

function insertionSort(keys: usize, rows: usize, count: i32): void {
  for (let i = 1; i < count; i++) {
    const key = get<u64>(keys, i);
    const row = get<i32>(rows, i);
    let hole = i;
    for (; hole > 0 && get<u64>(keys, hole - 1) > key; hole--) {
      set<u64>(keys, hole, get<u64>(keys, hole - 1));
      set<i32>(rows, hole, get<i32>(rows, hole - 1));
    }
    set<u64>(keys, hole, key);
    set<i32>(rows, hole, row);
  }
}

/** Orders the rows by one digit, and leaves in `counts` where each digit's rows end. */
function distribute(
  keys: usize,
  rows: usize,
  count: i32,
  spare: usize,
  counts: usize,
  least: u64,
  shift: u64,
  digits: i32,
): void {
  memory.fill(counts, 0, (<usize>digits) << 2);
  for (let i = 0; i < count; i++) {
    const digit = <i32>((get<u64>(keys, i) - least) >> shift);
    set<i32>(counts, digit, get<i32>(counts, digit) + 1);
  }
  for (let digit = 0, start = 0; digit < digits; digit++) {
    const size = get<i32>(counts, digit);
    set<i32>(counts, digit, start);
    start += size;
  }
  const spareRows = addressOf<u64>(spare, count);
  for (let i = 0; i < count; i++) {
    const key = get<u64>(keys, i);
    const digit = <i32>((key - least) >> shift);
    const position = get<i32>(counts, digit);
    set<i32>(counts, digit, position + 1);
    set<u64>(spare, position, key);
    set<i32>(spareRows, position, get<i32>(rows, i));
  }
  memory.copy(keys, spare, (<usize>count) << 3);
  memory.copy(rows, spareRows, (<usize>count) << 2);
}

/** Sorts keys and rows together. `spare` has 12 bytes for each row, and `counts` 64 KiB. */
export function radixSort(keys: usize, rows: usize, count: i32, spare: usize, counts: usize): void {
  if (count <= INSERTION_ROWS) return insertionSort(keys, rows, count);
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  let descents = 0;
  for (let i = 0; i < count; i++) {
    const key = get<u64>(keys, i);
    descents |= <i32>(key < greatest);
    least = min(least, key);
    greatest = max(greatest, key);
  }
  if (!descents) return;
  const digitBits = min(MAX_DIGIT_BITS, 32 - clz(count));
  const shift = <u64>max(0, 64 - <i32>clz(greatest - least) - digitBits);
  const digits = <i32>((greatest - least) >> shift) + 1;
  distribute(keys, rows, count, spare, counts, least, shift, digits);
  if (shift == 0) return;
  for (let digit = 0, start = 0; digit < digits; digit++) {
    const end = get<i32>(counts, digit);
    if (end - start > INSERTION_ROWS) {
      radixSort(
        addressOf<u64>(keys, start),
        addressOf<i32>(rows, start),
        end - start,
        spare,
        addressOf<i32>(counts, digits),
      );
    }
    start = end;
  }
  // What is left is disorder within the small buckets, which one pass settles.
  insertionSort(keys, rows, count);
}
