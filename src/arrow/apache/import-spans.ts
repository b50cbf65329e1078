import { type Data, Type } from "apache-arrow";
import { findValidRow, foreignChunk, type Imported, malformed, validityOfData } from "./arrow-data.js";
import { isValid } from "../layout/bitmap.js";
import { bytesOf } from "../layout/chunk.js";
import { halvesOf, numberAt } from "../layout/halves.js";
import { offsetsOf } from "../layout/offsets.js";
import { sliceChunk } from "../layout/slice.js";

const NO_BYTES = new Uint8Array(0);

/** A view is a size, then either up to 12 bytes or a prefix, a buffer's index and a position in it. */
const VIEW_BYTES = 16;
const INLINE_BYTES = 12;

/** Where each row starts among the bytes or items. `native` is there if Arrow has 32-bit offsets. */
interface Boundaries {
  readonly native?: Int32Array;
  at(row: number): number;
}

/** Refuses offsets that go back, or past `limit`. */
export function checkedBoundaries(data: Data, limit: number): Boundaries {
  const { length, stride, valueOffsets } = data;
  if (data.typeId === Type.FixedSizeBinary || data.typeId === Type.FixedSizeList)
    return { at: (row) => row * stride };
  const halves = halvesOf(valueOffsets);
  const isLarge = valueOffsets.BYTES_PER_ELEMENT === 8;
  const end = isLarge ? lastOfRising64(halves, length) : lastOfRising32(halves, length);
  if (end < 0) throw malformed("its offsets are negative or go backwards");
  if (end > limit) throw malformed(`its offsets reach ${end}, past the end of its values at ${limit}`);
  if (isLarge) return { at: (row) => numberAt(halves, row) };
  return { native: halves.subarray(0, length + 1), at: (row) => halves[row] };
}

/** The last offset, or -1 if one is negative or below the one before. */
function lastOfRising32(offsets: Int32Array, length: number): number {
  let last = 0;
  for (let row = 0; row <= length; row++) {
    if (offsets[row] < last) return -1;
    last = offsets[row];
  }
  return last;
}

function lastOfRising64(halves: Int32Array, length: number): number {
  let last = 0;
  for (let row = 0; row <= length; row++) {
    const offset = numberAt(halves, row);
    if (offset < last) return -1;
    last = offset;
  }
  return last;
}

function offsetsFromZero({ at }: Boundaries, start: number, length: number): Int32Array {
  return offsetsOf(length, (row) => at(start + row + 1) - at(start + row));
}

/** Arrow text or bytes, in any of their layouts. */
export function importBytes(data: Data): Imported {
  if (data.typeId === Type.Utf8View || data.typeId === Type.BinaryView) return importViews(data);
  const bytes = bytesOf(data.values ?? NO_BYTES);
  const boundaries = checkedBoundaries(data, bytes.length);
  const validity = validityOfData(data);
  if (boundaries.native)
    return { layout: "bytes", length: data.length, validity, offsets: boundaries.native, bytes };
  return foreignChunk(data.length, validity, (start, length, validity) => ({
    layout: "bytes",
    length,
    validity,
    offsets: offsetsFromZero(boundaries, start, length),
    bytes: bytes.subarray(boundaries.at(start), boundaries.at(start + length)),
  }));
}

/** Arrow lists or maps, in any of their layouts, over their imported items. */
export function importList(data: Data, items: Imported): Imported {
  const boundaries = checkedBoundaries(data, items.length);
  const validity = validityOfData(data);
  if (boundaries.native && items.layout !== "foreign") {
    return { layout: "list", length: data.length, validity, offsets: boundaries.native, items };
  }
  return foreignChunk(data.length, validity, (start, length, validity) => {
    const offsets = offsetsFromZero(boundaries, start, length);
    return {
      layout: "list",
      length,
      validity,
      offsets,
      items: sliceChunk(items, boundaries.at(start), offsets[length]),
    };
  });
}

function importViews(data: Data): Imported {
  const inline = bytesOf(data.values);
  const views = new DataView(inline.buffer, inline.byteOffset, inline.length);
  const buffers = data.variadicBuffers.map(bytesOf);
  const sizeOf = (row: number): number => views.getInt32(VIEW_BYTES * row, true);
  const bufferOf = (row: number): Uint8Array =>
    sizeOf(row) <= INLINE_BYTES ? inline : (buffers[views.getInt32(VIEW_BYTES * row + 8, true)] ?? NO_BYTES);
  const startOf = (row: number): number =>
    sizeOf(row) <= INLINE_BYTES ? VIEW_BYTES * row + 4 : views.getUint32(VIEW_BYTES * row + 12, true);
  if (
    findValidRow(data, (row) => sizeOf(row) < 0 || startOf(row) + sizeOf(row) > bufferOf(row).length) >= 0
  ) {
    throw malformed("a view points outside its buffers");
  }
  return foreignChunk(data.length, validityOfData(data), (start, length, validity) => {
    const offsets = offsetsOf(length, (row) => (isValid(validity, row) ? sizeOf(start + row) : 0));
    const bytes = new Uint8Array(offsets[length]);
    for (let row = 0; row < length; row++) {
      const source = bufferOf(start + row);
      for (let to = offsets[row], from = startOf(start + row); to < offsets[row + 1]; to++)
        bytes[to] = source[from++];
    }
    return { layout: "bytes", length, validity, offsets, bytes };
  });
}
