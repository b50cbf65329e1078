// JSON's tokens. JSON.parse will not do: it rounds numbers, needs the whole text, and does not name a line.
import { quote, SheafError } from "../../types/errors.js";
import { MAX_TYPE_DEPTH } from "../../types/type-string.js";

/** What a value is, as its first character shows. */
export type Token = "null" | "boolean" | "number" | "string" | "array" | "object";

/** Thrown where the text so far ends inside a row. The row is read again once there is more. */
export const NEEDS_MORE: Error = new Error("The text ends inside a row");

const [TAB, LINE_FEED, RETURN, SPACE] = [9, 10, 13, 32];
const [QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, NINE, COLON] = [34, 43, 44, 45, 46, 48, 57, 58];
const [CAPITAL_I, CAPITAL_N, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET] = [73, 78, 91, 92, 93];
const [SMALL_E, SMALL_F, SMALL_N, SMALL_T, OPEN_BRACE, CLOSE_BRACE] = [101, 102, 110, 116, 123, 125];
const LOWER_CASE = 32;

/** Python writes these without quotes, and Spark with. */
export const NON_FINITE: readonly string[] = ["NaN", "Infinity", "-Infinity"];
/** A fault this near the end of the text so far may be a word that was cut short. */
const LONGEST_WORD = "-Infinity".length;

/** A position in a stretch of JSON text. */
export class Cursor {
  text = "";
  at = 0;
  /** Whether the file ends with `text`. */
  isLast = false;
  /** Of the last number: the digits before its point, and those after it, once its exponent is applied. */
  wholeDigits = 0;
  places = 0;
  /** Whether the last number had neither a point nor an exponent. */
  isInteger = false;

  constructor(
    readonly fileName: string,
    /** Where `text` starts in the file. */
    public start: { readonly line: number; readonly column: number } = { line: 1, column: 1 },
  ) {}

  /** Drops the text that has been read, and adds more. */
  extend(more: readonly string[]): void {
    this.start = this.positionOf(this.at);
    this.text = [this.text.slice(this.at), ...more].join("");
    this.at = 0;
  }

  /** Passes white space, and gives the next character's code, or NaN at the end of the file. */
  peek(): number {
    const { text } = this;
    for (let at = this.at; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > SPACE || (code !== SPACE && code !== LINE_FEED && code !== RETURN && code !== TAB)) {
        this.at = at;
        return code;
      }
    }
    if (!this.isLast) throw NEEDS_MORE;
    this.at = text.length;
    return NaN;
  }

  /** What the next value is. */
  token(): Token {
    const code = this.peek();
    if (code === QUOTE) return "string";
    if ((code >= ZERO && code <= NINE) || code === MINUS) return "number";
    if (code === OPEN_BRACE) return "object";
    if (code === OPEN_BRACKET) return "array";
    if (code === SMALL_T || code === SMALL_F) return "boolean";
    if (code === SMALL_N) return "null";
    if (code === CAPITAL_N || code === CAPITAL_I) return "number";
    throw this.expected("a value");
  }

  /** Reads `null`. */
  null(): null {
    this.word("null");
    return null;
  }

  /** Reads `true` or `false`. */
  boolean(): boolean {
    return this.word(this.text.charCodeAt(this.at) === SMALL_T ? "true" : "false") === "true";
  }

  /** Reads a number as it is spelt. */
  number(): string {
    const { text, at: start } = this;
    if (text.charCodeAt(this.at) === MINUS) this.at++;
    const first = text.charCodeAt(this.at);
    if (first === CAPITAL_I || (first === CAPITAL_N && this.at === start)) {
      this.word(first === CAPITAL_I ? "Infinity" : "NaN");
      [this.wholeDigits, this.places, this.isInteger] = [Infinity, 0, false];
      return text.slice(start, this.at);
    }
    let whole = this.digits();
    if (first === ZERO && whole-- > 1) {
      this.at = start;
      throw this.expected("a number without leading zeros, or a string");
    }
    const wholeEnd = this.at;
    let places = 0;
    if (text.charCodeAt(this.at) === POINT) {
      this.at++;
      places = this.digits();
    }
    if ((text.charCodeAt(this.at) | LOWER_CASE) === SMALL_E) {
      const from = ++this.at;
      if (text.charCodeAt(from) === PLUS || text.charCodeAt(from) === MINUS) this.at++;
      this.digits();
      const exponent = Number(text.slice(from, this.at));
      whole += exponent;
      places -= exponent;
    }
    this.wholeDigits = whole;
    this.places = places;
    this.isInteger = this.at === wholeEnd;
    return text.slice(start, this.at);
  }

  /** Reads a string. */
  string(): string {
    const { text, at: start } = this;
    let hasEscapes = false;
    let at = start + 1;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        const value = hasEscapes ? this.unescaped(text.slice(start, at + 1)) : text.slice(start + 1, at);
        this.at = at + 1;
        return value;
      }
      if (code < SPACE) break;
      if (code === BACKSLASH) {
        hasEscapes = true;
        at++;
      }
    }
    this.at = Math.min(at, text.length);
    throw this.expected("a closing quote, or an escape such as \\n or \\t");
  }

  /** Moves to an array's next item, or past its end. With `isFirst`, the cursor is at the opening bracket. */
  nextItem(isFirst: boolean): boolean {
    return this.next(isFirst, CLOSE_BRACKET);
  }

  /** Moves to an object's next value and gives its key, or moves past the object's end. */
  nextKey(isFirst: boolean): string | undefined {
    if (!this.next(isFirst, CLOSE_BRACE)) return undefined;
    if (this.peek() !== QUOTE) throw this.expected("a key in double quotes");
    const key = this.string();
    if (this.peek() !== COLON) throw this.expected("':'");
    this.at++;
    return key;
  }

  /** Passes over a value, checking its syntax. */
  skip(depth: number = 0): void {
    const token = this.token();
    this.checkDepth(depth);
    if (token === "array") {
      for (let isFirst = true; this.nextItem(isFirst); isFirst = false) this.skip(depth + 1);
    } else if (token === "object") {
      for (let isFirst = true; this.nextKey(isFirst) !== undefined; isFirst = false) this.skip(depth + 1);
    } else this[token]();
  }

  /** Refuses a value that lies deeper than a type can. */
  checkDepth(depth: number): void {
    if (depth < MAX_TYPE_DEPTH) return;
    throw new SheafError(
      "MALFORMED_RECORD_IN_PARSING",
      `The value at ${this.place()} is nested more than ${MAX_TYPE_DEPTH} levels deep.`,
    );
  }

  /** Names a position for a message. */
  place(at: number = this.at): string {
    const { line, column } = this.positionOf(at);
    return `line ${line}, column ${column} of ${this.fileName}`;
  }

  /** The error for bad syntax at the cursor. */
  expected(what: string): Error {
    const { text, at } = this;
    if (!this.isLast && at + LONGEST_WORD >= text.length) return NEEDS_MORE;
    const found =
      at >= text.length
        ? "the file ends there. It may have been cut short"
        : `found ${quote(text.slice(at, at + 20).replace(/(?!^)[\r\n].*/s, ""))}`;
    return new SheafError(
      "MALFORMED_RECORD_IN_PARSING",
      `Invalid JSON at ${this.place()}: expected ${what}, but ${found}.`,
    );
  }

  private next(isFirst: boolean, close: number): boolean {
    if (isFirst) this.at++;
    const code = this.peek();
    if (code !== close && isFirst) return true;
    if (code !== close && code !== COMMA) throw this.expected(`',' or '${String.fromCharCode(close)}'`);
    this.at++;
    return code !== close;
  }

  private word(word: string): string {
    if (!this.text.startsWith(word, this.at)) throw this.expected("a value");
    this.at += word.length;
    return word;
  }

  private digits(): number {
    const { text, at: start } = this;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < ZERO || code > NINE) break;
    }
    if (at === text.length && !this.isLast) throw NEEDS_MORE;
    if (at === start) throw this.expected("a digit");
    this.at = at;
    return at - start;
  }

  private unescaped(quoted: string): string {
    try {
      return JSON.parse(quoted) as string;
    } catch {
      this.at += quoted
        .replace(/\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/g, (valid) => " ".repeat(valid.length))
        .indexOf("\\");
      throw this.expected("an escape such as \\n, or \\\\ for a backslash");
    }
  }

  private positionOf(at: number): { line: number; column: number } {
    const { text } = this;
    const lineEnd = text.includes("\n") ? "\n" : "\r";
    let { line } = this.start;
    let lineStart = 1 - this.start.column;
    for (let end = text.indexOf(lineEnd); end >= 0 && end < at; end = text.indexOf(lineEnd, end + 1)) {
      line++;
      lineStart = end + 1;
    }
    return { line, column: at - lineStart + 1 };
  }
}
