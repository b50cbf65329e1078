import { quote } from "../../types/errors.js";
import { errorAt, type Place } from "../places.js";

/** One word, name, number, string or sign. */
export interface Token extends Place {
  readonly kind: "word" | "name" | "number" | "string" | "binary" | "sign" | "end";
  /** What it stands for: a name or a string has lost its quotes and escapes. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, or a sign. Empty for the rest. */
  readonly key: string;
  readonly end: number;
}

const BLANKS = /[\s\ufeff]+|--[^\r\n]*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[dflsy])?(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{M}\p{N}_$]+/uy;
const SIGN = /<=>|<=|>=|<>|!=|==|!<|!>|::|\|\||=>|->|[-+*/%&|^~!=<>()[\],.;:?]/y;
const BACK_QUOTED = /(?:`[^`]*`)+/y;
const COMMENT_EDGE = /\/\*|\*\//g;

const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|([01][0-7]{2})|(.))|''|""/gs;
/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

/** Splits SQL into tokens, the last of which is its end. Comments and hints are dropped. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = skipBlanks(source, 0); offset < source.length;) {
    const token = readToken(source, offset, tokens.at(-1));
    tokens.push(token);
    offset = skipBlanks(source, token.end);
  }
  tokens.push({ source, offset: source.length, end: source.length, kind: "end", text: "", key: "" });
  return tokens;
}

function matchAt(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

function skipBlanks(source: string, start: number): number {
  for (let offset = start; ;) {
    const blanks = matchAt(BLANKS, source, offset);
    if (blanks) offset += blanks.length;
    else if (source.startsWith("/*", offset)) offset = commentEnd(source, offset);
    else return offset;
  }
}

/** Comments nest. */
function commentEnd(source: string, offset: number): number {
  let depth = 0;
  COMMENT_EDGE.lastIndex = offset;
  for (let edge = COMMENT_EDGE.exec(source); edge; edge = COMMENT_EDGE.exec(source)) {
    depth += edge[0] === "/*" ? 1 : -1;
    if (depth === 0) return COMMENT_EDGE.lastIndex;
  }
  throw errorAt(
    { source, offset },
    "UNCLOSED_BRACKETED_COMMENT",
    "This comment never ends. Close it with */.",
  );
}

function readToken(source: string, offset: number, previous: Token | undefined): Token {
  const token = (kind: Token["kind"], text: string, end: number, key: string = ""): Token => ({
    source,
    offset,
    end,
    kind,
    text,
    key,
  });
  const first = source[offset];
  const prefix = /[rx]/i.test(first) && /['"]/.test(source[offset + 1] ?? "") ? first.toLowerCase() : "";
  if (prefix || first === "'" || first === '"' || first === "`") {
    const start = offset + prefix.length;
    const end = quoteEnd(source, start, prefix !== "");
    const body = source.slice(start + 1, end - 1);
    if (first === "`") return token("name", body.replaceAll("``", "`"), end);
    return token(prefix === "x" ? "binary" : "string", prefix ? body : unescape(body, first), end);
  }
  // In `t.2024_total`, the dot is not a decimal point.
  const followsName = first === "." && previous?.end === offset && /word|name/.test(previous.kind);
  const number = followsName ? undefined : matchAt(NUMBER, source, offset);
  if (number) return token("number", number, offset + number.length);
  const word = matchAt(WORD, source, offset);
  if (word) return token("word", word, offset + word.length, word.toUpperCase());
  const sign = matchAt(SIGN, source, offset);
  if (sign) return token("sign", sign, offset + sign.length, sign);
  throw errorAt(
    { source, offset },
    "PARSE_SYNTAX_ERROR",
    `${quote(String.fromCodePoint(source.codePointAt(offset)!))} means nothing here. Put a name that holds it in back-quotes.`,
  );
}

/** A loop, since a regular expression would run out of stack on a long string. */
function quoteEnd(source: string, start: number, isRaw: boolean): number {
  const mark = source[start];
  const hasEscapes = !isRaw && mark !== "`";
  for (let at = start + 1; at < source.length; at++) {
    if (hasEscapes && source[at] === "\\") at++;
    else if (source[at] === mark) {
      if (isRaw || source[at + 1] !== mark) return at + 1;
      at++;
    }
  }
  throw errorAt({ source, offset: start }, "PARSE_SYNTAX_ERROR", `This ${mark} is never closed.`);
}

function unescape(body: string, mark: string): string {
  return body.replace(ESCAPE, (whole, short?: string, long?: string, octal?: string, single?: string) => {
    if (single !== undefined) return ESCAPED[single] ?? single;
    if (whole[0] !== "\\") return whole[0] === mark ? mark : whole;
    const code = octal ? parseInt(octal, 8) : parseInt((short ?? long)!, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
  });
}

/** The parts of text such as ``t.`unit price` ``. Any other text is one name, as it stands. */
export function splitPath(text: string): string[] {
  const parts: string[] = [];
  for (let offset = 0; ; offset++) {
    const part = matchAt(WORD, text, offset) ?? matchAt(BACK_QUOTED, text, offset);
    if (!part) return [text];
    parts.push(part[0] === "`" ? part.slice(1, -1).replaceAll("``", "`") : part);
    offset += part.length;
    if (text[offset] !== ".") return offset === text.length ? parts : [text];
  }
}
