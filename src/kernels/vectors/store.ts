// From kernel memory into Arrow buffers of their own.
import {
  type Bitmap,
  type BytesChunk,
  type Chunk,
  codeArrayFor,
  type Codes,
  fixedArrayOf,
  type FixedValues,
  MAX_OFFSET,
} from "../../arrow/layout/chunk.js";
import { chunkOfScalars, readScalars } from "../../arrow/operations/scalars.js";
import { takeRows } from "../../arrow/operations/take.js";
import { BINARY, isNested } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { Storage } from "../codes.js";
import type { Address } from "../memory/heap.js";
import { NARROW_ARRAYS } from "./load.js";
import { isFull, onlyIds } from "./masks.js";
import { decodeNested } from "./nested-encoding.js";
import { type AnyVector, type CodedVector, type Mask, storageOf, type Vector, widthOf } from "./vector.js";
import type { Workspace } from "../memory/workspace.js";

/** A vector as a chunk that outlives the query. */
export function storeVector(workspace: Workspace, vector: AnyVector): Chunk {
  return workspace.scratch.scoped(() =>
    vector.dictionary ? storeCoded(workspace, vector) : storeFlat(workspace, vector),
  );
}

/** A copy of Int32s. */
export function storeInt32s(workspace: Workspace, address: Address, length: number): Int32Array {
  return workspace.copyOut(Int32Array, address, length);
}

/** A copy of Int32 positions in a dictionary of that many entries, as narrow as they can be. */
export function storeCodes(workspace: Workspace, codes: Address, length: number, entries: number): Codes {
  const CodeArray = codeArrayFor(entries);
  const narrow = NARROW_ARRAYS[CodeArray.name];
  if (narrow === undefined) return storeInt32s(workspace, codes, length);
  const narrowed = workspace.scratch.take(length, CodeArray.BYTES_PER_ELEMENT);
  workspace.kernels.narrow({ to: narrow, values: codes, count: length, out: narrowed });
  return workspace.copyOut<Codes>(CodeArray, narrowed, length);
}

function storeCoded(workspace: Workspace, { type, length, codes, validity, dictionary }: CodedVector): Chunk {
  if (!isNested(type)) {
    return {
      layout: "dictionary",
      length,
      validity: storeValidity(workspace, validity, length),
      codes: storeCodes(workspace, codes, length, dictionary.length),
      dictionary,
    };
  }
  return takeRows(
    type,
    dictionary,
    storeInt32s(workspace, onlyIds(workspace, codes, validity, length), length),
  );
}

function storeFlat(workspace: Workspace, vector: Vector): Chunk {
  const { type, length } = vector;
  const validity = storeValidity(workspace, vector.validity, length);
  if (storageOf(type) === Storage.Bool)
    return { layout: "bits", length, validity, values: storeBits(workspace, vector.values, length) };
  if (storageOf(type) !== Storage.Bytes)
    return { layout: "fixed", length, validity, values: storeNumbers(workspace, vector) };
  const chunk: BytesChunk = { layout: "bytes", length, validity, ...storeViews(workspace, vector) };
  if (!isNested(type)) return chunk;
  return chunkOfScalars(
    type,
    readScalars(BINARY, chunk).map((bytes) => bytes && decodeNested(type, bytes as Uint8Array)),
  );
}

/** A mask as a bitmap, or undefined if it has every row. */
export function storeValidity(workspace: Workspace, mask: Mask, length: number): Bitmap | undefined {
  return isFull(workspace, mask, length) ? undefined : storeBits(workspace, mask, length);
}

function storeBits(workspace: Workspace, mask: Address, length: number): Bitmap {
  const size = Math.ceil(length / 8);
  const bits = workspace.scratch.take(size, 1);
  workspace.kernels.maskToBits({ mask, count: length, bits });
  return { bytes: workspace.copyOut(Uint8Array, bits, size), offset: 0 };
}

function storeNumbers(workspace: Workspace, { type, length, values }: Vector): FixedValues {
  const Values = fixedArrayOf(type)!;
  const narrow = NARROW_ARRAYS[Values.name];
  if (narrow === undefined)
    return workspace.copyOut(Values, values, (length * widthOf(type)) / Values.BYTES_PER_ELEMENT);
  const narrowed = workspace.scratch.take(length, Values.BYTES_PER_ELEMENT);
  workspace.kernels.narrow({ to: narrow, values, count: length, out: narrowed });
  return workspace.copyOut(Values, narrowed, length);
}

function storeViews(
  workspace: Workspace,
  { values, validity, length }: Vector,
): Pick<BytesChunk, "offsets" | "bytes"> {
  const size = checkedByteLength(
    workspace.kernels.totalViewLength({ views: values, validity, count: length }),
  );
  const [offsets, bytes] = [workspace.scratch.take(length + 1, 4), workspace.scratch.take(size, 1)];
  workspace.kernels.viewsToOffsets({ views: values, validity, count: length, offsets, bytes });
  return {
    offsets: storeInt32s(workspace, offsets, length + 1),
    bytes: workspace.copyOut(Uint8Array, bytes, size),
  };
}

/** Refuses more bytes than one chunk's offsets reach. */
export function checkedByteLength(size: number): number {
  if (size <= MAX_OFFSET) return size;
  throw new SheafError(
    "EXCEED_LIMIT_LENGTH",
    "One step of the query makes over 2 GiB of text in a column. Query less data at once.",
  );
}
