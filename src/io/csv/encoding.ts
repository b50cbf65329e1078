import { SheafError } from "../../types/errors.js";
import { PIECE_BYTES } from "../file-pieces.js";
import { joinBytes, type Pieces } from "../pieces.js";
import type { OpenSource } from "../source.js";

const UTF8 = "utf-8";
const BYTE_ORDER_MARK_BYTES = 3;
const REPLACEMENT = "\ufffd";

/** How files that are no kind of text begin, and what to do with them. */
const SIGNATURES: readonly (readonly [start: string, advice: string])[] = [
  ["PK\x03\x04", "a zip archive or a workbook. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook. Save the sheet as CSV"],
  ["PAR1\x15", "a Parquet file"],
  ["ARROW1\0", "an Arrow file"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Unpack it first"],
  ["BZh91AY&", "compressed with bzip2. Unpack it first"],
  ["\xfd7zXZ", "compressed with xz. Unpack it first"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

/** What a reading of text has learnt so far about the bytes under it. */
export interface TextNotes {
  /** How many bytes of the source come before the text, if the text is the rest of them unchanged. */
  offset: number | undefined;
}

/**
 * A source as valid UTF-8 without a byte-order mark. Unless a mark or the caller names the encoding,
 * the first piece that is not ASCII settles it: all that came before reads the same either way.
 */
export async function* utf8Pieces(
  source: OpenSource,
  declared: string | undefined,
  format: string = "CSV",
  notes: TextNotes = { offset: 0 },
): Pieces {
  const encoder = new TextEncoder();
  let decoder = declared === undefined ? undefined : new TextDecoder(declared, { fatal: true });
  let offset = 0;
  /** The start of a character that the last piece cut short. */
  let held: Uint8Array = new Uint8Array();

  for await (const piece of source.read()) {
    const marked = offset === 0 ? markedEncoding(piece, source.name, format) : undefined;
    if (marked) decoder = new TextDecoder(marked, { fatal: true });
    if (!decoder && !isAscii(piece)) decoder = new TextDecoder(guessEncoding(piece), { fatal: true });
    if (decoder && decoder.encoding !== UTF8) notes.offset = undefined;
    else if (marked) notes.offset = BYTE_ORDER_MARK_BYTES;

    if (!decoder) yield piece;
    else if (decoder.encoding === UTF8) {
      const bytes = held.length > 0 ? joinBytes([held, piece]) : piece;
      const whole = wholeCharacters(bytes);
      if (!isUtf8(whole)) throw await invalidText(source, UTF8);
      held = bytes.slice(whole.length);
      yield marked === UTF8 ? whole.subarray(BYTE_ORDER_MARK_BYTES) : whole;
    } else yield encoder.encode(await decodeOrExplain(decoder, piece, source));
    offset += piece.length;
  }
  if (held.length > 0) throw await invalidText(source, UTF8);
  if (decoder) await decodeOrExplain(decoder, undefined, source);
}

/** The encoding that the start of some text shows, if it does. A file that is no text at all is refused. */
export function markedEncoding(piece: Uint8Array, name: string, format: string): string | undefined {
  const start = String.fromCharCode(...piece.subarray(0, 8));
  const signature = SIGNATURES.find(([bytes]) => start.startsWith(bytes));
  if (signature)
    throw new SheafError("FAILED_READ_FILE", `Cannot read ${name} as ${format}: it is ${signature[1]}.`);
  if (start.startsWith("\xef\xbb\xbf")) return UTF8;
  if (/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return "utf-16le";
  return /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(start) ? "utf-16be" : undefined;
}

/** Windows-1252 if the bytes look like it. Otherwise UTF-8, which then reads them or says where it cannot. */
function guessEncoding(piece: Uint8Array): string {
  const whole = wholeCharacters(piece);
  if (isUtf8(whole) && !isAscii(whole)) return UTF8;
  // A file that ends in "é" looks like UTF-8 that was cut short.
  if (isAscii(whole)) return piece.length < PIECE_BYTES ? "windows-1252" : UTF8;
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const text = new TextDecoder().decode(whole);
  const invalid = count(/\ufffd/g);
  // Western text has accents among plain letters: it is seldom valid UTF-8, and has no long runs of them.
  const valid = count(/[\x80-\ufffc]/g);
  const runs = count(/\ufffd[\x80-\ufffd]{2}/g);
  return 20 * valid < invalid && 10 * runs < invalid ? "windows-1252" : UTF8;
}

/** Drops a last character whose final bytes are still to come. */
function wholeCharacters(bytes: Uint8Array): Uint8Array {
  for (let back = 1; back <= 3 && bytes[bytes.length - back] >= 0x80; back++) {
    const length = Math.clz32(~bytes[bytes.length - back] << 24);
    if (length > back) return bytes.subarray(0, -back);
    if (length > 1) break;
  }
  return bytes;
}

// Node checks bytes with SIMD, many times faster than a decoder.
const nodeBuffer = (): typeof import("node:buffer") | undefined =>
  globalThis.process?.getBuiltinModule?.("node:buffer");

function isAscii(bytes: Uint8Array): boolean {
  return (
    nodeBuffer()?.isAscii(bytes) ??
    !/[\x80-\uffff]/.test(new TextDecoder(UTF8, { ignoreBOM: true }).decode(bytes))
  );
}

function isUtf8(bytes: Uint8Array): boolean {
  return (
    nodeBuffer()?.isUtf8(bytes) ??
    tryDecode(new TextDecoder(UTF8, { fatal: true }), bytes, false) !== undefined
  );
}

function tryDecode(decoder: TextDecoder, bytes: Uint8Array | undefined, stream: boolean): string | undefined {
  try {
    return decoder.decode(bytes, { stream });
  } catch {
    return undefined;
  }
}

async function decodeOrExplain(
  decoder: TextDecoder,
  piece: Uint8Array | undefined,
  source: OpenSource,
): Promise<string> {
  const text = tryDecode(decoder, piece, piece !== undefined);
  if (text === undefined) throw await invalidText(source, decoder.encoding);
  return text;
}

/** Reads the source again to find the line, so that good files never pay for counting. */
async function invalidText(source: OpenSource, encoding: string): Promise<SheafError> {
  const decoder = new TextDecoder(encoding);
  let line = 1;
  let last = "";
  for await (const piece of source.read()) {
    const [text, ...rest] = decoder.decode(piece, { stream: true }).split(REPLACEMENT, 2);
    line += (text.match(/\r\n?|\n/g)?.length ?? 0) - Number(last === "\r" && text.startsWith("\n"));
    last = text.slice(-1);
    if (rest.length > 0) break;
  }
  return new SheafError(
    "MALFORMED_CHARACTER_CODING",
    `Line ${line} of ${source.name} is not valid ${encoding.toUpperCase()}. Mend the line, or set the option ` +
      `'encoding' to the file's own, such as "windows-1252", "windows-1251" or "shift_jis".`,
  );
}
