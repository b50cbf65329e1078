// One column chunk, a page at a time.
import { bytesOf, type Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { chunkOfScalars, readScalars } from "../../arrow/operations/scalars.js";
import { sliceChunk } from "../../arrow/layout/slice.js";
import { BytesTable } from "../../compute/keys/bytes-table.js";
import { Query } from "../../compute/query.js";
import { Narrow, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { loadFlat } from "../../kernels/vectors/load.js";
import { selectionOf, spelledOut } from "../../kernels/vectors/masks.js";
import { checkedByteLength, storeVector } from "../../kernels/vectors/store.js";
import { gatherVector, newVector, storageOf, type Vector } from "../../kernels/vectors/vector.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { BINARY, isFloating } from "../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { joinBytes, totalSize } from "../pieces.js";
import type { Compressor } from "./codecs.js";
import { bitWidth, loadSpan, type Span } from "./spans.js";
import type { Shreds } from "./shred.js";
import {
  type ChunkMetadata,
  Encoding,
  PAGE_HEADER,
  type PageHeader,
  PageType,
  Physical,
  type Statistics,
} from "./thrift.js";
import type { StoredLeaf } from "./write-schema.js";
import { writeStruct } from "./write-thrift.js";

/** A dictionary is given up once it has this many entries or bytes. */
const [DICTIONARY_ENTRIES, DICTIONARY_BYTES] = [1 << 17, 2 << 20];

/** Text longer than this is left out of statistics. */
const LONGEST_BOUND = 256;

/** Collects the pages of a chunk. */
export class ChunkWriter {
  private readonly pages: Uint8Array[] = [];
  private plainSize = 0;
  private entries = 0;
  private nulls = 0;
  /** The least and the greatest value of each page. */
  private readonly bounds: Chunk[] = [];
  private readonly dictionary: BytesTable;
  private usesDictionary: boolean;
  /** The entries that some page refers to. */
  private usedEntries = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly leaf: StoredLeaf,
    private readonly compressor: Compressor,
  ) {
    this.dictionary = new BytesTable(new Query(DEFAULT_SETTINGS, workspace));
    this.usesDictionary = leaf.physical !== Physical.Boolean;
  }

  /** Adds a page. */
  add({ values, definitions, repetitions }: Shreds): void {
    const { workspace, leaf } = this;
    workspace.scratch.scoped(() => {
      const { length } = values;
      const all = loadFlat(workspace, leaf.type, values);
      const { rows, count } = selectionOf(workspace, all.validity, length);
      const present = count < length ? gatherVector(workspace, { ...all, validity: 0 }, rows, count) : all;
      const levels = (given: Uint8Array | undefined, maxLevel: number): Uint8Array[] => {
        if (maxLevel === 0) return [];
        const address = given ? workspace.copyIn(given) : spelledOut(workspace, all.validity, length);
        const runs = this.runs(address, length, 1, bitWidth(maxLevel));
        return [bytesOf(Int32Array.of(runs.length)), runs];
      };
      const parts = [...levels(repetitions, leaf.maxRepetition), ...levels(definitions, leaf.maxDefinition)];
      if (count > 0) this.bounds.push(this.boundsOf(present));
      const [encoding, encoded] = this.encode(present);
      const data = {
        entries: length,
        encoding,
        definitionEncoding: Encoding.Runs,
        repetitionEncoding: Encoding.Runs,
      };
      this.pages.push(...this.page(joinBytes([...parts, ...encoded]), { type: PageType.Data, data }));
      this.entries += length;
      this.nulls += length - count;
    });
  }

  /** The chunk's bytes, and its description if they are written at `start`. */
  finish(start: number): { pieces: Uint8Array[]; metadata: ChunkMetadata } {
    const { usedEntries, leaf } = this;
    const { bytes, offsets } = this.dictionary.values();
    this.dictionary.free();
    const header = {
      type: PageType.Dictionary,
      dictionary: { entries: usedEntries, encoding: Encoding.Plain },
    };
    const head = usedEntries > 0 ? this.page(bytes.subarray(0, offsets[usedEntries]), header) : [];
    const pieces = [...head, ...this.pages];
    const metadata = {
      physical: leaf.physical,
      encodings: [Encoding.Plain, Encoding.Runs, ...(usedEntries > 0 ? [Encoding.Dictionary] : [])],
      path: leaf.path,
      codec: this.compressor.codec,
      entries: this.entries,
      plainSize: this.plainSize,
      size: totalSize(pieces),
      dataStart: start + totalSize(head),
      dictionaryStart: usedEntries > 0 ? start : undefined,
      statistics: { nulls: this.nulls, ...this.statistics() },
    };
    return { pieces, metadata };
  }

  private page(plain: Uint8Array, kind: Omit<PageHeader, "size" | "plainSize">): Uint8Array[] {
    const body = this.compressor.compress(plain);
    const { at, end } = loadSpan(this.workspace, body);
    const checksum = this.workspace.kernels.parquetChecksum({ at, end });
    const header = writeStruct(PAGE_HEADER, {
      ...kind,
      plainSize: plain.length,
      size: body.length,
      checksum,
    });
    this.plainSize += header.length + plain.length;
    return [header, body];
  }

  /** Values of `width` bytes as one run: repeated if they are all alike, and otherwise bit-packed. */
  private runs(values: Address, count: number, width: 1 | 4, bits: number): Uint8Array {
    const { workspace } = this;
    const { kernels, scratch } = workspace;
    const range = scratch.take(2, width);
    kernels.parquetBounds({ storage: width === 1 ? Storage.Bool : Storage.Int32, values, count, out: range });
    const [least, greatest] =
      width === 1 ? workspace.view(Uint8Array, range, 2) : workspace.view(Int32Array, range, 2);
    if (least === greatest)
      return joinBytes([varint(2 * count), workspace.bytes.subarray(range, range + Math.ceil(bits / 8))]);
    const groups = Math.ceil(count / 8);
    const packed = scratch.take(groups * bits, 1);
    kernels.parquetPack({ values, count, width, bits, out: packed });
    return joinBytes([varint(2 * groups + 1), workspace.bytes.subarray(packed, packed + groups * bits)]);
  }

  private encode(vector: Vector): [Encoding, Uint8Array[]] {
    const { workspace, dictionary } = this;
    const { length } = vector;
    const { at, end, views } = this.plain(vector);
    const { size, byteLength } = dictionary;
    this.usesDictionary &&=
      size < DICTIONARY_ENTRIES &&
      byteLength < DICTIONARY_BYTES &&
      byteLength + end - at <= 2 * DICTIONARY_BYTES;
    if (this.usesDictionary && length > 0) {
      const codes = dictionary.idsOf({ type: BINARY, length, values: views, validity: 0 }, true);
      this.usesDictionary = size > 0 || dictionary.size < 0.95 * length;
      if (this.usesDictionary) {
        const bits = Math.max(1, bitWidth((this.usedEntries = dictionary.size) - 1));
        return [Encoding.Dictionary, [Uint8Array.of(bits), this.runs(codes, length, 4, bits)]];
      }
    }
    return [Encoding.Plain, [workspace.bytes.slice(at, end)]];
  }

  /** Values in the PLAIN encoding, with a view of each. Those are what a dictionary compares and stores. */
  private plain({ type, values, length }: Vector): Span & { views: Address } {
    const { kernels, scratch } = this.workspace;
    const { physical, size } = this.leaf;
    if (physical === Physical.Boolean) {
      const at = scratch.take(length, 1);
      kernels.maskToBits({ mask: values, count: length, bits: at });
      return { at, end: at + Math.ceil(length / 8), views: 0 };
    }
    if (physical === Physical.Bytes) {
      const total = checkedByteLength(
        kernels.totalViewLength({ views: values, validity: 0, count: length }) + 4 * length,
      );
      const at = scratch.take(total, 1);
      kernels.parquetWriteViews({ views: values, count: length, out: at });
      return { at, end: at + total, views: values };
    }
    const at = type.kind === "decimal" || type.kind === "float" ? scratch.take(length, size) : values;
    if (type.kind === "decimal") kernels.parquetWriteDecimals({ values, count: length, size, out: at });
    if (type.kind === "float") kernels.narrow({ to: Narrow.Float32, values, count: length, out: at });
    const views = scratch.take(length, 8);
    kernels.parquetEvenViews({ at, size, count: length, views });
    return { at, end: at + length * size, views };
  }

  private boundsOf({ type, values, length }: Vector): Chunk {
    const bounds = newVector(this.workspace, type, 2);
    this.workspace.kernels.parquetBounds({
      storage: storageOf(type),
      values,
      count: length,
      out: bounds.values,
    });
    return storeVector(this.workspace, bounds);
  }

  private statistics(): Statistics {
    if (this.bounds.length === 0) return {};
    const { workspace } = this;
    const { type, physical } = this.leaf;
    const overall = this.boundsOf(loadFlat(workspace, type, concatChunks(type, this.bounds)));
    const scalars = readScalars(type, overall);
    // Other readers take the bounds to cover every value, and NaN is the greatest if it is there.
    if (Number.isNaN(scalars[1])) return {};
    const [min, max] = scalars.map((value, i) => {
      const zero = isFloating(type) && value === 0 ? chunkOfScalars(type, [i === 0 ? -0 : 0]) : undefined;
      const { at, end } = this.plain(loadFlat(workspace, type, zero ?? sliceChunk(overall, i, 1)));
      return workspace.bytes.slice(physical === Physical.Bytes ? at + 4 : at, end);
    });
    if (Math.max(min.length, max.length) > LONGEST_BOUND) return {};
    return { min, max, isMaxExact: true, isMinExact: true, nans: isFloating(type) ? 0 : undefined };
  }
}

function varint(value: number): Uint8Array {
  const bytes: number[] = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) + 0x80);
  return Uint8Array.of(...bytes, value);
}
