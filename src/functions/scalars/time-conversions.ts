import { type Bound, castTo, constantValue, literal } from "../../expr/bound.js";
import type { ColumnInput, Maps, Returns } from "../../expr/terms.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import {
  BIGINT,
  DATE,
  isDatetime,
  isFloating,
  isNumeric,
  nullable,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
} from "../../types/data-type.js";
import type { Integral, Numeric } from "../../types/schema.js";
import { MICROS_PER_SECOND } from "../../types/time/calendar.js";
import { splitPattern } from "../../types/time/pattern.js";
import { AS_TEXT, AS_TIMESTAMP, keeping, NUMBER } from "../accepts.js";
import { buildScalar, type ScalarOf } from "../builders.js";
import { registerMacro, registerScalar } from "../catalog.js";
import { always, asInteger, type Dated } from "./time-parameters.js";

const pattern = { name: "pattern", accepts: AS_TEXT, constant: true };
const optionalPattern = { ...pattern, optional: true };

function checkPattern(arg: Bound, use: "format" | "parse"): void {
  splitPattern(constantValue<string>(arg) ?? "", use);
}

registerScalar({
  name: "date_format",
  parameters: [{ name: "time", accepts: AS_TIMESTAMP }, pattern],
  prepare({ args }) {
    checkPattern(args[1], "format");
    return args;
  },
  returns: always(STRING),
});

for (const [name, type] of Object.entries({
  to_date: DATE,
  to_timestamp: TIMESTAMP,
  to_timestamp_ntz: TIMESTAMP_NTZ,
  try_to_timestamp: TIMESTAMP,
})) {
  const lenient = name.startsWith("try_");
  const accepts = keeping(
    "text, a date or a timestamp",
    (given) => isDatetime(given) || (type === TIMESTAMP && isNumeric(given)),
    STRING,
  );
  registerScalar({
    name,
    parameters: [{ name: "value", accepts }, optionalPattern],
    // Only text has a use for a pattern. Everything else is a cast.
    prepare({ args: [input, format] }) {
      if (!format || isDatetime(input.type)) return [castTo(input, type, lenient)];
      checkPattern(format, "parse");
      return [castTo(input, STRING), format];
    },
    returns: () => nullable(type),
  });
}

registerMacro({
  name: "unix_timestamp",
  aliases: ["to_unix_timestamp"],
  parameters: [
    { name: "value", accepts: keeping("text, a date or a timestamp", isDatetime, STRING) },
    optionalPattern,
  ],
  expand({ args: [input, format = literal("yyyy-MM-dd HH:mm:ss", STRING)] }, call) {
    const time = input.type.kind === "timestamp_ntz" ? input : call("to_timestamp", input, format);
    return call("div", call("unix_micros", time), literal(MICROS_PER_SECOND, BIGINT));
  },
});

for (const name of ["unix_millis", "unix_micros"]) {
  const accepts = keeping("a timestamp", (type) => isDatetime(type) && type.kind !== "date");
  registerScalar({
    name,
    parameters: [{ name: "time", accepts }],
    returns: always(BIGINT),
    infallible: true,
  });
}

registerScalar({
  name: "timestamp_seconds",
  parameters: [{ name: "seconds", accepts: NUMBER }],
  prepare: ({ args: [seconds] }) => [
    isFloating(seconds.type)
      ? seconds
      : castTo(seconds, seconds.type.kind === "decimal" ? TIMESTAMP : BIGINT),
  ],
  returns: () => nullable(TIMESTAMP),
});
for (const unit of ["milli", "micro"]) {
  registerScalar({
    name: `timestamp_${unit}s`,
    parameters: [{ name: `${unit}seconds`, accepts: keeping("a whole number", isNumeric, BIGINT) }],
    prepare: ({ name, args }) => [asInteger(name, args[0], BIGINT)],
    returns: always(TIMESTAMP),
  });
}

/**
 * Spells a time in the frame's zone by a pattern of Spark's letters: `y M L d D E Q q H h K k m s S a VV X x Z`.
 * Other text goes between single quotes.
 *
 * @example
 * ```ts
 * dateFormat("created", "EEE d MMM yyyy, HH:mm");
 * ```
 */
export function dateFormat<A extends ColumnInput, Rest extends [pattern: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"date_format", Maps<"dateFormat", [Dated], "string">, [A], Rest> {
  return buildScalar("date_format", [column], rest);
}

/**
 * Reads a date as a cast does, or by a pattern as in `dateFormat`. Bad text is an error, or NULL without ANSI.
 *
 * @example
 * ```ts
 * toDate("born", "dd/MM/yyyy");
 * ```
 */
export function toDate<A extends ColumnInput, Rest extends [pattern?: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"to_date", Returns<"toDate", [Dated | "string"], "date?">, [A], Rest> {
  return buildScalar("to_date", [column], rest);
}

/**
 * As `toDate`, for an instant. Text that names no zone is in the frame's.
 *
 * @example
 * ```ts
 * toTimestamp("created", "dd/MM/yyyy HH:mm");
 * ```
 */
export function toTimestamp<A extends ColumnInput, Rest extends [pattern?: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"to_timestamp", Returns<"toTimestamp", [Dated | "string"], "timestamp?">, [A], Rest> {
  return buildScalar("to_timestamp", [column], rest);
}

/**
 * As `toDate`, for a wall-clock time with no zone.
 *
 * @example
 * ```ts
 * toTimestampNtz("opens", "dd/MM/yyyy HH:mm");
 * ```
 */
export function toTimestampNtz<A extends ColumnInput, Rest extends [pattern?: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"to_timestamp_ntz", Returns<"toTimestampNtz", [Dated | "string"], "timestamp_ntz?">, [A], Rest> {
  return buildScalar("to_timestamp_ntz", [column], rest);
}

/**
 * As `toTimestamp`, but NULL for bad text.
 *
 * @example
 * ```ts
 * tryToTimestamp("created");
 * ```
 */
export function tryToTimestamp<A extends ColumnInput, Rest extends [pattern?: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"try_to_timestamp", Returns<"tryToTimestamp", [Dated | "string"], "timestamp?">, [A], Rest> {
  return buildScalar("try_to_timestamp", [column], rest);
}

/**
 * The whole seconds since 1970. Text is read by the pattern, which is "yyyy-MM-dd HH:mm:ss" if left out.
 *
 * @example
 * ```ts
 * unixTimestamp("created");
 * ```
 */
export function unixTimestamp<A extends ColumnInput, Rest extends [pattern?: string]>(
  column: A,
  ...rest: Rest
): ScalarOf<"unix_timestamp", Returns<"unixTimestamp", [Dated | "string"], "bigint?">, [A], Rest> {
  return buildScalar("unix_timestamp", [column], rest);
}

/**
 * The milliseconds since 1970, rounded down.
 *
 * @example
 * ```ts
 * unixMillis("created");
 * ```
 */
export function unixMillis<A extends ColumnInput>(
  column: A,
): ScalarOf<"unix_millis", Maps<"unixMillis", ["timestamp" | "timestamp_ntz"], "bigint">, [A]> {
  checkFunctionArguments("unixMillis", 1, arguments);
  return buildScalar("unix_millis", [column]);
}

/**
 * The instant this many seconds after 1970. NaN and the infinities give NULL.
 *
 * @example
 * ```ts
 * timestampSeconds("epoch");
 * ```
 */
export function timestampSeconds<A extends ColumnInput>(
  column: A,
): ScalarOf<"timestamp_seconds", Returns<"timestampSeconds", [Numeric], "timestamp?">, [A]> {
  checkFunctionArguments("timestampSeconds", 1, arguments);
  return buildScalar("timestamp_seconds", [column]);
}

/**
 * The instant this many whole milliseconds after 1970.
 *
 * @example
 * ```ts
 * timestampMillis(col("epoch").cast("bigint"));
 * ```
 */
export function timestampMillis<A extends ColumnInput>(
  column: A,
): ScalarOf<"timestamp_millis", Maps<"timestampMillis", [Integral], "timestamp">, [A]> {
  checkFunctionArguments("timestampMillis", 1, arguments);
  return buildScalar("timestamp_millis", [column]);
}
