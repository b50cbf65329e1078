// Where the messages lie in an Arrow file or stream.
import type { Schema } from "apache-arrow";
import { malformed } from "../../arrow/apache/arrow-data.js";
import { SheafError } from "../../types/errors.js";
import { type ByteReader, cutShort } from "./byte-reader.js";
import { type BatchMessage, decodeBatchMessage, decodeFooter, decodeSchemaMessage } from "./metadata.js";

/** What a file starts and ends with. */
export const MAGIC = "ARROW1";
/** Stands before the length of every message since Arrow 0.15. */
export const CONTINUATION = -1;
/** The magic at the start is padded to this. */
export const ALIGNMENT = 8;

/** A batch, and where it and its body start. */
export interface PlacedMessage extends BatchMessage {
  readonly start: number;
  readonly bodyStart: number;
}

/** An Arrow file or stream whose schema has been read. */
export interface Framing {
  readonly schema: Schema;
  /** The batches in order, each after its dictionaries. Throws rather than end before the data does. */
  messages(reader: ByteReader): AsyncGenerator<PlacedMessage>;
}

/** Tells a file from a stream by its content. */
export async function openFraming(reader: ByteReader): Promise<Framing> {
  const head = await reader.read(0, ALIGNMENT + 4);
  const text = String.fromCharCode(...head);
  if (text === "") throw new SheafError("UNABLE_TO_INFER_SCHEMA", "It is empty.");
  if (text.startsWith(MAGIC)) return openFile(reader);
  // Before Arrow 0.15 a stream began with a bare length, and then the small offset of a flatbuffer's root.
  const isStream =
    head.length >= ALIGNMENT && (int32At(head, 0) === CONTINUATION || int32At(head, 4) >>> 8 === 0);
  if (isStream) return openStream(reader);
  const kind = text.startsWith("PAR1")
    ? "a Parquet file: use readParquet"
    : text.startsWith("FEA1")
      ? "a Feather file of version 1: write it again as version 2"
      : "neither an Arrow file nor an Arrow stream";
  throw new SheafError("INVALID_ARROW_DATA", `It is ${kind}.`);
}

async function openStream(reader: ByteReader): Promise<Framing> {
  const first = await readMetadata(reader, 0);
  const schema = decodeSchemaMessage(first.bytes);
  const firstStart = first.end;
  async function* messages(reader: ByteReader): AsyncGenerator<PlacedMessage> {
    for (let start = firstStart; ;) {
      // The format lets a stream simply stop, but that cannot be told from one that was cut between batches.
      const { bytes, end } = await readMetadata(reader, start);
      if (bytes.length === 0) {
        if ((await reader.read(end, 1)).length > 0)
          throw malformed("more bytes follow the end of the stream");
        return;
      }
      const message = { ...decodeBatchMessage(bytes), start, bodyStart: end };
      yield message;
      start = end + message.bodyLength;
    }
  }
  return { schema, messages };
}

/** A file is read by its footer: not every writer puts a valid stream before it. */
async function openFile(reader: ByteReader): Promise<Framing> {
  const trailerStart = (await reader.size()) - 4 - MAGIC.length;
  if (trailerStart < ALIGNMENT) throw cutShort();
  const trailer = await reader.readAll(trailerStart, 4 + MAGIC.length);
  if (String.fromCharCode(...trailer.subarray(4)) !== MAGIC) throw cutShort();
  const footerStart = trailerStart - int32At(trailer, 0);
  const { schema, dictionaries, batches } = decodeFooter(
    await reader.readAll(footerStart, trailerStart - footerStart),
  );
  const starts = [...dictionaries, ...batches];
  const listed = new Set(starts);
  if (listed.size < starts.length) throw malformed("its footer lists a batch twice");

  const isUnlisted = async (reader: ByteReader, start: number): Promise<boolean> => {
    if (listed.has(start) || start + ALIGNMENT > footerStart) return false;
    const prefix = await reader.readAll(start, ALIGNMENT);
    return int32At(prefix, 0) === CONTINUATION && int32At(prefix, 4) !== 0;
  };
  const checkListed = async (reader: ByteReader, start: number): Promise<void> => {
    if (await isUnlisted(reader, start)) throw malformed("its footer leaves out a batch");
  };
  // The schema is the one message that a footer does not list.
  if (await isUnlisted(reader, ALIGNMENT))
    await checkListed(reader, (await readMetadata(reader, ALIGNMENT)).end);

  async function* messages(reader: ByteReader): AsyncGenerator<PlacedMessage> {
    for (const [i, start] of starts.entries()) {
      const message = await messageAt(reader, start);
      const end = message.bodyStart;
      if (end + message.bodyLength > footerStart || !message.dictionary !== i >= dictionaries.length)
        throw malformed("its footer does not match its batches");
      yield message;
      await checkListed(reader, end + message.bodyLength);
    }
  }
  return { schema, messages };
}

/** The batch that starts at a position. */
export async function messageAt(reader: ByteReader, start: number): Promise<PlacedMessage> {
  const { bytes, end } = await readMetadata(reader, start);
  return { ...decodeBatchMessage(bytes), start, bodyStart: end };
}

/** The flatbuffer of the message at a position. That of a stream's end is empty. */
async function readMetadata(reader: ByteReader, start: number): Promise<{ bytes: Uint8Array; end: number }> {
  let length = int32At(await reader.readAll(start, 4), 0);
  if (length === CONTINUATION) length = int32At(await reader.readAll((start += 4), 4), 0);
  return { bytes: await reader.readAll(start + 4, length), end: start + 4 + length };
}

function int32At(bytes: Uint8Array, at: number): number {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(at, true);
}
