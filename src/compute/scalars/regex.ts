import { quote, SheafError } from "../../types/errors.js";
import { checkValueLength } from "../../types/join-values.js";
import type { Scalar } from "../../types/scalar.js";
import { onScalars, type ScalarImplementation } from "./evaluator.js";
import { type JavaRegex, javaRegex } from "./java-regex.js";

/** Translates a pattern only when it differs from the row before's. */
function withPattern(
  compute: (text: string, pattern: JavaRegex, ...rest: never[]) => Scalar,
): ScalarImplementation {
  return onScalars(() => {
    let last: { written: string; pattern: JavaRegex } | undefined;
    return (text: string, written: string, ...rest: never[]) => {
      if (last?.written !== written) last = { written, pattern: javaRegex(written) };
      return compute(text, last.pattern, ...rest);
    };
  });
}

function* matchesIn(text: string, { regex }: JavaRegex): Generator<RegExpExecArray, void> {
  regex.lastIndex = 0;
  for (let match = regex.exec(text); match; match = regex.exec(text)) {
    if (match[0] === "") regex.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
    yield match;
  }
}

function split(text: string, pattern: JavaRegex, limit = -1): string[] {
  const parts: string[] = [];
  const byCharacter = pattern.regex.source === "(?:)";
  let start = 0;
  for (const { index, 0: separator } of matchesIn(text, pattern)) {
    if (parts.length === limit - 1 || (byCharacter && index === text.length)) break;
    if (index === 0 && separator === "") continue;
    parts.push(text.slice(start, index));
    start = index + separator.length;
  }
  return [...parts, text.slice(start)];
}

function extract(text: string, pattern: JavaRegex, group = 1): string {
  const [match] = matchesIn(text, pattern);
  if (!match) return "";
  if (group < 0 || group > pattern.groupCount) {
    throw new SheafError(
      "INVALID_PARAMETER_VALUE",
      `regexp_extract was asked for group ${group}, but its pattern has groups 0 to ${pattern.groupCount}. Group 0 is the whole match.`,
    );
  }
  pattern.checkGroup(group);
  return match[group] ?? "";
}

/** Fills in `$1` and `${name}`. A group's number takes as many digits as still name a group. */
function expand(replacement: string, pattern: JavaRegex, match: RegExpExecArray): string {
  return replacement.replace(
    /\\(.)|\$(\d+)|\$\{(\w+)\}|[\\$]/gs,
    (token, escaped?: string, digits: string = "", name: string = "") => {
      if (escaped) return escaped;
      let used = 1;
      while (used < digits.length && Number(digits.slice(0, used + 1)) <= pattern.groupCount) used++;
      const group = digits ? Number(digits.slice(0, used)) : pattern.names.get(name);
      if (group === undefined || group > pattern.groupCount) {
        throw new SheafError(
          "INVALID_REGEXP_REPLACE",
          `In the replacement ${quote(replacement)}, ${quote(token)} names no group. Put a backslash before a $ or a backslash that is text.`,
        );
      }
      pattern.checkGroup(group);
      return (match[group] ?? "") + digits.slice(used);
    },
  );
}

function replace(text: string, pattern: JavaRegex, replacement: string, position = 1): string {
  // Spark counts this position in UTF-16 units.
  if (position > 1 && position > text.length) return text;
  const rest = text.slice(position - 1);
  let [result, start] = [text.slice(0, position - 1), 0];
  for (const match of matchesIn(rest, pattern)) {
    const piece = rest.slice(start, match.index) + expand(replacement, pattern, match);
    checkValueLength(result.length + piece.length);
    result += piece;
    start = match.index + match[0].length;
  }
  return result + rest.slice(start);
}

/** The functions that take a regular expression. */
export const regularExpressions: Record<string, ScalarImplementation> = {
  rlike: withPattern((text, { regex }) => text.search(regex) >= 0),
  regexp_count: withPattern((text, pattern) => [...matchesIn(text, pattern)].length),
  regexp_extract: withPattern(extract),
  regexp_replace: withPattern(replace),
  split: withPattern(split),
};
