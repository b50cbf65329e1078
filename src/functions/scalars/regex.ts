import { constantValue } from "../../expr/bound.js";
import type { NarrowedToInt } from "../../expr/operator-rules.js";
import type { Arg, ColumnInput, Maps, Rule, Typed } from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { arrayType, BOOLEAN, INT, STRING } from "../../types/data-type.js";
import type { Integral, NullLike } from "../../types/schema.js";
import { AS_INT, AS_TEXT } from "../accepts.js";
import { buildScalar, type ColumnCall } from "../builders.js";
import { registerScalar } from "../catalog.js";
import { checkConstant } from "../constants.js";
import type { Parameter } from "../definition.js";

const TEXT_AND_PATTERN: readonly Parameter[] = [
  { name: "text", accepts: AS_TEXT },
  { name: "pattern", accepts: AS_TEXT },
];

registerScalar({
  name: "rlike",
  aliases: ["regexp_like", "regexp"],
  parameters: TEXT_AND_PATTERN,
  returns: () => BOOLEAN,
});

registerScalar({ name: "regexp_count", parameters: TEXT_AND_PATTERN, returns: () => INT });

registerScalar({
  name: "regexp_extract",
  parameters: [...TEXT_AND_PATTERN, { name: "group", accepts: AS_INT, optional: true }],
  returns: () => STRING,
});

registerScalar({
  name: "regexp_replace",
  parameters: [
    ...TEXT_AND_PATTERN,
    { name: "replacement", accepts: AS_TEXT },
    { name: "position", accepts: AS_INT, optional: true, constant: true },
  ],
  prepare: ({ name, args }) => {
    if (args[3] && constantValue(args[3]) !== null)
      checkConstant<number>(name, "position", args[3], "1 or more", (position) => position > 0);
    return args;
  },
  returns: () => STRING,
});

registerScalar({
  name: "split",
  parameters: [...TEXT_AND_PATTERN, { name: "limit", accepts: AS_INT, optional: true }],
  returns: () => arrayType(STRING),
});

interface CountedRule<Name extends string, Result> extends Rule<Name, ["string", "string", Integral]> {
  result: NullLike<Result, NarrowedToInt<Arg<this, number>>>;
}

/**
 * The parts between the matches of a Java regular expression. A positive `limit` is the most parts.
 *
 * @example
 * ```ts
 * split("tags", ", *");
 * ```
 */
export function split<A extends ColumnInput, B extends string | Typed, C extends [limit?: number | Typed]>(
  text: A,
  pattern: B,
  ...rest: C
): ColumnCall<"split", CountedRule<"split", "array<string>">, A, [B, ...C]> {
  return buildScalar("split", [text], [pattern, ...rest]);
}

/**
 * A group, by default 1, of the first match of a Java regular expression. No match gives empty text.
 *
 * @example
 * ```ts
 * regexpExtract("email", "@(.+)", 1);
 * ```
 */
export function regexpExtract<
  A extends ColumnInput,
  B extends string | Typed,
  C extends [group?: number | Typed],
>(
  text: A,
  pattern: B,
  ...rest: C
): ColumnCall<"regexp_extract", CountedRule<"regexpExtract", "string">, A, [B, ...C]> {
  return buildScalar("regexp_extract", [text], [pattern, ...rest]);
}

/**
 * Replaces every match of a Java regular expression. `$1` in the replacement is the first group.
 *
 * @example
 * ```ts
 * regexpReplace("name", "(.+), (.+)", "$2 $1");
 * ```
 */
export function regexpReplace<
  A extends ColumnInput,
  B extends string | Typed,
  C extends string | Typed,
  D extends [position?: number],
>(
  text: A,
  pattern: B,
  replacement: C,
  ...rest: D
): ColumnCall<
  "regexp_replace",
  Maps<"regexpReplace", ["string", "string", "string", Integral], "string">,
  A,
  [B, C, ...D]
> {
  return buildScalar("regexp_replace", [text], [pattern, replacement, ...rest]);
}

/**
 * How often a Java regular expression matches.
 *
 * @example
 * ```ts
 * regexpCount("name", "[aeiou]");
 * ```
 */
export function regexpCount<A extends ColumnInput, B extends string | Typed>(
  text: A,
  pattern: B,
): ColumnCall<"regexp_count", Maps<"regexpCount", ["string", "string"], "int">, A, [B]> {
  checkArgumentCount("regexpCount", 2, arguments);
  return buildScalar("regexp_count", [text], [pattern]);
}
