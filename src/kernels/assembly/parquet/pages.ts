// What is done to a page's bytes as a whole: Snappy, and the checksum.
import { get, set } from "../access";
import { copyPadded } from "../views";

/** Decompresses a Snappy block. Returns whether it was well formed and gave exactly `size` bytes. */
export function parquetSnappy(at: usize, end: usize, out: usize, size: usize): bool {
  // The block starts with its size, which the page header has given already.
  while (at < end && load<u8>(at++) >= 0x80);
  const limit = out + size;
  let to = out;
  while (at < end) {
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
