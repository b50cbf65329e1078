// apache-arrow lays out the buffers and encodes the metadata. Its own writers will not do: they leave the
// schema out of the start of a file, and give a compressed buffer the wrong size.
import { Message, MetadataVersion, type RecordBatch } from "apache-arrow";
import { CompressionType } from "apache-arrow/fb/compression-type";
import { FileBlock, Footer } from "apache-arrow/ipc/metadata/file";
import { BodyCompression, BufferRegion, RecordBatch as BatchHeader } from "apache-arrow/ipc/metadata/message";
import { VectorAssembler } from "apache-arrow/visitor/vectorassembler";
import { bytesOf } from "../../arrow/layout/chunk.js";
import { tableToArrow } from "../../arrow/apache/to-arrow.js";
import { quote, SheafError } from "../../types/errors.js";
import type { TableStream } from "../format.js";
import { joinBytes, type Pieces, totalSize } from "../pieces.js";
import { compressorOf } from "./codecs.js";
import { typesIn } from "./columns.js";
import { ALIGNMENT, CONTINUATION, MAGIC } from "./framing.js";
import type { ArrowWriteOptions } from "./options.js";

const CODECS = { none: undefined, lz4: CompressionType.LZ4_FRAME, zstd: CompressionType.ZSTD };

interface Codec {
  readonly type: CompressionType;
  readonly compress: (bytes: Uint8Array) => Uint8Array;
}

/** The bytes of an Arrow file or stream, a batch at a time. */
export async function* arrowPieces(
  { columns, tables }: TableStream,
  { format, compression }: Required<ArrowWriteOptions>,
): Pieces {
  const empty = { length: 0, columns: columns.map(({ type }) => ({ type, chunks: [] })) };
  const { schema } = tableToArrow({ columns, table: empty });
  const encoded = schema.fields.find(({ type }) => typesIn(type).some((inner) => "dictionary" in inner));
  if (encoded) {
    throw new SheafError(
      "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
      `Cannot write the column ${quote(encoded.name)}, which is ${String(encoded.type)}. Decode its dictionary in Arrow first.`,
    );
  }
  const type = CODECS[compression];
  const codec = type === undefined ? undefined : { type, compress: await compressorOf(type) };
  const magic = new TextEncoder().encode(MAGIC);
  const blocks: FileBlock[] = [];
  let head = [...(format === "file" ? padded([magic]) : []), framed(Message.from(schema))];
  let position = totalSize(head);

  for await (const table of tables) {
    for (const batch of tableToArrow({ columns, table }).batches) {
      const [metadata, ...body] = encodeBatch(batch, codec);
      blocks.push(new FileBlock(metadata.length, totalSize(body), position));
      position += metadata.length + totalSize(body);
      yield joinBytes([...head, metadata, ...body]);
      head = [];
    }
  }
  yield joinBytes([...head, bytesOf(Int32Array.of(CONTINUATION, 0))]);
  if (format === "stream") return;
  const footer = Footer.encode(new Footer(schema, MetadataVersion.V5, blocks, []));
  yield joinBytes([footer, bytesOf(Int32Array.of(footer.length)), magic]);
}

/** The metadata, and then the pieces of the body. */
function encodeBatch(batch: RecordBatch, codec: Codec | undefined): Uint8Array[] {
  const { nodes, buffers, variadicBufferCounts } = VectorAssembler.assemble(batch);
  const regions: BufferRegion[] = [];
  let size = 0;
  const body = buffers.map(bytesOf).flatMap((bytes) => {
    const parts = codec && bytes.length > 0 ? packed(bytes, codec) : [bytes];
    regions.push(new BufferRegion(size, totalSize(parts)));
    const aligned = padded(parts);
    size += totalSize(aligned);
    return aligned;
  });
  const compression = codec ? new BodyCompression(codec.type) : null;
  const header = new BatchHeader(batch.numRows, nodes, regions, compression, variadicBufferCounts);
  return [framed(Message.from(header, size)), ...body];
}

/** Compresses even where that gains nothing: not every reader knows the mark for a buffer stored as it is. */
function packed(bytes: Uint8Array, { compress }: Codec): Uint8Array[] {
  return [bytesOf(BigInt64Array.of(BigInt(bytes.length))), compress(bytes)];
}

function framed(message: Message): Uint8Array {
  const metadata = padded([Message.encode(message)]);
  return joinBytes([bytesOf(Int32Array.of(CONTINUATION, totalSize(metadata))), ...metadata]);
}

function padded(parts: readonly Uint8Array[]): Uint8Array[] {
  return [...parts, new Uint8Array((ALIGNMENT - (totalSize(parts) % ALIGNMENT)) % ALIGNMENT)];
}
