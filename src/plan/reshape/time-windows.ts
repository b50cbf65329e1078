import { type Bound, constantValue, contains, literal, newField } from "../../expr/bound.js";
import type { WindowFrame } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { keeping } from "../../functions/accepts.js";
import { analyzeCall, coerceArgument, toConstant } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { BIGINT, DAY_TIME, INT, isInterval, nullable } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { parseInterval } from "../../types/time/interval-units.js";
import { appendPlan, filterPlan, output } from "../build.js";
import { checkKey } from "../grouping.js";
import type { Expand, Output, Plan } from "../nodes.js";
import { boundWindow } from "../windows.js";

/** The most windows that one row may be in. */
export const MAX_OVERLAP = 10_000;

/** Rows with their windows: the last two columns are `window_start` and `window_end`. `keys` are the other group keys. */
export function timeWindowPlan(
  input: Plan,
  name: string,
  [given, ...durations]: readonly Bound[],
  keys: readonly Bound[],
  analysis: Analysis,
): Plan {
  if (durations.length < 1 || durations.length > (name === "window" ? 3 : 1)) {
    throw new SheafError(
      "WRONG_NUM_ARGS",
      "A time window is window(time, size, slide, offset) or session_window(time, gap).",
    );
  }
  checkKey(given);
  const timed = filterPlan(input, analyzeCall("isnotnull", [given], analysis));
  const edge = (...micros: bigint[]): Bound => {
    const call = analyzeCall(
      "window_edge",
      [given, ...micros.map((value) => literal(value, BIGINT))],
      analysis,
    );
    return { ...call, type: nullable(call.type, false) };
  };
  const time = edge(1n, 0n, 0n);
  if (name !== "window") {
    const [gap] = durations;
    const varies = contains(gap, ({ kind }) => kind === "field");
    const end = varies
      ? analyzeCall(
          "+",
          [time, coerceArgument(name, "gap", keeping("an interval", isInterval, DAY_TIME), gap)],
          analysis,
        )
      : edge(1n, 0n, microsOf("gap", gap, analysis));
    return sessions(
      varies ? filterPlan(timed, analyzeCall(">", [end, time], analysis)) : timed,
      time,
      end,
      keys,
      analysis,
    );
  }
  const [size, slide = size, offset = 0n] = durations.map((duration, i) =>
    microsOf(["size", "slide", "offset"][i], duration, analysis),
  );
  const overlap = Number((size + slide - 1n) / slide);
  if (slide > size) refuse("slide", "no longer than its size, or rows would fall between windows");
  if (offset >= slide || -offset >= slide) refuse("offset", "shorter than its slide");
  if (overlap > MAX_OVERLAP) refuse("size", `at most ${MAX_OVERLAP} times its slide`);
  const added = ["window_start", "window_end"].map((column) => newField(column, time.type));
  const variants = Array.from({ length: overlap }, (_, back) =>
    [0n, size].map((shift) => edge(slide, offset, shift - BigInt(back) * slide)),
  );
  const expanded: Expand = Object.freeze({
    kind: "expand",
    input: timed,
    added,
    variants,
    keepsOrder: overlap > 1,
  });
  return size % slide === 0n ? expanded : filterPlan(expanded, analyzeCall("<", [time, added[1]], analysis));
}

/** Windows of one length that start at a fixed step. All lengths are in microseconds. */
export interface FixedWindows {
  readonly time: Bound;
  readonly size: bigint;
  readonly slide: bigint;
  readonly offset: bigint;
}

/** The tumbling or hopping windows that a node gives its rows, if `timeWindowPlan` made it. */
export function fixedWindowsOf({ variants: [[, end]] }: Expand): FixedWindows | undefined {
  if (end?.kind !== "call" || end.name !== "window_edge") return undefined;
  const [slide, offset, size] = end.args.slice(1).map((arg) => constantValue<bigint>(arg)!);
  return { time: end.args[0], size, slide, offset };
}

function refuse(what: string, expected: string): never {
  throw new SheafError("DATATYPE_MISMATCH", `The ${what} of a time window must be ${expected}.`);
}

function microsOf(what: string, duration: Bound, analysis: Analysis): bigint {
  const value = constantValue(toConstant("a time window", what, duration, analysis));
  const parsed = typeof value === "string" ? parseInterval(value) : undefined;
  const micros =
    parsed?.months === 0
      ? parsed.micros
      : duration.type.kind === "interval day to second"
        ? value
        : undefined;
  if (typeof micros !== "bigint")
    refuse(
      what,
      `a fixed length of time such as "10 seconds", with no months, not ${quote(spell(duration))}`,
    );
  return micros > 0n || what === "offset"
    ? micros
    : refuse(what, `longer than zero, not ${quote(spell(duration))}`);
}

/** A row opens a session if it comes after the end of every row before it. */
function sessions(
  input: Plan,
  time: Bound,
  end: Bound,
  partitionBy: readonly Bound[],
  analysis: Analysis,
): Plan {
  const latest = (value: Bound, over: Parameters<typeof boundWindow>[2]): Bound =>
    boundWindow("max", [value], over, analysis);
  const present = (name: string, value: Bound): Output => ({ field: newField(name, time.type), value });
  const earlier: WindowFrame<Bound> = {
    unit: "rows",
    start: "unbounded preceding",
    end: { offset: literal(-1, INT) },
  };
  const continues = analyzeCall(
    "<=",
    [time, latest(end, { partitionBy, orderBy: [time], frame: earlier })],
    analysis,
  );
  const opening = output(
    "opening",
    analyzeCall("when", [continues, literal(null, time.type), time], analysis),
  );
  const start = present("window_start", latest(opening.field, { partitionBy, orderBy: [time] }));
  const last = present("window_end", latest(end, { partitionBy: [...partitionBy, start.field] }));
  return [opening, start, last].reduce((plan, added) => appendPlan(plan, [added]), input);
}
