/** The text of a value that apache-arrow read from a vector. */
export function opaqueText(value: unknown): string | null {
  return value === null || value === undefined ? null : String(value);
}
