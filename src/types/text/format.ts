import type { DataType } from "../data-type.js";
import { formatDecimal } from "../decimal.js";
import type { Scalar } from "../scalar.js";
import { formatDate, formatTimestamp, formatTimestampNtz } from "../time/datetime-text.js";
import { formatDayTime, formatYearMonth } from "../time/interval-text.js";
import { timeZoneOf } from "../time/zone.js";
import { formatDouble, formatFloat } from "./format-floating.js";

/** Spells a value of one type. */
export type Formatter = (value: Scalar) => string;

/** Spark's `CAST(value AS STRING)`, for values of the type that are not NULL. */
export function scalarFormatter(type: DataType, timeZone: string): Formatter {
  switch (type.kind) {
    case "void":
    case "boolean":
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
    case "string":
    case "opaque":
      return String;
    case "float":
      return (value) => formatFloat(value as number);
    case "double":
      return (value) => formatDouble(value as number);
    case "decimal":
      return (value) => formatDecimal(value as bigint, type.scale);
    case "binary": {
      const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
      return (value) => decoder.decode(value as Uint8Array);
    }
    case "date":
      return (value) => formatDate(value as number);
    case "timestamp": {
      const zone = timeZoneOf(timeZone);
      return (value) => formatTimestamp(value as bigint, zone);
    }
    case "timestamp_ntz":
      return (value) => formatTimestampNtz(value as bigint);
    case "interval year to month":
      return (value) => formatYearMonth(value as number);
    case "interval day to second":
      return (value) => formatDayTime(value as bigint);
    case "array": {
      const element = innerFormatter(type.element, timeZone);
      return (items) => `[${(items as Scalar[]).map((item) => element(item)).join(", ")}]`;
    }
    case "struct": {
      const members = type.members.map((member) => innerFormatter(member.type, timeZone));
      return (values) => `{${(values as Scalar[]).map((value, i) => members[i](value)).join(", ")}}`;
    }
    case "map": {
      const [key, value] = [innerFormatter(type.key, timeZone), innerFormatter(type.value, timeZone)];
      return (pairs) => `{${(pairs as Scalar[][]).map(([k, v]) => `${key(k)} -> ${value(v)}`).join(", ")}}`;
    }
  }
}

function innerFormatter(type: DataType, timeZone: string): Formatter {
  const format = scalarFormatter(type, timeZone);
  return (value) => (value === null ? "null" : format(value));
}
