// Spark's datetime patterns, such as "yyyy-MM-dd HH:mm", in English.
import { quote, SheafError } from "../errors.js";

/** A run of one pattern letter. */
export interface PatternField {
  readonly letter: string;
  readonly count: number;
}

/** The names of the months, from January. */
export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");

const READABLE = /^(?:y{1,6}|M{1,4}|L{1,4}|D{1,3}|([dHhKkms])\1?|S{1,9}|a|VV|X{1,5}|x{1,5}|Z{1,3}|Z{5})$/;
const ONLY_WRITABLE = /^(?:E{1,4}|Q{1,4}|q{1,4})$/;

/** Splits a pattern into fields and the text between them, or refuses it. */
export function splitPattern(pattern: string, use: "format" | "parse"): (PatternField | string)[] {
  return Array.from(pattern.matchAll(/'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g), ([run, quoted, letter]) => {
    if (quoted !== undefined) return quoted === "" ? "'" : quoted.replaceAll("''", "'");
    if (!letter && !"'[]{}#".includes(run)) return run;
    if (READABLE.test(run) || (use === "format" && ONLY_WRITABLE.test(run)))
      return { letter, count: run.length };
    throw new SheafError(
      "INVALID_DATETIME_PATTERN",
      `Cannot ${use} with ${quote(run)} in the pattern ${quote(pattern)}. The letters are y M L d D H h K k m s S a ` +
        "VV X x Z, and for formatting also E Q q. Put other text between single quotes.",
    );
  });
}
