import { type Chunk, isWideDecimal } from "../../arrow/layout/chunk.js";
import type { DataType, Kind } from "../../types/data-type.js";
import { Storage } from "../codes.js";
import type { Address } from "../memory/heap.js";
import type { Workspace } from "../memory/workspace.js";

/** A byte for each row, 0 or 1. The address 0 stands for a mask with every row set. */
export type Mask = Address;

/** Values in kernel memory, in the `Storage` of their type. A NULL row holds some value that is safe to read. */
export interface Vector {
  readonly type: DataType;
  readonly length: number;
  readonly values: Address;
  readonly validity: Mask;
  readonly dictionary?: undefined;
}

/** Int32 codes in kernel memory for a dictionary that stays on the host. Nested and opaque values travel this way. */
export interface CodedVector {
  readonly type: DataType;
  readonly length: number;
  readonly codes: Address;
  readonly validity: Mask;
  readonly dictionary: Chunk;
}

/** Either kind of vector. Its memory is scratch memory unless its maker says otherwise. */
export type AnyVector = Vector | CodedVector;

const STORAGE: Record<Kind, Storage> = {
  void: Storage.Bool,
  boolean: Storage.Bool,
  tinyint: Storage.Int32,
  smallint: Storage.Int32,
  int: Storage.Int32,
  date: Storage.Int32,
  "interval year to month": Storage.Int32,
  bigint: Storage.Int64,
  timestamp: Storage.Int64,
  timestamp_ntz: Storage.Int64,
  "interval day to second": Storage.Int64,
  float: Storage.Float64,
  double: Storage.Float64,
  decimal: Storage.Int64,
  string: Storage.Bytes,
  binary: Storage.Bytes,
  array: Storage.Bytes,
  struct: Storage.Bytes,
  map: Storage.Bytes,
  opaque: Storage.Bytes,
};

const WIDTH: Record<Storage, number> = {
  [Storage.Bool]: 1,
  [Storage.Int32]: 4,
  [Storage.Int64]: 8,
  [Storage.Float64]: 8,
  [Storage.Int128]: 16,
  [Storage.Bytes]: 8,
};

/** How kernels hold a type. A nested value is bytes that sort as it does. */
export function storageOf(type: DataType): Storage {
  return isWideDecimal(type) ? Storage.Int128 : STORAGE[type.kind];
}

/** The bytes that each row of a vector takes. */
export function widthOf(type: DataType): number {
  return WIDTH[storageOf(type)];
}

/** A vector for a kernel to fill. */
export function newVector(workspace: Workspace, type: DataType, length: number, validity: Mask = 0): Vector {
  return { type, length, values: workspace.scratch.take(length, widthOf(type)), validity };
}

/** A vector of zeros, or of empty values. */
export function zeroVector(workspace: Workspace, type: DataType, length: number): Vector {
  return { type, length, values: workspace.filled(length, widthOf(type), 0), validity: 0 };
}

/** A vector of NULLs. */
export function nullVector(workspace: Workspace, type: DataType, length: number): Vector {
  return { ...zeroVector(workspace, type, length), validity: workspace.filled(length, 1, 0) };
}

/** The Int32s from `first` up. */
export function sequence(workspace: Workspace, length: number, first: number = 0): Address {
  const out = workspace.scratch.take(length, 4);
  workspace.kernels.sequence({ first, count: length, out });
  return out;
}

/** The items of `width` bytes at the given Int32 positions. */
export function gather(
  workspace: Workspace,
  width: number,
  items: Address,
  rows: Address,
  count: number,
): Address {
  const out = workspace.scratch.take(count, width);
  workspace.kernels.gather({ width, values: items, rows, count, out });
  return out;
}

/** The given rows of a vector. */
export function gatherVector<V extends AnyVector>(
  workspace: Workspace,
  vector: V,
  rows: Address,
  length: number,
): V {
  const validity = vector.validity && gather(workspace, 1, vector.validity, rows, length);
  return vector.dictionary
    ? { ...vector, length, validity, codes: gather(workspace, 4, vector.codes, rows, length) }
    : {
        ...vector,
        length,
        validity,
        values: gather(workspace, widthOf(vector.type), vector.values, rows, length),
      };
}

/** Consecutive rows of a vector, in the same memory. */
export function sliceVector<V extends AnyVector>(vector: V, start: number, length: number): V {
  const validity = vector.validity && vector.validity + start;
  return vector.dictionary
    ? { ...vector, length, validity, codes: vector.codes + 4 * start }
    : { ...vector, length, validity, values: vector.values + widthOf(vector.type) * start };
}

/** A vector for `place` to fill, all of whose rows have values until it says otherwise. */
export function placedVector(workspace: Workspace, type: DataType, length: number): Vector {
  return newVector(workspace, type, length, workspace.filled(length, 1, 1));
}

/** Writes each row of `source` to the Int32 position of `target` that `rows` gives it. */
export function place({ kernels }: Workspace, source: Vector, rows: Address, target: Vector): void {
  kernels.scatter({
    width: widthOf(target.type),
    values: source.values,
    rows,
    count: source.length,
    out: target.values,
  });
  if (source.validity)
    kernels.scatter({ width: 1, values: source.validity, rows, count: source.length, out: target.validity });
}
