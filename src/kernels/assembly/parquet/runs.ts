// Parquet's integer encodings. Input may be corrupt: each decoder stays inside `at` to `end`, but for the
// padding that follows every block, and writes only `count` values and their padding.
import { Runs } from "../../parquet-codes";
import { addressOf, get, set } from "../access";

/** What the last call of `readVarint` read. */
let varint: u64 = 0;

/** Returns where the number ends, which is past `end` if it is cut short. */
function readVarint(at: usize, end: usize): usize {
  varint = 0;
  for (let shift: u64 = 0; shift < 70 && at < end; shift += 7) {
    const byte = load<u8>(at++);
    varint |= (<u64>(byte & 0x7f)) << shift;
    if (byte < 0x80) return at;
  }
  return end + 1;
}

function unzigzag(value: u64): u64 {
  return (value >> 1) ^ (0 - (value & 1));
}

/** At least 57 bits, from a position in bits on. */
function bitsAt(bytes: usize, position: i32): u64 {
  return load<u64>(bytes + (position >>> 3)) >> (position & 7);
}

/** A value of up to this many bits lies within the four bytes from the one in which it starts. */
const LANE_BITS = 25;

/** For four values that start at these bit positions, the bytes that hold each. */
function bytesAt(positions: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(positions, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** Lanes cannot each have a shift of their own. These factors move each value up to bit 7 instead. */
function factorsAt(positions: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  return v128.and(i8x16.swizzle(powers, v128.and(positions, i32x4.splat(7))), i32x4.splat(0xff));
}

function decodeRuns<T>(runs: usize, first: i32, count: i32, out: usize): bool {
  const end = <usize>get<u32>(runs, Runs.End);
  const bits = get<i32>(runs, Runs.Bits);
  const mask = ((<u64>1) << bits) - 1;
  // Eight values fill `bits` whole bytes, so where each starts is the same in every group of eight.
  const low = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(bits));
  const high = i32x4.add(low, i32x4.splat((4 * bits) & 7));
  const lowBytes = bytesAt(low);
  const highBytes = bytesAt(high);
  const lowFactors = factorsAt(low);
  const highFactors = factorsAt(high);
  const masks = i32x4.splat(<i32>mask);

  const resumes = get<i32>(runs, Runs.Passed) <= first;
  let at = <usize>get<u32>(runs, resumes ? Runs.At : Runs.Start);
  let passed = resumes ? get<i32>(runs, Runs.Passed) : 0;
  for (const last = first + count; first < last;) {
    set<u32>(runs, Runs.At, <u32>at);
    set<i32>(runs, Runs.Passed, passed);
    let header = <u64>load<u8>(at);
    if (header < 0x80) at++;
    else {
      at = readVarint(at, end);
      header = varint;
    }
    if (at > end || header > u32.MAX_VALUE) return false;
    const packed = <bool>(header & 1);
    const length = <i32>min<u64>(packed ? (header >> 1) * 8 : header >> 1, last - passed);
    const size = ((packed ? <u64>length : 1) * bits + 7) >> 3;
    if (size > <u64>(end - at)) return false;
    let i = first - passed;
    if (i < length) {
      const target = out - <usize>i * sizeof<T>();
      out += <usize>(length - i) * sizeof<T>();
      first = passed + length;
      if (packed) {
        let group = at + <usize>(i >> 3) * bits;
        const singly = bits > LANE_BITS ? length : min((i + 7) & ~7, length);
        for (; i < singly; i++) {
          set<T>(target, i, <T>(bitsAt(group, (i & 7) * bits) & mask));
          if ((i & 7) == 7) group += bits;
        }
        for (; i < length; i += 8, group += bits) {
          let a = i32x4.mul(i8x16.swizzle(v128.load(group), lowBytes), lowFactors);
          let b = i32x4.mul(i8x16.swizzle(v128.load(group + (bits >> 1)), highBytes), highFactors);
          a = v128.and(i32x4.shr_u(a, 7), masks);
          b = v128.and(i32x4.shr_u(b, 7), masks);
          if (sizeof<T>() == 1) {
            const halves = i16x8.narrow_i32x4_u(a, b);
            v128.store64_lane(addressOf<T>(target, i), i8x16.narrow_i16x8_u(halves, halves), 0);
          } else {
            v128.store(addressOf<T>(target, i), a);
            v128.store(addressOf<T>(target, i), b, 16);
          }
        }
      } else {
        const value = <u32>(load<u64>(at) & (((<u64>1) << (size << 3)) - 1));
        const lanes = sizeof<T>() == 1 ? i8x16.splat(<i8>value) : i32x4.splat(value);
        for (let to = addressOf<T>(target, i); to < out; to += 16) v128.store(to, lanes);
      }
    }
    at += <usize>size;
    passed += length;
  }
  return true;
}

/**
 * Decodes some values of repeated and bit-packed runs into 1 or 4 bytes each. Returns whether there were enough.
 * `runs` holds the words of `Runs`, and remembers the last run, so that the next values are found at once.
 */
export function parquetRuns(runs: usize, first: i32, count: i32, width: i32, out: usize): bool {
  return width == 1 ? decodeRuns<u8>(runs, first, count, out) : decodeRuns<u32>(runs, first, count, out);
}

/** The largest of some unsigned values of 1 or 4 bytes. */
export function parquetLargest(values: usize, count: i32, width: i32): f64 {
  const end = values + <usize>count * width;
  let lanes = i32x4.splat(0);
  if (width == 1) for (; values + 16 <= end; values += 16) lanes = i8x16.max_u(lanes, v128.load(values));
  else for (; values + 16 <= end; values += 16) lanes = i32x4.max_u(lanes, v128.load(values));
  let largest: u32 = 0;
  for (let i = 0; i < 16; i += width) {
    largest = max(
      largest,
      width == 1 ? <u32>i8x16.extract_lane_u(lanes, 0) : <u32>i32x4.extract_lane(lanes, 0),
    );
    const next = i8x16.add(
      i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
      i8x16.splat(<i8>width),
    );
    lanes = i8x16.swizzle(lanes, next);
  }
  for (; values < end; values += width)
    largest = max(largest, width == 1 ? <u32>load<u8>(values) : load<u32>(values));
  return <f64>largest;
}

/** The smallest of one or more Int32s. */
export function parquetSmallest(values: usize, count: i32): i32 {
  let smallest = load<i32>(values);
  let lanes = i32x4.splat(smallest);
  let i = 0;
  for (; i + 4 <= count; i += 4) lanes = i32x4.min_s(lanes, v128.load(addressOf<i32>(values, i)));
  for (; i < count; i++) smallest = min(smallest, get<i32>(values, i));
  lanes = i32x4.min_s(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return min(smallest, min(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1)));
}

/** Counts the levels that equal `wanted`, and marks them unless `mask` is 0. */
export function parquetLevelMask(levels: usize, count: i32, wanted: i32, mask: usize): i32 {
  let found = 0;
  for (let i = 0; i < count; i += 16) {
    const equal = i8x16.eq(v128.load(levels + i), i8x16.splat(<i8>wanted));
    if (mask) v128.store(mask + i, i8x16.neg(equal));
    found += popcnt(i8x16.bitmask(equal) & (count - i < 16 ? (1 << (count - i)) - 1 : -1));
  }
  return found;
}

function setInteger(out: usize, index: i32, width: i32, value: u64): void {
  if (width == 4) set<u32>(out, index, <u32>value);
  else set<u64>(out, index, value);
}

/** Decodes DELTA_BINARY_PACKED into integers of 4 or 8 bytes. Returns where it ends, or 0 if it is malformed. */
export function parquetDeltas(at: usize, end: usize, count: i32, width: i32, out: usize): f64 {
  at = readVarint(at, end);
  const blockSize = varint;
  at = readVarint(at, end);
  const parts = varint;
  at = readVarint(at, end);
  if (varint != <u64>count || parts == 0 || blockSize < parts || blockSize > 1 << 24) return 0;
  const partSize = <i32>(blockSize / parts);
  at = readVarint(at, end);
  if (at > end || partSize % 8 != 0) return 0;
  let value = unzigzag(varint);
  setInteger(out, 0, width, value);
  for (let done = 1; done < count;) {
    const widths = readVarint(at, end);
    if (widths > end || parts > <u64>(end - widths)) return 0;
    const least = unzigzag(varint);
    at = widths + <usize>parts;
    for (let part = 0; part < <i32>parts && done < count; part++) {
      const bits = <i32>get<u8>(widths, part);
      const length = min(partSize, count - done);
      if (bits > 64 || <usize>((length * bits + 7) >> 3) > end - at) return 0;
      const mask = bits == 64 ? u64.MAX_VALUE : ((<u64>1) << bits) - 1;
      for (let i = 0, position = 0; i < length; i++, position += bits) {
        let delta = bitsAt(at, position);
        if (bits > 56) delta |= bitsAt(at, position + 32) << 32;
        value += least + (delta & mask);
        setInteger(out, done++, width, value);
      }
      at += min(<usize>((partSize >> 3) * bits), end - at);
    }
  }
  return <f64>at;
}

/** Packs values of 1 or 4 bytes into `bits` bits each, with zeros up to a multiple of 8 values. */
export function parquetPack(values: usize, count: i32, width: i32, bits: i32, out: usize): void {
  let waiting: u64 = 0;
  let waitingBits = 0;
  for (let i = 0; i < ((count + 7) & ~7); i++) {
    if (i < count)
      waiting |= (width == 1 ? <u64>get<u8>(values, i) : <u64>get<u32>(values, i)) << waitingBits;
    waitingBits += bits;
    store<u64>(out, waiting);
    out += waitingBits >> 3;
    waiting >>= waitingBits & ~7;
    waitingBits &= 7;
  }
}
