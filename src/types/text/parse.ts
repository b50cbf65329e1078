import type { DataType } from "../data-type.js";
import type { Scalar } from "../scalar.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "../time/datetime-text.js";
import { parseDayTime, parseYearMonth } from "../time/interval-text.js";
import { timeZoneOf } from "../time/zone.js";
import { parseBigint, parseDecimal, parseDouble, parseInteger, parseSingle } from "./parse-number.js";
import { trimBlanks } from "./trim.js";

/** Reads a value of one type, or gives `undefined` for invalid text. */
export type Parser = (text: string) => Scalar | undefined;

/**
 * Spark's ANSI `CAST(text AS type)`, or `undefined` where there is no such cast. A decimal comes back at the
 * type's scale but may exceed its precision, which is a different error for the caller to report.
 */
export function scalarParser(type: DataType, timeZone: string): Parser | undefined {
  switch (type.kind) {
    case "boolean":
      return parseBoolean;
    case "tinyint":
      return (text) => parseInteger(text, 8);
    case "smallint":
      return (text) => parseInteger(text, 16);
    case "int":
      return (text) => parseInteger(text, 32);
    case "bigint":
      return parseBigint;
    case "float":
      return parseSingle;
    case "double":
      return parseDouble;
    case "decimal":
      return (text) => parseDecimal(text, type.scale);
    case "string":
      return (text) => text;
    case "binary": {
      const encoder = new TextEncoder();
      return (text) => encoder.encode(text);
    }
    case "date":
      return parseDate;
    case "timestamp": {
      const zone = timeZoneOf(timeZone);
      return (text) => parseTimestamp(text, zone);
    }
    case "timestamp_ntz":
      return parseTimestampNtz;
    case "interval year to month":
      return parseYearMonth;
    case "interval day to second":
      return parseDayTime;
    case "void":
    case "array":
    case "struct":
    case "map":
    case "opaque":
      return undefined;
  }
}

function parseBoolean(text: string): boolean | undefined {
  const word = trimBlanks(text);
  if (/^(?:t|true|y|yes|1)$/i.test(word)) return true;
  return /^(?:f|false|n|no|0)$/i.test(word) ? false : undefined;
}
