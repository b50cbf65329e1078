import { DAYS_PER_ERA, daysFromCivil } from "./calendar.js";

const SECONDS_PER_DAY = 86_400;
const SECONDS_PER_ERA = DAYS_PER_ERA * SECONDS_PER_DAY;
/** No region changes its clocks twice within three days, so the ends of a span tell all about it. */
const SPAN_SECONDS = 3 * SECONDS_PER_DAY;
/** Every region kept its local mean time until after this. */
const HISTORY_START = daysFromCivil(1800, 1, 1) * SECONDS_PER_DAY;
/** From here on only yearly rules apply, and they repeat with the calendar. */
const HISTORY_END = daysFromCivil(2100, 1, 1) * SECONDS_PER_DAY;

/** A stretch of time with at most one change of clocks. */
interface Span {
  readonly before: number;
  readonly transition: number;
  readonly after: number;
}

/** The UTC offsets of an IANA region. `Intl` is asked once about each stretch of time that data falls in. */
export class RegionOffsets {
  private readonly spans = new Map<number, Span>();

  private constructor(private readonly format: Intl.DateTimeFormat) {}

  /** The offsets of the region, if there is one spelt so. */
  static find(name: string): RegionOffsets | undefined {
    let format: Intl.DateTimeFormat;
    try {
      format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
    // Intl ignores case, and Spark does not.
    const proper = format.resolvedOptions().timeZone;
    const miscased = proper !== name && proper.toLowerCase() === name.toLowerCase();
    return miscased ? undefined : new RegionOffsets(format);
  }

  /** The seconds by which the region's clocks are ahead of UTC, that many seconds from 1970. */
  at(epochSecond: number): number {
    const second =
      epochSecond < HISTORY_END
        ? Math.max(epochSecond, HISTORY_START)
        : HISTORY_END + ((epochSecond - HISTORY_END) % SECONDS_PER_ERA);
    const index = Math.floor(second / SPAN_SECONDS);
    const span = this.spans.get(index) ?? this.survey(index);
    return second < span.transition ? span.before : span.after;
  }

  /** The seconds after `first` at which the offset changes, in order, at least as far as `last`. */
  changes(first: number, last: number): number[] {
    const found: number[] = [];
    for (let start = first; start < last; start += SPAN_SECONDS) {
      const before = this.at(start);
      const end = start + SPAN_SECONDS;
      if (this.at(end) !== before)
        found.push(firstChange(start, end, (second) => this.at(second) !== before));
    }
    return found;
  }

  private survey(index: number): Span {
    const low = index * SPAN_SECONDS;
    const high = low + SPAN_SECONDS;
    const before = this.spans.get(index - 1)?.after ?? this.ask(low);
    const after = this.spans.get(index + 1)?.before ?? this.ask(high);
    const transition =
      before === after ? high : firstChange(low, high, (second) => this.ask(second) !== before);
    const span = { before, transition, after };
    this.spans.set(index, span);
    return span;
  }

  private ask(epochSecond: number): number {
    const offset = /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.format.format(epochSecond * 1000));
    if (!offset) return 0; // A bare "GMT".
    const [, sign, hours, minutes, seconds = "0"] = offset;
    return (sign === "+" ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }
}

/** The first second that has changed, given that `low` has not and `high` has. */
function firstChange(low: number, high: number, hasChanged: (second: number) => boolean): number {
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (hasChanged(middle)) high = middle;
    else low = middle;
  }
  return high;
}
