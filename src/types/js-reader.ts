import type { DataType } from "./data-type.js";
import { toDecimal } from "./decimal.js";
import { SheafError } from "./errors.js";
import { DayTimeInterval, YearMonthInterval } from "./intervals.js";
import { blankRecord } from "./js-kinds.js";
import { checkMemberNames } from "./member-names.js";
import { floorDivide, type Scalar } from "./scalar.js";

/** Milliseconds in a day. */
export const MILLIS_PER_DAY = 86_400_000;

/** The furthest that a `Date` reaches from 1970, in milliseconds. */
const LAST_DATE = 8.64e15;

/** How values are handed to a caller. */
export interface ReadOptions {
  /** Whether a `bigint` column gives `bigint`s rather than numbers. */
  readonly bigint: boolean;
}

type Reader = (value: Scalar) => unknown;

/**
 * Turns values of a type into what a caller receives, which shares no memory with them.
 * `where` names their place in a message, such as `column 'id'`.
 */
export function jsReader(type: DataType, where: string, options: ReadOptions): Reader {
  checkMemberNames(type, where);
  const read = presentReader(type, where, options);
  return read ? (value) => (value === null ? null : read(value)) : unchanged;
}

/** The reader of the types whose values a caller receives as they are. */
export function unchanged(value: Scalar): unknown {
  return value;
}

function presentReader(type: DataType, where: string, options: ReadOptions): Reader | undefined {
  switch (type.kind) {
    case "bigint":
      return options.bigint ? undefined : (value) => exactNumber(value as bigint, where);
    case "decimal":
      return (value) => toDecimal(value as bigint, type.scale);
    case "binary":
      return (value) => new Uint8Array(value as Uint8Array);
    case "date":
      return (value) => dateAt((value as number) * MILLIS_PER_DAY, where);
    case "timestamp":
    case "timestamp_ntz":
      return (value) => dateAt(Number(floorDivide(value as bigint, 1000n)), where);
    case "interval year to month":
      return (value) => new YearMonthInterval(value as number);
    case "interval day to second":
      return (value) => new DayTimeInterval(value as bigint);
    case "array": {
      const read = jsReader(type.element, where, options);
      return (value) => (value as Scalar[]).map((item) => read(item));
    }
    case "map": {
      const [readKey, readValue] = [jsReader(type.key, where, options), jsReader(type.value, where, options)];
      return (pairs) =>
        new Map((pairs as Scalar[][]).map(([key, value]) => [readKey(key), readValue(value)]));
    }
    case "struct": {
      const names = type.members.map((member) => member.name);
      const readers = type.members.map((member) => jsReader(member.type, where, options));
      const blank = blankRecord(names);
      return (value) => {
        const record = { ...blank };
        for (let i = 0; i < names.length; i++) record[names[i]] = readers[i]((value as Scalar[])[i]);
        return record;
      };
    }
    default:
      return undefined;
  }
}

function exactNumber(value: bigint, where: string): number {
  const number = Number(value);
  if (Number.isSafeInteger(number) || BigInt(number) === value) return number;
  throw new SheafError(
    "CAST_OVERFLOW",
    `The bigint ${value} in ${where} is too large for a JavaScript number to hold exactly. ` +
      "Pass { bigint: true } to the action, or cast to double or string.",
  );
}

function dateAt(millis: number, where: string): Date {
  if (Math.abs(millis) <= LAST_DATE) return new Date(millis);
  throw new SheafError(
    "DATETIME_OVERFLOW",
    `A value in ${where} is ${Math.floor(millis / MILLIS_PER_DAY)} days from 1970, further than a JavaScript Date ` +
      "reaches. Cast it to string, or use toArrow().",
  );
}
