// Spark's layout, all big-endian: the version, the total, the depth, the width, the multipliers, the counters by row.
import { describeValue, invalidArgument } from "../../types/errors.js";

/** The contents of a count-min sketch. */
export interface SketchData {
  readonly total: bigint;
  readonly width: number;
  /** One for each row of counters. */
  readonly multipliers: readonly bigint[];
  readonly counters: BigInt64Array;
}

const VERSION = 1;
const HEADER_BYTES = 20;

/** A sketch as Spark serialises it. */
export function writeSketch({ total, width, multipliers, counters }: SketchData): Uint8Array {
  const view = new DataView(new ArrayBuffer(HEADER_BYTES + 8 * (multipliers.length + counters.length)));
  view.setInt32(0, VERSION);
  view.setBigInt64(4, total);
  view.setInt32(12, multipliers.length);
  view.setInt32(16, width);
  multipliers.forEach((multiplier, i) => view.setBigInt64(HEADER_BYTES + 8 * i, multiplier));
  counters.forEach((counter, i) => view.setBigInt64(HEADER_BYTES + 8 * (multipliers.length + i), counter));
  return new Uint8Array(view.buffer);
}

/** The inverse of `writeSketch`. */
export function readSketch(bytes: Uint8Array): SketchData {
  const refuse = (reason: string): never => {
    throw invalidArgument(
      `This is not a count-min sketch: ${reason}. Pass the bytes that countMinSketch gave.`,
    );
  };
  if (!ArrayBuffer.isView(bytes)) refuse(`it is ${describeValue(bytes)}`);
  if (bytes.byteLength < HEADER_BYTES) refuse(`it has only ${bytes.byteLength} bytes`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (view.getInt32(0) !== VERSION) refuse(`its version is ${view.getInt32(0)}, not ${VERSION}`);
  const [depth, width] = [view.getInt32(12), view.getInt32(16)];
  if (depth < 1 || width < 1 || bytes.byteLength !== HEADER_BYTES + 8 * depth * (1 + width)) {
    refuse(`${bytes.byteLength} bytes do not hold ${depth} rows of ${width} counters`);
  }
  const word = (i: number): bigint => view.getBigInt64(HEADER_BYTES + 8 * i);
  const multipliers = Array.from({ length: depth }, (_, i) => word(i));
  return {
    total: view.getBigInt64(4),
    width,
    multipliers,
    counters: new BigInt64Array(depth * width).map((_, i) => word(depth + i)),
  };
}
