import { castTo } from "../../expr/bound.js";
import { type CallNode, callNode } from "../../expr/nodes.js";
import type { Arg, Call, ColumnInput, Rule, TermOf, Typed } from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { BIGINT, isIntegral, TIMESTAMP, withOrigin } from "../../types/data-type.js";
import type { DayTimeInterval } from "../../types/intervals.js";
import type { Datetime, Family } from "../../types/schema.js";
import { castingTo, DATETIME } from "../accepts.js";
import { argumentNodes } from "../builders.js";
import { registerScalar } from "../catalog.js";
import { checkConstant } from "../constants.js";

const MICROS = { accepts: castingTo("microseconds", BIGINT, isIntegral), constant: true };

// What time windows are planned with: the last multiple of `step` past `origin` at or before a time, plus `shift`.
registerScalar({
  name: "window_edge",
  parameters: [
    { name: "time", accepts: DATETIME },
    ...["step", "origin", "shift"].map((name) => ({ name, ...MICROS })),
  ],
  prepare({ name, args: [time, ...rest] }) {
    rest.forEach((arg, i) =>
      checkConstant(name, "step", arg, "a duration", (micros: bigint) => i > 0 || micros > 0n),
    );
    return [time.type.kind === "date" ? castTo(time, TIMESTAMP) : time, ...rest];
  },
  returns: ({ args }) => withOrigin(args[0].type, undefined),
  infallible: true,
});

interface EdgeRule<Name extends string> extends Rule<Name, [Datetime]> {
  result: string extends Arg<this, 0>
    ? "timestamp" | "timestamp_ntz"
    : Family<Arg<this, 0>> extends "timestamp_ntz"
      ? "timestamp_ntz"
      : "timestamp";
}

/** A length of time: text such as `"10 seconds"`, or an interval. */
type Duration = string | DayTimeInterval | Typed;

/**
 * A key for `groupBy` that stands for two columns, `window_start` and `window_end`. The end is not included.
 *
 * @example
 * ```ts
 * const minute: TimeWindow = window("time", "1 minute");
 * DataFrame.fromColumns({ time: [new Date(0)] }).groupBy(minute).agg(count()).show();
 * ```
 */
export class TimeWindow<out T = unknown> {
  /** @hidden */
  declare readonly "~edge": T;

  /** @internal */
  constructor(/** @internal */ readonly call: CallNode) {}
}

/**
 * Windows of one size that start every `slide` (by default the size), counted from 1970 in UTC plus `offset`.
 * A row is in every window that holds its time, and in none if that is NULL.
 *
 * @example
 * ```ts
 * window("time", "10 minutes", "5 minutes");
 * ```
 */
export function window<A extends ColumnInput>(
  time: A,
  size: Duration,
  slide?: Duration,
  offset?: Duration,
): TimeWindow<Call<EdgeRule<"window">, [TermOf<A>]>> {
  checkArgumentCount("window", 4, arguments);
  return new TimeWindow(callNode("window", argumentNodes("window", [time], [size, slide ?? size, offset])));
}

/**
 * Windows of activity: for each value of the other keys, one lasts until `gap` has passed with no row.
 *
 * @example
 * ```ts
 * sessionWindow("time", "30 minutes");
 * ```
 */
export function sessionWindow<A extends ColumnInput>(
  time: A,
  gap: Duration,
): TimeWindow<Call<EdgeRule<"sessionWindow">, [TermOf<A>]>> {
  checkArgumentCount("sessionWindow", 2, arguments);
  return new TimeWindow(callNode("session_window", argumentNodes("sessionWindow", [time], [gap])));
}
