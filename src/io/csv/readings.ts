import { CellFormat } from "../../kernels/csv-codes.js";
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  INT,
  isDatetime,
  isFloating,
  isNumeric,
  type Kind,
  MAX_PRECISION,
  type Member,
  STRING,
  TIMESTAMP,
} from "../../types/data-type.js";
import { fitsPrecision, parseExact } from "../../types/decimal.js";
import { quote, SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import { type Parser, scalarParser } from "../../types/text/parse.js";
import { typeName } from "../../types/type-string.js";
import type { Clue } from "./evidence.js";
import type { CsvOptions } from "./options.js";
import { type DateOrder, respellDate } from "./spelt-dates.js";
import {
  type DecimalMark,
  isKeptByDouble,
  isLabel,
  nonFinite,
  respellNumber,
  withLeadingMinus,
} from "./spelt-numbers.js";

/** The value of a cell, and what the cell said about its convention. */
export interface Parsed {
  readonly value: Scalar;
  readonly clue?: Clue;
}

/** One way to read a column: a type, and the convention that its cells follow. */
export interface Reading {
  readonly type: DataType;
  /** Set for numbers. */
  readonly mark?: DecimalMark;
  /** What the kernel makes of plainly spelt cells. Absent when it reads none. */
  readonly format?: CellFormat;
  /** Reads a cell that the kernel left. */
  parse(cell: string): Parsed | undefined;
}

const FORMATS: Partial<Record<Kind, CellFormat>> = {
  boolean: CellFormat.Boolean,
  tinyint: CellFormat.Int32,
  smallint: CellFormat.Int32,
  int: CellFormat.Int32,
  bigint: CellFormat.Int64,
  float: CellFormat.Double,
  double: CellFormat.Double,
  decimal: CellFormat.Decimal,
  date: CellFormat.Date,
  timestamp: CellFormat.UtcTimestamp,
  timestamp_ntz: CellFormat.LocalTimestamp,
};

/** The last is Spark's default decimal, for fractions with more digits than a double keeps. */
const NUMBER_TYPES = [INT, BIGINT, decimalType(MAX_PRECISION, 0), DOUBLE, decimalType(MAX_PRECISION, 18)];

/** The readings to try on a column of unknown type, in order. None changes a value, and the last is text. */
export function inferredReadings(options: CsvOptions): Reading[] {
  const { decimalMark, dateOrder } = options;
  const isBoolean = /^(?:true|false)$/i;
  return [
    {
      type: BOOLEAN,
      format: CellFormat.Boolean,
      parse: (cell) => (isBoolean.test(cell) ? { value: cell.length === 4 } : undefined),
    },
    ...marks(decimalMark).flatMap((mark) => NUMBER_TYPES.map((type) => numberReading(type, mark, false))),
    ...[DATE, TIMESTAMP].flatMap((type) =>
      orders(dateOrder).map((order) => dateReading(type, order, options, false)),
    ),
    { type: STRING, parse: (value) => ({ value }) },
  ];
}

/** The readings to try on a column of a declared type: one for each convention that the options leave open. */
export function declaredReadings({ name, type }: Member, options: CsvOptions): Reading[] {
  if (isNumeric(type)) return marks(options.decimalMark).map((mark) => numberReading(type, mark, true));
  if (isDatetime(type))
    return orders(options.dateOrder).map((order) => dateReading(type, order, options, true));
  const parser = scalarParser(type, "UTC");
  if (!parser) {
    throw new SheafError(
      "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
      `A CSV cell cannot hold ${typeName(type)}. Declare the column ${quote(name)} as "string" instead.`,
    );
  }
  return [{ type, format: FORMATS[type.kind], parse: (cell) => parsed(parser(cell)) }];
}

function marks(given: DecimalMark | undefined): DecimalMark[] {
  return given ? [given] : [".", ","];
}

function orders(given: DateOrder | undefined): DateOrder[] {
  return given ? [given] : ["dmy", "mdy"];
}

function parsed(value: Scalar | undefined, clue?: Clue): Parsed | undefined {
  return value === undefined ? undefined : { value, clue };
}

function numberReading(type: DataType, mark: DecimalMark, isDeclared: boolean): Reading {
  const parser = scalarParser(type, "UTC") as Parser;
  // `1.0` and `1e3` are whole, but a double is the better guess for them.
  const isWholeDecimal = !isDeclared && type.kind === "decimal" && type.scale === 0;
  const isUnchanged = (text: string, value: Scalar): boolean => {
    if (isWholeDecimal) return /^-?\d+$/.test(text);
    if (type.kind === "decimal") return (parseExact(text)?.scale ?? Infinity) <= type.scale;
    return type.kind !== "double" || isKeptByDouble(text, value as number);
  };
  const parse = (cell: string): Parsed | undefined => {
    if (!isDeclared && isLabel(cell)) return undefined;
    const number = respellNumber(isDeclared ? withLeadingMinus(cell) : cell, mark);
    if (!number) return isFloating(type) ? parsed(nonFinite(cell)) : undefined;
    const value = parser(number.text);
    if (value === undefined) return undefined;
    if (type.kind === "decimal" && !fitsPrecision(value as bigint, type.precision)) return undefined;
    return isDeclared || isUnchanged(number.text, value) ? { value, clue: number.clue } : undefined;
  };
  return { type, mark, format: FORMATS[type.kind], parse };
}

function dateReading(type: DataType, order: DateOrder, options: CsvOptions, isDeclared: boolean): Reading {
  const { timeZone = "UTC" } = options;
  const parser = scalarParser(type, timeZone) as Parser;
  const parse = (cell: string): Parsed | undefined => {
    const date = respellDate(cell, order);
    if (!date || (!isDeclared && (date.isLoose || (date.hasTime && type.kind === "date")))) return undefined;
    return parsed(parser(date.text), date.clue);
  };
  const needsZone = type.kind === "timestamp" && timeZone !== "UTC";
  return { type, format: needsZone ? CellFormat.OffsetTimestamp : FORMATS[type.kind], parse };
}
