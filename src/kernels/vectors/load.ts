// From Arrow buffers into kernel memory.
import type { Bitmap, BytesChunk, Chunk, Codes, FixedValues } from "../../arrow/layout/chunk.js";
import { chunkOfScalars, readScalars } from "../../arrow/operations/scalars.js";
import { decodeDictionary } from "../../arrow/operations/take.js";
import { BINARY, type DataType } from "../../types/data-type.js";
import { Narrow } from "../codes.js";
import type { Address } from "../memory/heap.js";
import { encodeNested } from "./nested-encoding.js";
import { type AnyVector, type Mask, sequence, type Vector } from "./vector.js";
import type { Workspace } from "../memory/workspace.js";

/** The typed arrays that are narrower than any `Storage`, by their names. */
export const NARROW_ARRAYS: Readonly<Record<string, Narrow | undefined>> = {
  Int8Array: Narrow.Int8,
  Uint8Array: Narrow.Uint8,
  Int16Array: Narrow.Int16,
  Uint16Array: Narrow.Uint16,
  Float32Array: Narrow.Float32,
};

/** A chunk as a vector. Dictionaries and nested values stay on the host. */
export function loadChunk(workspace: Workspace, type: DataType, chunk: Chunk): AnyVector {
  const { layout, length } = chunk;
  if (layout === "bits" || layout === "fixed" || layout === "bytes") return loadFlat(workspace, type, chunk);
  const validity = loadMask(workspace, chunk.validity, length);
  if (layout !== "dictionary")
    return { type, length, validity, codes: sequence(workspace, length), dictionary: chunk };
  const codes = loadNumbers(workspace, chunk.codes);
  if (validity)
    workspace.kernels.maskIds({ ids: codes, mask: validity, otherwise: 0, count: length, out: codes });
  return { type, length, validity, codes, dictionary: chunk.dictionary };
}

/** A chunk with every value in kernel memory. See `encodeNested` for `mergeZeros`. */
export function loadFlat(
  workspace: Workspace,
  type: DataType,
  chunk: Chunk,
  mergeZeros: boolean = false,
): Vector {
  if (chunk.layout === "dictionary")
    return loadFlat(workspace, type, decodeDictionary(type, chunk), mergeZeros);
  const { length } = chunk;
  const values = loadValues(workspace, type, chunk, mergeZeros);
  return { type, length, values, validity: loadMask(workspace, chunk.validity, length) };
}

function loadValues(workspace: Workspace, type: DataType, chunk: Chunk, mergeZeros: boolean): Address {
  if (chunk.layout === "bits") return loadMask(workspace, chunk.values, chunk.length);
  if (chunk.layout === "fixed") return loadNumbers(workspace, chunk.values);
  if (chunk.layout === "bytes") return loadViews(workspace, chunk);
  const encoded = readScalars(type, chunk).map((value) => encodeNested(type, value, mergeZeros));
  return loadViews(workspace, chunkOfScalars(BINARY, encoded) as BytesChunk);
}

function loadMask(workspace: Workspace, bitmap: Bitmap | undefined, length: number): Mask {
  if (!bitmap) return 0;
  const { bytes, offset } = bitmap;
  const bits = workspace.copyIn(bytes.subarray(Math.floor(offset / 8), Math.ceil((offset + length) / 8)));
  const mask = workspace.scratch.take(length, 1);
  workspace.kernels.bitsToMask({ bits, offset: offset % 8, count: length, mask });
  return mask;
}

function loadNumbers(workspace: Workspace, values: FixedValues | Codes): Address {
  return widened(workspace, values, workspace.copyIn(values), values.length);
}

/** Numbers that were copied from an array like `origin`, as wide as their `Storage`. */
export function widened(
  workspace: Workspace,
  origin: FixedValues | Codes,
  copy: Address,
  length: number,
): Address {
  const narrow = NARROW_ARRAYS[origin[Symbol.toStringTag]];
  if (narrow === undefined) return copy;
  const out = workspace.scratch.take(length, narrow === Narrow.Float32 ? 8 : 4);
  workspace.kernels.widen({ from: narrow, values: copy, count: length, out });
  return out;
}

function loadViews(workspace: Workspace, { offsets, bytes, length }: BytesChunk): Address {
  const views = workspace.scratch.take(length, 8);
  if (length === 0) return views;
  const text = workspace.copyIn(bytes.subarray(offsets[0], offsets[length]));
  workspace.kernels.offsetsToViews({
    offsets: workspace.copyIn(offsets.subarray(0, length + 1)),
    bytes: text,
    count: length,
    views,
  });
  return views;
}
