import type { DataType } from "./data-type.js";
import { SheafError } from "./errors.js";
import type { Scalar } from "./scalar.js";

/** The most characters or bytes in one value that a function makes. JavaScript's strings end a little above it. */
export const MAX_VALUE_LENGTH = 500_000_000;

/** Refuses to make a value that is too long. */
export function checkValueLength(length: number): void {
  if (length > MAX_VALUE_LENGTH)
    throw new SheafError(
      "EXCEED_LIMIT_LENGTH",
      `A value would be ${length} long, past the limit of ${MAX_VALUE_LENGTH}.`,
    );
}

/** Strings, binaries or arrays end to end, with a delimiter of the same type between them. */
export function joinValues(type: DataType, values: readonly Scalar[], delimiter?: Scalar): Scalar {
  const parts = (delimiter
    ? values.flatMap((value, i) => (i > 0 ? [delimiter, value] : [value]))
    : values) as unknown as readonly ArrayLike<number>[];
  const length = parts.reduce((total, part) => total + part.length, 0);
  checkValueLength(length);
  if (type.kind !== "binary") return type.kind === "string" ? parts.join("") : (parts.flat() as Scalar[]);
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}
