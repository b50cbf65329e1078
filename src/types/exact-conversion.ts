import { type DataType, isDatetime } from "./data-type.js";
import { SheafError } from "./errors.js";
import { distinctKeys, nullOf, scalarWriter } from "./js-writer.js";
import { jsReader } from "./js-reader.js";
import { fitsBits, type Scalar } from "./scalar.js";
import { scalarFormatter } from "./text/format.js";
import { MICROS_PER_DAY } from "./time/calendar.js";

type Converter = (value: Scalar) => Scalar;

/** Turns values of one type into another by the rules for a caller's values: none may change. */
export function exactConverter(from: DataType, to: DataType): Converter {
  const convert = presentConverter(from, to);
  return (value) => (value === null ? nullOf(to) : convert(value));
}

/** Timestamps, and the types that may hold them, do not go through a `Date`: it would drop their microseconds. */
function presentConverter(from: DataType, to: DataType): Converter {
  if (isDatetime(from) && isDatetime(to)) return datetimeConverter(from, to);
  if (from.kind === "array" && to.kind === "array") {
    const convert = exactConverter(from.element, to.element);
    return (items) => (items as Scalar[]).map((item) => convert(item));
  }
  if (from.kind === "map" && to.kind === "map") {
    const [convertKey, convertValue] = [
      exactConverter(from.key, to.key),
      exactConverter(from.value, to.value),
    ];
    return (pairs) =>
      distinctKeys((pairs as Scalar[][]).map(([key, value]) => [convertKey(key), convertValue(value)]));
  }
  if (from.kind === "struct" && to.kind === "struct") {
    const sources = to.members.map(({ name }) => from.members.findIndex((member) => member.name === name));
    if (sources.filter((source) => source >= 0).length === from.members.length) {
      const converters = to.members.map(({ type }, i) =>
        exactConverter(from.members[sources[i]]?.type ?? type, type),
      );
      return (members) => converters.map((convert, i) => convert((members as Scalar[])[sources[i]] ?? null));
    }
  }
  if (from.kind === "struct" && to.kind === "map") {
    const writeKey = scalarWriter(to.key);
    const converters = from.members.map(({ type }) => exactConverter(type, to.value));
    return (members) =>
      from.members.map(({ name }, i) => [writeKey(name), converters[i]((members as Scalar[])[i])]);
  }
  const [read, write] = [jsReader(from, "the column", { bigint: true }), scalarWriter(to)];
  return (value) => write(read(value));
}

function datetimeConverter(from: DataType, to: DataType): Converter {
  if ((from.kind === "date") === (to.kind === "date")) return (value) => value;
  const format = scalarFormatter(from, "UTC");
  const refuse = (code: string, value: Scalar, reason: string): never => {
    throw new SheafError(
      code,
      `Cannot store ${format(value)} as ${to.kind}: ${reason}. Declare ${from.kind}, and cast it.`,
    );
  };
  if (to.kind === "date") {
    return (value) =>
      (value as bigint) % MICROS_PER_DAY === 0n
        ? Number((value as bigint) / MICROS_PER_DAY)
        : refuse("CAST_INVALID_INPUT", value, "it has a time of day in UTC");
  }
  return (value) => {
    const micros = BigInt(value as number) * MICROS_PER_DAY;
    return fitsBits(micros, 64) ? micros : refuse("DATETIME_OVERFLOW", value, "it is too far from 1970");
  };
}
