// apache-arrow decodes the metadata, from a buffer that refuses to be read out of bounds or without end.
import type { Schema } from "apache-arrow";
import { DictionaryBatch as RawDictionary } from "apache-arrow/fb/dictionary-batch";
import { Endianness } from "apache-arrow/fb/endianness";
import type { Field as RawField } from "apache-arrow/fb/field";
import { Footer as RawFooter } from "apache-arrow/fb/footer";
import { Message as RawMessage } from "apache-arrow/fb/message";
import { RecordBatch as RawBatch } from "apache-arrow/fb/record-batch";
import { Schema as RawSchema } from "apache-arrow/fb/schema";
import { DictionaryBatch, RecordBatch as BatchHeader } from "apache-arrow/ipc/metadata/message";
import { MessageHeader, MetadataVersion, Schema as ArrowSchema } from "apache-arrow";
import { ByteBuffer, type Encoding } from "flatbuffers";
import { malformed } from "../../arrow/apache/arrow-data.js";
import { quote, SheafError } from "../../types/errors.js";

/** A record batch, or the entries of a dictionary. */
export interface BatchMessage {
  readonly header: BatchHeader;
  readonly dictionary?: { readonly id: number; readonly isDelta: boolean };
  readonly bodyLength: number;
}

/** What the end of an Arrow file says: its schema, and where its messages start. */
export interface Footer {
  readonly schema: Schema;
  readonly dictionaries: readonly number[];
  readonly batches: readonly number[];
}

/** The layouts that apache-arrow lacks, by their number in the format, with what pyarrow can make of them. */
const UNREADABLE: Partial<Record<number, string>> = {
  22: "RunEndEncoded layout. Write it decoded",
  25: "ListView layout. Write it as a List",
  26: "LargeListView layout. Write it as a LargeList",
};

/** Sound metadata takes far fewer reads than this for each of its bytes. */
const READS_PER_BYTE = 64;

class GuardedBuffer extends ByteBuffer {
  private budget = READS_PER_BYTE * this.capacity();

  override readUint8(offset: number): number {
    return super.readUint8(this.checked(offset, 1));
  }

  override readUint16(offset: number): number {
    return super.readUint16(this.checked(offset, 2));
  }

  override readInt32(offset: number): number {
    return super.readInt32(this.checked(offset, 4));
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.checked(this.__vector(offset), length);
    return length;
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    this.__vector_len(offset);
    return super.__string(offset, encoding);
  }

  private checked(offset: number, length: number): number {
    if (offset >= 0 && length >= 0 && offset + length <= this.capacity() && this.budget-- > 0) return offset;
    throw malformed("its metadata is corrupt");
  }
}

/** The message that starts a stream. */
export function decodeSchemaMessage(bytes: Uint8Array): Schema {
  const message = RawMessage.getRootAsMessage(new GuardedBuffer(bytes));
  if (message.headerType() !== MessageHeader.Schema) throw malformed("it does not start with a schema");
  return decodeSchema(message.header(new RawSchema()), message.version());
}

/** Any later message. */
export function decodeBatchMessage(bytes: Uint8Array): BatchMessage {
  const message = RawMessage.getRootAsMessage(new GuardedBuffer(bytes));
  const bodyLength = Number(message.bodyLength());
  if (bodyLength < 0) throw malformed("a batch has a negative size");
  if (message.headerType() === MessageHeader.RecordBatch)
    return { header: BatchHeader.decode(message.header(new RawBatch())), bodyLength };
  if (message.headerType() !== MessageHeader.DictionaryBatch) throw malformed("a message is not a batch");
  const { data, id, isDelta } = DictionaryBatch.decode(message.header(new RawDictionary()));
  return { header: data, dictionary: { id, isDelta }, bodyLength };
}

/** The footer of a file. */
export function decodeFooter(bytes: Uint8Array): Footer {
  const footer = RawFooter.getRootAsFooter(new GuardedBuffer(bytes));
  return {
    schema: decodeSchema(footer.schema(), footer.version()),
    dictionaries: Array.from({ length: footer.dictionariesLength() }, (_, i) =>
      Number(footer.dictionaries(i)?.offset()),
    ),
    batches: Array.from({ length: footer.recordBatchesLength() }, (_, i) =>
      Number(footer.recordBatches(i)?.offset()),
    ),
  };
}

function decodeSchema(schema: RawSchema | null, version: number): Schema {
  if (!schema) throw malformed("its schema is missing");
  if (schema.endianness() === Endianness.Big)
    throw new SheafError(
      "UNSUPPORTED_ARROWTYPE",
      "The Arrow data is big-endian. Write it again as little-endian.",
    );
  for (let i = 0; i < schema.fieldsLength(); i++) {
    const field = schema.fields(i) as RawField;
    checkLayout(field, field.name() ?? "");
  }
  // Some writers leave the version out of a footer, which then reads as the first.
  return ArrowSchema.decode(schema, new Map(), Math.max(version, MetadataVersion.V4));
}

function checkLayout(field: RawField, column: string): void {
  const layout = UNREADABLE[field.typeType()];
  if (layout) {
    throw new SheafError(
      "UNSUPPORTED_ARROWTYPE",
      `apache-arrow cannot read the column ${quote(column)}, which has the ${layout}, or leave it out.`,
    );
  }
  for (let i = 0; i < field.childrenLength(); i++) checkLayout(field.children(i) as RawField, column);
}
