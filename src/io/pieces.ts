// Bytes that come a piece at a time.
import { PIECE_BYTES } from "./file-pieces.js";
import { itemsOf } from "./iterate.js";

/** Bytes in order, a piece at a time. */
export type Pieces = AsyncIterable<Uint8Array>;

/** How many bytes there are in some pieces. */
export function totalSize(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((size, { length }) => size + length, 0);
}

/** Cuts at the same places however the bytes arrive, so that every reading sees the same pieces. */
export async function* evenPieces(pieces: Pieces | Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let waiting: Uint8Array[] = [];
  let room = PIECE_BYTES;
  for await (let piece of pieces) {
    while (piece.length >= room) {
      yield joinBytes([...waiting, piece.subarray(0, room)]);
      [piece, waiting, room] = [piece.subarray(room), [], PIECE_BYTES];
    }
    if (piece.length > 0) waiting.push(piece);
    room -= piece.length;
  }
  if (waiting.length > 0) yield joinBytes(waiting);
}

/** The pieces end to end. A single piece is not copied. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(totalSize(pieces));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** The pieces as they are, or unpacked if they are gzip. */
export async function* gunzipped(pieces: AsyncGenerator<Uint8Array>): Pieces {
  try {
    const first = await pieces.next();
    if (first.done) return;
    if (!isGzip(first.value)) {
      yield first.value;
      return yield* pieces;
    }
    const compressed = new ReadableStream<BufferSource>({
      start: (controller) => controller.enqueue(first.value.slice()),
      async pull(controller) {
        const next = await pieces.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value.slice());
      },
    });
    yield* evenPieces(itemsOf<Uint8Array>(compressed.pipeThrough(new DecompressionStream("gzip"))));
  } finally {
    await pieces.return(undefined);
  }
}

/** Whether some bytes start as gzip does. */
export function isGzip(start: Uint8Array): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}
