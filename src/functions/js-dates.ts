// A `date` or a `timestamp_ntz` reaches JavaScript as a `Date` whose UTC fields spell it. So when a `Date` with no
// declared type meets one of those, it is read by the same fields, and equals the value it came from in any zone.
import { type Bound, castTo, literal } from "../expr/bound.js";
import { commonType } from "../types/coercion.js";
import {
  containsType,
  type DataType,
  DATE,
  innerTypes,
  itemType,
  nullable,
  TIMESTAMP_NTZ,
  withInnerTypes,
  withoutOrigins,
} from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";
import { MICROS_PER_DAY } from "../types/time/calendar.js";
import { AS_TIMESTAMP } from "./accepts.js";
import { registerScalar } from "./catalog.js";

// The wall clock in UTC, whatever the frame's zone.
registerScalar({
  name: "utc_clock",
  parameters: [{ name: "time", accepts: AS_TIMESTAMP }],
  returns: () => TIMESTAMP_NTZ,
  infallible: true,
});

function holdsDates({ type }: Bound): boolean {
  return containsType(type, ({ origin }) => origin === "Date" || origin === "midnight Date");
}

/** Gives `Date`s the type of the dates or wall clocks beside them, for values that are only compared. */
export function adaptDates(args: readonly Bound[]): readonly Bound[] {
  if (!args.some(holdsDates)) return args;
  const [first, ...rest] = args.filter((arg) => !holdsDates(arg) && arg.type.kind !== "string");
  const beside = rest.reduce<DataType | undefined>(
    (type, arg) => type && commonType(type, arg.type),
    first?.type,
  );
  return beside ? args.map((arg) => adaptDate(arg, beside)) : args;
}

/** As `adaptDates`, but each stays a `timestamp`, which is the type that the compiler knows it by. */
export function alignDates(args: readonly Bound[]): readonly Bound[] {
  return adaptDates(args).map((adapted, i) =>
    adapted === args[i] ? adapted : castTo(adapted, withoutOrigins(args[i].type)),
  );
}

function adaptDate(arg: Bound, beside: DataType): Bound {
  const type = adaptedType(arg.type, beside);
  if (type === arg.type) return arg;
  if (arg.kind === "literal") return literal(adaptedValue(arg.value, arg.type, type), type);
  if (arg.type.kind !== "timestamp") return arg;
  const clock = nullable(TIMESTAMP_NTZ, type.nullable);
  return castTo(Object.freeze({ kind: "call", name: "utc_clock", args: [arg], type: clock }), type);
}

/** A `Date` with a time of day cannot have been a date, so beside one it stays an instant. */
function adaptedType(type: DataType, beside: DataType): DataType {
  if (type.kind === "timestamp" && type.origin) {
    if (beside.kind === "timestamp_ntz") return nullable(TIMESTAMP_NTZ, type.nullable);
    return beside.kind === "date" && type.origin === "midnight Date" ? nullable(DATE, type.nullable) : type;
  }
  const [ours, theirs] = [innerTypes(type), innerTypes(beside)];
  if (type.kind !== beside.kind || ours.length !== theirs.length) return type;
  const inner = ours.map((each, i) => adaptedType(each, theirs[i]));
  return inner.some((each, i) => each !== ours[i]) ? withInnerTypes(type, inner) : type;
}

function adaptedValue(value: Scalar, from: DataType, to: DataType): Scalar {
  if (value === null || from === to) return value;
  if (to.kind === "date") return Number((value as bigint) / MICROS_PER_DAY);
  if (!Array.isArray(value)) return value;
  const partOf = (type: DataType, index: number): DataType =>
    type.kind === "array" || type.kind === "map" ? itemType(type) : innerTypes(type)[index];
  return value.map((part: Scalar, i) => adaptedValue(part, partOf(from, i), partOf(to, i)));
}
