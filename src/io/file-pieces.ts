// A file's bytes in pieces whose memory is used again, since touching fresh memory costs more than reading into it.

/** Small enough to stay in cache, and large enough to tell a file's encoding from. */
export const PIECE_BYTES = 1 << 20;

const MOST_SPARE_PIECES = 4;

const lent = new WeakSet<ArrayBufferLike>();
const spare: ArrayBufferLike[] = [];

/** Says that nothing will read a piece, or any view of its memory, again. A piece from elsewhere is left alone. */
export function recyclePiece({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && spare.length < MOST_SPARE_PIECES) spare.push(buffer);
}

/** The bytes of a regular file from `start` up to `end`. */
export async function* filePieces(
  path: string | URL,
  start: number,
  end: number,
): AsyncGenerator<Uint8Array> {
  const file = await process.getBuiltinModule("node:fs").promises.open(path);
  try {
    for (let at = start; at < end;) {
      const piece = new Uint8Array(spare.pop() ?? new ArrayBuffer(PIECE_BYTES));
      const { bytesRead } = await file.read(piece, 0, Math.min(PIECE_BYTES, end - at), at);
      if (bytesRead === 0) return;
      lent.add(piece.buffer);
      at += bytesRead;
      yield piece.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}
