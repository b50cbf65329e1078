// The Sheaf type of each kind of Parquet value.
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DATE,
  DAY_TIME,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { Conversion } from "../../kernels/parquet-codes.js";
import type { ParquetOptions } from "./options.js";
import { Converted, demand, type LogicalType, Physical, type SchemaElement } from "./thrift.js";

/** How stored values become those of a type. Plain data, so that it can go to another thread. */
export interface ValueFormat {
  readonly physical: Physical;
  /** The bytes in each value, where that is fixed. */
  readonly size: number;
  readonly type: DataType;
  readonly conversion?: Conversion;
  /** What `parquetConvert` takes with the conversion. */
  readonly limit?: number;
}

type Reading = Omit<ValueFormat, "physical" | "size">;

const SIZES: Partial<Record<Physical, number>> = {
  [Physical.Int32]: 4,
  [Physical.Int64]: 8,
  [Physical.Int96]: 12,
  [Physical.Float]: 4,
  [Physical.Double]: 8,
};

const [MILLIS, MICROS] = [{ millis: {} }, { micros: {} }].map((unit) => ({ isUtc: true, unit }));

const LOGICAL_TYPES: Partial<Record<Converted, LogicalType>> = {
  [Converted.Utf8]: { string: {} },
  [Converted.Enum]: { enum: {} },
  [Converted.Json]: { json: {} },
  [Converted.Date]: { date: {} },
  [Converted.TimeMillis]: { time: MILLIS },
  [Converted.TimeMicros]: { time: MICROS },
  [Converted.TimestampMillis]: { timestamp: MILLIS },
  [Converted.TimestampMicros]: { timestamp: MICROS },
  [Converted.Uint8]: { integer: { bits: 8, isSigned: false } },
  [Converted.Uint16]: { integer: { bits: 16, isSigned: false } },
  [Converted.Uint32]: { integer: { bits: 32, isSigned: false } },
  [Converted.Uint64]: { integer: { bits: 64, isSigned: false } },
  [Converted.Int8]: { integer: { bits: 8, isSigned: true } },
  [Converted.Int16]: { integer: { bits: 16, isSigned: true } },
};

/** How a leaf of the schema is read. An annotation that is not known leaves the values as they are stored. */
export function formatOf(element: SchemaElement, { nanoseconds }: ParquetOptions): ValueFormat {
  const { physical = -1, converted = -1, precision = 0, scale = 0 } = element;
  demand(physical in Physical, `the column ${quote(element.name)} has no known type`);
  const size = physical === Physical.FixedBytes ? (element.size ?? 0) : (SIZES[physical as Physical] ?? 0);
  demand(physical !== Physical.FixedBytes || size > 0, `the column ${quote(element.name)} has no size`);
  const older =
    converted === Converted.Decimal
      ? { decimal: { precision, scale } }
      : LOGICAL_TYPES[converted as Converted];
  const logical = Object.keys(element.logical ?? {}).length > 0 ? element.logical : older;
  const reading =
    converted === Converted.Interval && size === 12 && physical === Physical.FixedBytes
      ? { type: DAY_TIME, conversion: Conversion.Interval }
      : readingOf(physical, logical ?? {}, nanoseconds);
  return { physical, size, ...reading };
}

function readingOf(
  physical: Physical,
  logical: LogicalType,
  nanoseconds: ParquetOptions["nanoseconds"],
): Reading {
  if (logical.alwaysNull) return { type: VOID };
  if (logical.decimal) return decimalReading(physical, logical.decimal.precision, logical.decimal.scale);
  const limit = Number(nanoseconds === "truncate");
  switch (physical) {
    case Physical.Boolean:
      return { type: BOOLEAN };
    case Physical.Int32: {
      if (logical.date) return { type: DATE };
      if (logical.time) return { type: DAY_TIME, conversion: Conversion.Millis32 };
      const { bits = 32, isSigned = true } = logical.integer ?? {};
      const needed = isSigned ? bits : 2 * bits;
      if (needed > 32 && !isSigned) return { type: BIGINT, conversion: Conversion.Uint32ToInt64 };
      if (needed !== 8 && needed !== 16) return { type: INT };
      return {
        type: needed === 8 ? TINYINT : SMALLINT,
        conversion: Conversion.NarrowInt32,
        limit: 2 ** (needed - 1),
      };
    }
    case Physical.Int64: {
      if (logical.integer?.isSigned === false)
        return { type: decimalType(20, 0), conversion: Conversion.Uint64ToDecimal, limit: 20 };
      const { unit, isUtc } = logical.timestamp ?? logical.time ?? {};
      const type = logical.time ? DAY_TIME : isUtc ? TIMESTAMP : TIMESTAMP_NTZ;
      if (unit?.millis) return { type, conversion: Conversion.Millis64 };
      if (unit?.nanos && nanoseconds !== "bigint") return { type, conversion: Conversion.Nanos, limit };
      return { type: unit?.micros ? type : BIGINT };
    }
    case Physical.Int96:
      return { type: TIMESTAMP, conversion: Conversion.Int96, limit };
    case Physical.Float:
      return { type: FLOAT, conversion: Conversion.FloatToDouble };
    case Physical.Double:
      return { type: DOUBLE };
    default:
      if (logical.half) return { type: FLOAT, conversion: Conversion.HalfToDouble };
      return { type: logical.string || logical.enum || logical.json ? STRING : BINARY };
  }
}

const DECIMAL_CONVERSIONS: Partial<Record<Physical, Conversion>> = {
  [Physical.Int32]: Conversion.Int32ToDecimal,
  [Physical.Int64]: Conversion.Int64ToDecimal,
  [Physical.Bytes]: Conversion.BytesToDecimal,
  [Physical.FixedBytes]: Conversion.BytesToDecimal,
};

/** A column of more digits than a decimal holds is read as long as its values fit. */
function decimalReading(physical: Physical, precision: number, scale: number): Reading {
  const conversion = DECIMAL_CONVERSIONS[physical];
  demand(conversion !== undefined && precision > 0 && scale >= 0, "a decimal column is malformed");
  if (scale > MAX_PRECISION) throw unsupportedParquet(`a decimal with ${scale} digits after the point`);
  const limit = Math.min(Math.max(precision, scale), MAX_PRECISION);
  return { type: decimalType(limit, scale), conversion, limit };
}

/** A part of the format that Sheaf does not read. */
export function unsupportedParquet(what: string): SheafError {
  return new SheafError(
    "UNSUPPORTED_FEATURE",
    `Sheaf does not read Parquet with ${what}. Write the file again without.`,
  );
}

/** Why a stored value has no equal in its type. */
export function inexactValue({ conversion, type }: ValueFormat): SheafError {
  const refuse = (code: string, why: string): SheafError => new SheafError(code, why);
  switch (conversion) {
    case Conversion.Nanos:
      return refuse(
        "PARQUET_CONVERSION_FAILURE",
        'A time has digits below a microsecond. Set nanoseconds to "truncate" to drop them, or to "bigint" to read the count.',
      );
    case Conversion.Int96:
      return refuse(
        "PARQUET_CONVERSION_FAILURE",
        'An INT96 timestamp is out of range or has digits below a microsecond. Set nanoseconds to "truncate" to drop such digits.',
      );
    case Conversion.Interval:
      return refuse(
        "PARQUET_CONVERSION_FAILURE",
        `An interval has months or too many days for ${typeName(type)}. Leave the column out of a scan.`,
      );
    default:
      return refuse(
        conversion === Conversion.Millis64 ? "DATETIME_OVERFLOW" : "NUMERIC_VALUE_OUT_OF_RANGE",
        `A value does not fit in ${typeName(type)}. Leave the column out of a scan.`,
      );
  }
}
