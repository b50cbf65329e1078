// What is done to a page's bytes as a whole: Snappy, and the checksum.
import { get, set } from "../access";
import { copyPadded } from "../views";

/**
 * For each tag: its length, then the high bits of its distance, then from bit 16 a mask for the bytes that hold the
 * rest. A long literal and a distance of four bytes have 0.
 */
const SNAPPY_TAGS = memory.data(256 * 4, 16);

/** More than any of the other tags reads or writes. */
const SNAPPY_MARGIN: usize = 66;

function fillSnappyTags(): void {
  for (let tag: u32 = 0; tag < 256; tag++) {
    const kind = tag & 3;
    const length = (tag >> 2) + 1;
    if (kind == 0 && length <= 60) set<u32>(SNAPPY_TAGS, tag, length);
    if (kind == 1) set<u32>(SNAPPY_TAGS, tag, 0x00ff0000 | ((tag >> 5) << 8) | (((tag >> 2) & 7) + 4));
    if (kind == 2) set<u32>(SNAPPY_TAGS, tag, 0xffff0000 | length);
  }
}

/** Decompresses a Snappy block. Returns whether it was well formed and gave exactly `size` bytes. */
export function parquetSnappy(at: usize, end: usize, out: usize, size: usize, isText: bool): bool {
  if (get<u32>(SNAPPY_TAGS, 0) == 0) fillSnappyTags();
  return isText ? unsnappy<u8>(at, end, out, size) : unsnappy<u64>(at, end, out, size);
}

/**
 * `T` is what the block is made of, and affects only the speed. In text, literals and copies alternate beyond
 * prediction, so both take one path with no branch. Among numbers they follow a pattern, and a branch is quicker.
 */
function unsnappy<T>(at: usize, end: usize, out: usize, size: usize): bool {
  const isText = sizeof<T>() == 1;
  // The block starts with its size, which the page header has given already.
  while (at < end && load<u8>(at++) >= 0x80);
  const limit = out + size;
  const lastUsualAt = end - SNAPPY_MARGIN;
  const lastUsualTo = limit - SNAPPY_MARGIN;
  let to = out;
  while (at < end) {
    while (at < lastUsualAt && to < lastUsualTo) {
      const tag = <u32>load<u8>(at);
      const kind = tag & 3;
      if (!isText && kind == 0) {
        if (tag >= 64) break;
        v128.store(to, v128.load(at, 1));
        to += (tag >> 2) + 1;
        at += (tag >> 2) + 2;
        continue;
      }
      const entry = get<u32>(SNAPPY_TAGS, tag);
      const length = entry & 0xff;
      const distance = ((<u32>load<u16>(at, 1)) & (entry >> 16)) | (entry & 0x700);
      // A rare tag, a copy that overlaps itself and a fault are all left to the general step below.
      const isCopy = isText ? kind : 1;
      if (length - 1 >= select<u32>(distance, 64, isCopy)) break;
      if (distance > <u32>(to - out)) break;
      const from = select(to - distance, at + 1, isCopy);
      v128.store(to, v128.load(from));
      if (isText || length > 16) v128.store(to, v128.load(from, 16), 16);
      if (length > 32) {
        v128.store(to, v128.load(from, 32), 32);
        v128.store(to, v128.load(from, 48), 48);
      }
      to += length;
      at += select(kind + 1, (tag >> 2) + 2, isCopy);
    }
    const tag = <u32>load<u8>(at++);
    const next = load<u32>(at);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      if (length > 60) {
        at += length - 60;
        length = (next & (u32.MAX_VALUE >> ((64 - length) << 3))) + 1;
        if (at > end) return false;
      }
      if (length > <u32>(end - at) || length > <u32>(limit - to)) return false;
      if (length <= 16) v128.store(to, v128.load(at));
      else copyPadded(to, at, length);
      at += length;
    } else {
      const short = kind == 1;
      const distance = select(
        ((tag >> 5) << 8) | (next & 0xff),
        select(next & 0xffff, next, kind == 2),
        short,
      );
      length = select(((tag >> 2) & 7) + 4, length, short);
      at += 1 << (kind - 1);
      if (distance - 1 >= <u32>(to - out) || length > <u32>(limit - to)) return false;
      const from = to - distance;
      if (length <= min<u32>(distance, 16)) v128.store(to, v128.load(from));
      else if (distance >= 8)
        for (let i: u32 = 0; i < length; i += 8) store<u64>(to + i, load<u64>(from + i));
      else for (let i: u32 = 0; i < length; i++) store<u8>(to + i, load<u8>(from + i));
    }
    to += length;
  }
  return at == end && to == limit;
}

/** Eight tables of 256 words, so that the checksum takes eight bytes at a step. */
const CRC_TABLES = memory.data(8 * 256 * 4, 16);

const CRC_POLYNOMIAL: u32 = 0xedb88320;

function crcOfByte(table: i32, byte: u32): u32 {
  return get<u32>(CRC_TABLES, (table << 8) + (byte & 0xff));
}

function crcOfWord(table: i32, word: u32): u32 {
  return (
    crcOfByte(table + 3, word) ^
    crcOfByte(table + 2, word >> 8) ^
    crcOfByte(table + 1, word >> 16) ^
    crcOfByte(table, word >> 24)
  );
}

function fillCrcTables(): void {
  for (let i = 0; i < 8 * 256; i++) {
    let crc: u32 = i < 256 ? i : get<u32>(CRC_TABLES, i - 256);
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
    set<u32>(CRC_TABLES, i, crc);
  }
}

/** The CRC-32 of some bytes, as gzip has it. */
export function parquetChecksum(at: usize, end: usize): i32 {
  if (crcOfByte(0, 1) == 0) fillCrcTables();
  let crc = u32.MAX_VALUE;
  for (; end - at >= 8; at += 8) crc = crcOfWord(4, load<u32>(at) ^ crc) ^ crcOfWord(0, load<u32>(at, 4));
  for (; at < end; at++) crc = (crc >> 8) ^ crcOfByte(0, crc ^ load<u8>(at));
  return ~crc;
}
