import type { Data, DataType as ArrowType, Schema, Vector } from "apache-arrow";
import type { BufferRegion, FieldNode, RecordBatch as BatchHeader } from "apache-arrow/ipc/metadata/message";
import { VectorLoader } from "apache-arrow/visitor/vectorloader";
import { malformed } from "../../arrow/apache/arrow-data.js";
import { MAX_OFFSET } from "../../arrow/layout/chunk.js";
import type { SheafError } from "../../types/errors.js";
import type { Decompress } from "./codecs.js";

const NO_BYTES = new Uint8Array();
/** In a compressed body, each buffer starts with its full size, or with this if it is stored as it is. */
const NOT_COMPRESSED = -1;

/** The bytes of a batch, and how to decompress them. */
export interface Body {
  readonly bytes: Uint8Array;
  readonly decompress: Decompress | undefined;
}

/** Takes the columns of one batch in order. apache-arrow's own loader trusts every size, and loads them all. */
export class BatchLoader extends VectorLoader {
  private body: Body | undefined;
  private nodesTaken = 0;
  private nulls = 0;

  constructor(
    private readonly header: BatchHeader,
    schema: Schema,
    dictionaries: Map<number, Vector>,
  ) {
    const { nodes, buffers, variadicBufferCounts } = header;
    super(NO_BYTES, nodes, buffers, dictionaries, schema.metadataVersion, variadicBufferCounts);
  }

  /** The next column. */
  load(type: ArrowType, body: Body | undefined): Data {
    const rows = this.header.nodes[this.nodesTaken]?.length;
    if (rows !== this.header.length) throw malformed("a column is not as long as its batch");
    this.body = body;
    return this.visit(type);
  }

  /** Passes over the next column, and says whether it has a NULL at any depth. */
  skip(type: ArrowType): boolean {
    this.nulls = 0;
    this.load(type, undefined);
    return this.nulls > 0;
  }

  /** Refuses a batch with more columns than have been taken. */
  finish(): void {
    if (this.header.length < 0 || this.nodesTaken < this.header.nodes.length) throw mismatch();
  }

  protected override nextFieldNode(): FieldNode {
    const node: FieldNode | undefined = super.nextFieldNode();
    if (!node) throw mismatch();
    if (node.nullCount < 0 || node.nullCount > node.length || node.length > MAX_OFFSET)
      throw malformed(`an array claims ${node.length} rows and ${node.nullCount} NULLs`);
    this.nodesTaken++;
    this.nulls += node.nullCount;
    return node;
  }

  protected override nextBufferRange(): BufferRegion {
    const region: BufferRegion | undefined = super.nextBufferRange();
    if (!region) throw mismatch();
    return region;
  }

  protected override readNullBitmap(type: ArrowType, nullCount: number): Uint8Array {
    const bitmap = super.readNullBitmap(type, nullCount);
    if (this.body && nullCount > 0 && bitmap.length === 0) throw malformed("a validity bitmap is missing");
    return bitmap;
  }

  protected override readData(_type: ArrowType, { offset, length } = this.nextBufferRange()): Uint8Array {
    if (!this.body || length === 0) return NO_BYTES;
    const { bytes, decompress } = this.body;
    if (offset < 0 || length < 0 || offset + length > bytes.length)
      throw malformed("a buffer lies outside its batch");
    const stored = bytes.subarray(offset, offset + length);
    const buffer = decompress ? unpacked(stored, decompress) : stored;
    return buffer.byteOffset % 8 === 0 ? buffer : buffer.slice();
  }
}

function unpacked(stored: Uint8Array, decompress: Decompress): Uint8Array {
  const size = Number(new DataView(stored.buffer, stored.byteOffset, stored.length).getBigInt64(0, true));
  if (size === NOT_COMPRESSED) return stored.subarray(8);
  const bytes = size > 0 ? decompress(stored.subarray(8), size) : NO_BYTES;
  if (bytes.length !== size) throw malformed(`a compressed buffer holds ${bytes.length} bytes, not ${size}`);
  return bytes;
}

function mismatch(): SheafError {
  return malformed("a batch does not match the schema");
}
