// Percentiles of moving frames. The rows are sorted by value once; a frame is then a set of positions in that
// order, held as a bitset. A cursor rests on the wanted position, and moves a step or two from frame to frame.
import { get, hasValue, set } from "../access";
import { discreteRank, interpolate } from "../aggregates/percentiles";

/** Each level has a bit for each word of the level below that is not zero. Six levels cover 2^31 positions. */
const LEVELS = 6;

/** The levels lie one after another, so the address of a level is found by stepping over those below. */
function levelBytes(count: i32, level: i32): usize {
  return usize((u64(count) >> u64(6 * level + 6)) + 1) << 3;
}

function toggle(bits: usize, count: i32, position: i32): void {
  for (let level = 0; level < LEVELS; bits += levelBytes(count, level++), position >>= 6) {
    const before = get<u64>(bits, position >> 6);
    const after = before ^ (u64(1) << u64(position & 63));
    set<u64>(bits, position >> 6, after);
    if (before && after) return;
  }
}

/** The nearest member strictly above or below a position. There must be one. */
function neighbour(bits: usize, count: i32, position: i32, upward: bool): i32 {
  let level = 0;
  let word: u64;
  while (true) {
    const bit = u64(1) << u64(position & 63);
    position >>= 6;
    word = get<u64>(bits, position) & (upward ? ~(bit | (bit - 1)) : bit - 1);
    if (word) break;
    bits += levelBytes(count, level++);
  }
  while (true) {
    position = (position << 6) | i32(upward ? ctz(word) : 63 - clz(word));
    if (level == 0) return position;
    bits -= levelBytes(count, --level);
    word = get<u64>(bits, position);
  }
}

/**
 * For each frame, the rows whose values a percentile lies between, or -1, and in `ranks` its exact rank.
 * `order` lists the rows by value and `positions` is its inverse. `bits` is zeroed, with a byte for every 7 rows and 64 more.
 */
export function slidePercentile(
  starts: usize,
  ends: usize,
  count: i32,
  mask: usize,
  order: usize,
  positions: usize,
  fraction: f64,
  discrete: bool,
  bits: usize,
  below: usize,
  above: usize,
  ranks: usize,
): void {
  let size = 0;
  // The cursor need not be a member. `lower` counts the members strictly below it.
  let cursor = 0;
  let lower = 0;
  for (let frame = 0, entered = 0, left = 0; frame < count; frame++) {
    while (entered < get<i32>(ends, frame) || left < get<i32>(starts, frame)) {
      const enters = entered < get<i32>(ends, frame);
      const row = enters ? entered++ : left++;
      if (!hasValue(mask, row)) continue;
      const position = get<i32>(positions, row);
      toggle(bits, count, position);
      size += enters ? 1 : -1;
      lower += (enters ? 1 : -1) * i32(position < cursor);
    }
    const rank = discrete ? discreteRank(f64(size), fraction) : f64(size - 1) * fraction;
    if (size > 0) {
      const isMember = (get<u64>(bits, cursor >> 6) >> u64(cursor & 63)) & 1;
      if (!isMember && lower <= i32(rank)) cursor = neighbour(bits, count, cursor, true);
      for (; lower < i32(rank); lower++) cursor = neighbour(bits, count, cursor, true);
      for (; lower > i32(rank); lower--) cursor = neighbour(bits, count, cursor, false);
    }
    set<f64>(ranks, frame, rank);
    set<i32>(below, frame, size > 0 ? get<i32>(order, cursor) : -1);
    set<i32>(
      above,
      frame,
      size > 0 ? get<i32>(order, rank == floor(rank) ? cursor : neighbour(bits, count, cursor, true)) : 0,
    );
  }
}

/** Replaces each rank with the Float64 at that rank, from the rows that `slidePercentile` found. */
export function interpolateRows(values: usize, below: usize, above: usize, count: i32, ranks: usize): void {
  for (let frame = 0; frame < count; frame++) {
    const rank = get<f64>(ranks, frame);
    const low = get<f64>(values, max(0, get<i32>(below, frame)));
    set<f64>(
      ranks,
      frame,
      rank == floor(rank) ? low : interpolate(rank, low, get<f64>(values, get<i32>(above, frame))),
    );
  }
}
