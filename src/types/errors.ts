/**
 * The one error that Sheaf throws. `code` is Spark's error condition where there is one, and
 * `INTERNAL_ERROR` for a fault in Sheaf itself.
 *
 * @example
 * ```ts
 * try {
 *   DataFrame.fromRows([{ a: 1 }]).select(col("a").div(0)).toArray();
 * } catch (error) {
 *   if (error instanceof SheafError) console.log(error.code); // DIVIDE_BY_ZERO
 * }
 * ```
 */
export class SheafError extends Error {
  override readonly name = "SheafError";
  /** The kind of failure, such as `ARITHMETIC_OVERFLOW`. */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** A state that no input should be able to reach. */
export function internalError(what: string, cause?: unknown): SheafError {
  return new SheafError("INTERNAL_ERROR", `${what}. This is a fault in Sheaf: please report it.`, { cause });
}

/** Whether an error says that the call stack is full. Engines give it no code. */
export function isStackOverflow(error: unknown): boolean {
  return (
    error instanceof Error &&
    !(error instanceof SheafError) &&
    /call stack|much recursion/.test(error.message)
  );
}

/** An argument that a JavaScript caller got wrong. */
export function invalidArgument(message: string): SheafError {
  return new SheafError("INVALID_PARAMETER_VALUE", message);
}

const LONGEST_QUOTE = 80;

/** Quotes a user's text for a message: bounded in length, with control codes spelt out. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `'${shown.replace(/\p{Cc}/gu, (code) => `\\x${code.charCodeAt(0).toString(16).padStart(2, "0")}`)}'`;
}

/** Names any JavaScript value for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "an invalid Date" : value.toISOString();
  if (Array.isArray(value)) return "an array";
  const className: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof className === "string" && className !== "Object" ? `a ${className}` : "an object";
}
