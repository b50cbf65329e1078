// A few rows of a chunk, into kernel memory. No kernel can read the host's buffers, so these loops are JavaScript, and
// each sees one kind of typed array: V8 halves the speed of one that sees more.
import type { Bitmap, BytesChunk, Chunk, Codes, FixedValues } from "../../arrow/layout/chunk.js";
import type { DataType } from "../../types/data-type.js";
import type { Address } from "../memory/heap.js";
import type { Workspace } from "../memory/workspace.js";
import { widened } from "./load.js";
import type { Selection } from "./masks.js";
import type { AnyVector, Mask } from "./vector.js";

/** Fetching one row, which misses the cache, costs about as much as copying this many bytes of a whole column. */
const BYTES_PER_FETCH = 160;
const BYTES_PER_TEXT_FETCH = 320;
/** A whole column of narrow numbers must be widened too, which costs as much as copying this many bytes a row. */
const BYTES_PER_WIDENING = 12;

/** The selected rows of a chunk, or undefined if loading them all would be quicker. */
export function loadRows(
  workspace: Workspace,
  type: DataType,
  chunk: Chunk,
  selection: Selection,
): AnyVector | undefined {
  const length = selection.count;
  if (chunk.layout === "bytes") {
    const bytes = chunk.offsets[chunk.length] - chunk.offsets[0] + 12 * chunk.length;
    if (length * BYTES_PER_TEXT_FETCH > bytes || 2 * length > chunk.length) return undefined;
    const values = fetchText(workspace, chunk, selection);
    return { type, length, values, validity: fetchMask(workspace, chunk.validity, selection) };
  }
  if (chunk.layout !== "fixed" && chunk.layout !== "dictionary") return undefined;
  const array = chunk.layout === "fixed" ? chunk.values : chunk.codes;
  const widening = array.BYTES_PER_ELEMENT < 4 ? BYTES_PER_WIDENING * chunk.length : 0;
  if (length * BYTES_PER_FETCH >= array.byteLength + widening) return undefined;
  const values = fetchNumbers(workspace, array, array.byteLength / chunk.length, selection);
  const validity = fetchMask(workspace, chunk.validity, selection);
  if (chunk.layout === "fixed") return { type, length, values, validity };
  if (validity)
    workspace.kernels.maskIds({ ids: values, mask: validity, otherwise: 0, count: length, out: values });
  return { type, length, validity, codes: values, dictionary: chunk.dictionary };
}

function fetchNumbers(
  workspace: Workspace,
  array: FixedValues | Codes,
  width: number,
  { rows, count }: Selection,
): Address {
  const { buffer, byteOffset, byteLength } = array;
  const out = workspace.scratch.take(count, width);
  const positions = workspace.view(Int32Array, rows, count);
  if (width === 1)
    fetchBytes(
      new Uint8Array(buffer, byteOffset, byteLength),
      positions,
      workspace.view(Uint8Array, out, count),
    );
  else if (width === 2)
    fetchHalves(
      new Uint16Array(buffer, byteOffset, byteLength / 2),
      positions,
      workspace.view(Uint16Array, out, count),
    );
  else
    fetchWords(
      new Int32Array(buffer, byteOffset, byteLength / 4),
      width / 4,
      positions,
      workspace.view(Int32Array, out, (count * width) / 4),
    );
  return widened(workspace, array, out, count);
}

function fetchBytes(source: Uint8Array, rows: Int32Array, target: Uint8Array): void {
  for (let i = 0; i < rows.length; i++) target[i] = source[rows[i]];
}

function fetchHalves(source: Uint16Array, rows: Int32Array, target: Uint16Array): void {
  for (let i = 0; i < rows.length; i++) target[i] = source[rows[i]];
}

function fetchWords(source: Int32Array, words: number, rows: Int32Array, target: Int32Array): void {
  if (words === 1) for (let i = 0; i < rows.length; i++) target[i] = source[rows[i]];
  else if (words === 2)
    for (let i = 0; i < rows.length; i++) {
      const from = 2 * rows[i];
      target[2 * i] = source[from];
      target[2 * i + 1] = source[from + 1];
    }
  else
    for (let i = 0, to = 0; i < rows.length; i++) {
      for (let from = words * rows[i], end = from + words; from < end; from += 2, to += 2) {
        target[to] = source[from];
        target[to + 1] = source[from + 1];
      }
    }
}

function fetchMask(workspace: Workspace, bitmap: Bitmap | undefined, { rows, count }: Selection): Mask {
  if (!bitmap) return 0;
  const { bytes, offset } = bitmap;
  const mask = workspace.scratch.take(count, 1);
  const [positions, target] = [
    workspace.view(Int32Array, rows, count),
    workspace.view(Uint8Array, mask, count),
  ];
  for (let i = 0; i < count; i++) {
    const bit = offset + positions[i];
    target[i] = (bytes[bit >>> 3] >>> (bit & 7)) & 1;
  }
  return mask;
}

function fetchText(
  workspace: Workspace,
  { offsets, bytes }: BytesChunk,
  { rows, count }: Selection,
): Address {
  let size = 0;
  for (const row of workspace.view(Int32Array, rows, count)) size += offsets[row + 1] - offsets[row];
  const [text, views] = [workspace.scratch.take(size, 1), workspace.scratch.take(count, 8)];
  const [positions, words] = [
    workspace.view(Int32Array, rows, count),
    workspace.view(Uint32Array, views, 2 * count),
  ];
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = new DataView(workspace.bytes.buffer, text, size);
  for (let i = 0, to = 0; i < count; i++) {
    const end = offsets[positions[i] + 1];
    let from = offsets[positions[i]];
    words[2 * i] = text + to;
    words[2 * i + 1] = end - from;
    for (; from + 4 <= end; from += 4, to += 4) target.setInt32(to, source.getInt32(from, true), true);
    for (; from < end; from++, to++) target.setUint8(to, source.getUint8(from));
  }
  return views;
}
