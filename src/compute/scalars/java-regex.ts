// Translates Java's regular expressions, which are Spark's, into JavaScript's. What would differ is refused.
import { quote, SheafError } from "../../types/errors.js";

/** A translated pattern. */
export interface JavaRegex {
  /** Has the `g` flag. */
  readonly regex: RegExp;
  readonly groupCount: number;
  readonly names: ReadonlyMap<string, number>;
  /** Throws for a group that Java remembers from an earlier repetition, and JavaScript forgets. */
  checkGroup(group: number): void;
}

interface Piece {
  readonly source: string;
  readonly mayBeEmpty: boolean;
  /** The groups that every match of it sets. */
  readonly sets: readonly number[];
}

type Ranges = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;
const CASE_BIT = 0x20;
const LINE_END = "\\n\\r\\x85\\u2028\\u2029";
const OUTSIDE_CRLF = "(?!(?<=\\r)\\n)";
const FINAL_END = `(?=(?:\\r\\n|[${LINE_END}])?$)${OUTSIDE_CRLF}`;
const LETTER = "[\\p{L}\\p{Nd}]";
const AFTER_WORD = `(?<=_|${LETTER}\\p{Mn}*)`;
const BEFORE_WORD = `(?=_|${LETTER}|(?<=${LETTER}\\p{Mn}*)\\p{Mn})`;
const BOUNDARY = `(?:${AFTER_WORD}(?!${BEFORE_WORD})|(?!${AFTER_WORD})${BEFORE_WORD})`;
const ANCHORS = new Map(Object.entries({ A: "^", z: "$", Z: FINAL_END, b: BOUNDARY, B: `(?!${BOUNDARY})` }));
const CONTROLS = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }));

/** Each class as the first and last characters of its ranges, in order. */
const CLASSES = new Map(
  Object.entries({
    d: "09",
    w: "09AZ__az",
    s: "\t\r  ",
    v: "\n\r\x85\x85\u2028\u2029",
    h: "\t\t  \xa0\xa0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000",
    Lower: "az",
    Upper: "AZ",
    Alpha: "AZaz",
    Digit: "09",
    Alnum: "09AZaz",
    XDigit: "09AFaf",
    Punct: "!/:@[`{~",
    Graph: "!~",
    Print: " ~",
    Blank: "\t\t  ",
    Space: "\t\r  ",
    Cntrl: "\0\x1f\x7f\x7f",
    ASCII: "\0\x7f",
  }),
);

function spellRanges(ranges: Ranges): string {
  return ranges.map((range) => range.map((code) => `\\u{${code.toString(16)}}`).join("-")).join("");
}

function namedClass(ends: string, negated: boolean): string {
  const codes = Array.from(ends, (end) => end.charCodeAt(0));
  const bounds = negated ? [0, ...codes.map((code, i) => code + (i % 2 ? 1 : -1)), LAST_CODE_POINT] : codes;
  return spellRanges(
    bounds.flatMap((first, i) =>
      i % 2 === 0 && first <= bounds[i + 1] ? [[first, bounds[i + 1]] as const] : [],
    ),
  );
}

function anchor(source: string): Piece {
  return { source: `(?:${source})`, mayBeEmpty: true, sets: [] };
}

function oneOf(members: string): Piece {
  return { source: `[${members}]`, mayBeEmpty: false, sets: [] };
}

class Translator {
  private at = 0;
  private flags = "";
  private groupCount = 0;
  private readonly names = new Map<string, number>();
  private readonly forgotten = new Set<number>();

  constructor(private readonly pattern: string) {}

  translate(): JavaRegex {
    const { source } = this.alternatives([]);
    if (this.at < this.pattern.length) this.refuse("a ) closes nothing");
    const checkGroup = (group: number): void => {
      if (this.forgotten.has(group)) this.unsupported(`reading group ${group}, which a repetition may skip,`);
    };
    try {
      return { regex: new RegExp(source, "gu"), groupCount: this.groupCount, names: this.names, checkGroup };
    } catch {
      return this.refuse("a range, a count or a property in it is unknown or out of order");
    }
  }

  private refuse(reason: string): never {
    throw new SheafError(
      "INVALID_PARAMETER_VALUE",
      `Cannot use the regular expression ${quote(this.pattern)}: ${reason}.`,
    );
  }

  private unsupported(what: string): never {
    return this.refuse(`${what} is not supported. Write it another way, or use a udf`);
  }

  /** Consumes what a sticky expression matches here. */
  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern);
    if (match) this.at = token.lastIndex;
    return match;
  }

  /** `known` holds the groups that are sure to be set before this point. */
  private alternatives(known: readonly number[]): Piece {
    const branches: Piece[] = [];
    do branches.push(this.sequence(known));
    while (this.take(/\|/y));
    return {
      source: branches.map(({ source }) => source).join("|"),
      mayBeEmpty: branches.some(({ mayBeEmpty }) => mayBeEmpty),
      sets: branches.length === 1 ? branches[0].sets : [],
    };
  }

  private sequence(known: readonly number[]): Piece {
    let [source, mayBeEmpty] = ["", true];
    const sets: number[] = [];
    while (!this.take(/(?=[|)]|$)/y)) {
      const flags = this.take(/\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?\)/y);
      if (flags) {
        this.setFlags(flags[1], flags[2]);
        continue;
      }
      const piece = this.repetition([...known, ...sets]);
      source += piece.source;
      mayBeEmpty &&= piece.mayBeEmpty;
      sets.push(...piece.sets);
    }
    return { source, mayBeEmpty, sets };
  }

  private setFlags(on: string, off = ""): void {
    if (/[^ims]/.test(on + off)) this.unsupported("a flag other than i, m and s");
    this.flags = [...(this.flags + on)].filter((flag) => !off.includes(flag)).join("");
  }

  private repetition(known: readonly number[]): Piece {
    const firstGroup = this.groupCount + 1;
    const atom = this.atom(known);
    const match = this.take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y);
    if (!match) return atom;
    const [quantifier, count, manner] = match;
    if (manner === "+") this.unsupported("a possessive quantifier");
    // Java ends a repetition at an empty match, where JavaScript backtracks to look for a longer one.
    if (atom.mayBeEmpty && (count !== "?" || /\||[*+?}]\?/.test(atom.source)))
      this.unsupported("repeating what may match nothing");
    for (let group = firstGroup; group <= this.groupCount; group++)
      if (count !== "?" && !atom.sets.includes(group)) this.forgotten.add(group);
    const optional = /^([*?]|\{0+\b)/.test(count);
    return {
      source: atom.source + quantifier,
      mayBeEmpty: optional || atom.mayBeEmpty,
      sets: optional || atom.mayBeEmpty ? [] : atom.sets,
    };
  }

  private atom(known: readonly number[]): Piece {
    const multiline = this.flags.includes("m");
    if (this.take(/\(/y)) return this.group(known);
    if (this.take(/\[/y)) return this.characterClass();
    if (this.take(/\./y)) return oneOf(this.flags.includes("s") ? "\\s\\S" : `^${LINE_END}`);
    if (this.take(/\^/y)) return anchor(multiline ? `(?<=^|[${LINE_END}])${OUTSIDE_CRLF}(?!$)` : "^");
    if (this.take(/\$/y)) return anchor(multiline ? `(?=[${LINE_END}]|$)${OUTSIDE_CRLF}` : FINAL_END);
    if (this.take(/[*+?{]/y))
      this.refuse("a quantifier repeats nothing. Put a backslash before it to match it");
    const position = this.take(/\\([AzZbB])/y);
    if (position) return anchor(ANCHORS.get(position[1])!);
    const quoted = this.take(/\\Q(.*?)(?:\\E|$)/sy);
    if (quoted) {
      const codes = Array.from(quoted[1], (character) => character.codePointAt(0)!);
      return {
        source: codes.map((code) => `[${this.range(code, code)}]`).join(""),
        mayBeEmpty: codes.length === 0,
        sets: [],
      };
    }
    const reference = this.take(/\\(?:([1-9]\d*)|k<(\w+)>)/y);
    if (reference) {
      const group = reference[1] ? Number(reference[1]) : this.names.get(reference[2]);
      if (!known.includes(group ?? 0) || this.flags.includes("i"))
        this.unsupported("a reference that ignores case, or to a group that may not have matched,");
      return anchor(`\\${group}`);
    }
    const members = this.escapedClass();
    if (members) return oneOf(members);
    const code = this.character();
    return oneOf(this.range(code, code));
  }

  private group(known: readonly number[]): Piece {
    const outerFlags = this.flags;
    const look = this.take(/\?<?[=!]/y)?.[0];
    const plain = look ? null : this.take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?:/y);
    if (plain) this.setFlags(plain[1], plain[2]);
    const own = look || plain ? [] : [++this.groupCount];
    const name = own.length > 0 ? this.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1] : undefined;
    if (name && this.names.has(name)) this.refuse(`two groups are named ${name}`);
    if (name) this.names.set(name, own[0]);
    if (this.take(/\?>/y)) this.unsupported("an atomic group");
    const groupsBefore = this.groupCount;
    const body = this.alternatives(known);
    if (!this.take(/\)/y)) this.refuse("a ( is never closed");
    if (look?.includes("<") && this.groupCount > groupsBefore)
      this.unsupported("capturing inside a lookbehind");
    this.flags = outerFlags;
    if (look) return anchor(`(${look}${body.source})`);
    return { ...body, source: `(${plain ? "?:" : ""}${body.source})`, sets: [...own, ...body.sets] };
  }

  private characterClass(): Piece {
    let members = this.take(/\^/y) ? "^" : "";
    do {
      if (this.take(/\[|&&/y)) this.unsupported("a class inside a class");
      const named = this.escapedClass();
      if (named) members += named;
      else {
        const first = this.character();
        members += this.range(first, this.take(/-(?![[\]])/y) ? this.character() : first);
      }
    } while (!this.take(/\]/y));
    return oneOf(members);
  }

  /** Java ignores the case of ASCII letters only. */
  private range(first: number, last: number): string {
    const letters: Ranges = this.flags.includes("i")
      ? [
          [0x41, 0x5a],
          [0x61, 0x7a],
        ]
      : [];
    const otherCase = letters.flatMap(([a, z]) =>
      first <= z && last >= a ? [[Math.max(first, a) ^ CASE_BIT, Math.min(last, z) ^ CASE_BIT] as const] : [],
    );
    return spellRanges([[first, last], ...otherCase]);
  }

  private escapedClass(): string | undefined {
    const letter = this.take(/\\([dwshv])/iy)?.[1];
    if (letter) return namedClass(CLASSES.get(letter.toLowerCase())!, letter < "a");
    const property = this.take(/\\([pP])(?:\{([^}]*)\}|([A-Z]))/y);
    if (!property) return undefined;
    const [sign, name] = [property[1], property[2] ?? property[3]];
    const anyCase = this.flags.includes("i");
    const ends = name.length > 1 && CLASSES.get(anyCase && /^(Lower|Upper)$/.test(name) ? "Alpha" : name);
    if (ends) return namedClass(ends, sign === "P");
    const category = /^(?:Is)?([LMNPSZC][a-z]?)$/.exec(name)?.[1];
    if (category) return `\\${sign}{${anyCase && /^L[ult]$/.test(category) ? "LC" : category}}`;
    const script = /^(?:Is|sc=|script=)(\w+)$/.exec(name)?.[1];
    return script ? `\\${sign}{sc=${script}}` : this.unsupported(`the property ${name}`);
  }

  private character(): number {
    const pair = this.take(/\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!;
    const hex = this.take(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{([\da-fA-F]+)\})/y);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[1], 8);
    const letter = this.take(/\\([a-zA-Z\d])/y)?.[1];
    if (letter) return CONTROLS.get(letter) ?? this.unsupported(`\\${letter} in this place`);
    const plain = this.take(/\\(.)|([^\\])/suy) ?? this.refuse("it ends too early");
    return (plain[1] ?? plain[2]).codePointAt(0)!;
  }
}

/** Reads a pattern in the syntax of `java.util.regex`. */
export function javaRegex(pattern: string): JavaRegex {
  return new Translator(pattern).translate();
}
