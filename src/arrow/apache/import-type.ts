import {
  type Data,
  type DataType as ArrowType,
  type Date_,
  DateUnit,
  type Decimal,
  type Dictionary,
  type Float,
  type Int,
  type Interval,
  IntervalUnit,
  Precision,
  type Timestamp,
  Type,
} from "apache-arrow";
import {
  arrayType,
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
  mapType,
  MAX_PRECISION,
  type Member,
  nullable,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  VOID,
  YEAR_MONTH,
} from "../../types/data-type.js";
import { MILLIS_PER_DAY } from "../../types/js-reader.js";
import { MAX_TYPE_DEPTH } from "../../types/type-string.js";
import { findValidRow, malformed } from "./arrow-data.js";
import { checkArrowType } from "./check-type.js";
import { halvesOf, numberAt } from "../layout/halves.js";

const PLAIN_TYPES: Partial<Record<Type, DataType>> = {
  [Type.Null]: VOID,
  [Type.Bool]: BOOLEAN,
  [Type.Utf8]: STRING,
  [Type.LargeUtf8]: STRING,
  [Type.Utf8View]: STRING,
  [Type.Binary]: BINARY,
  [Type.LargeBinary]: BINARY,
  [Type.BinaryView]: BINARY,
  [Type.FixedSizeBinary]: BINARY,
  [Type.Duration]: DAY_TIME,
};

const SIGNED_TYPES: Partial<Record<number, DataType>> = { 8: TINYINT, 16: SMALLINT, 32: INT, 64: BIGINT };

/** The type that holds these pieces of Arrow data, or undefined if they, or anything in them, is opaque. */
export function importType(type: ArrowType, pieces: readonly Data[], depth = 0): DataType | undefined {
  if (depth > MAX_TYPE_DEPTH) return undefined;
  checkArrowType(type);
  switch (type.typeId) {
    case Type.Int: {
      const { isSigned, bitWidth } = type as Int;
      if (isSigned || bitWidth < 64) return SIGNED_TYPES[isSigned ? bitWidth : 2 * bitWidth];
      return someWord(pieces, (value) => value < 0) ? decimalType(20, 0) : BIGINT;
    }
    case Type.Float:
      return (type as Float).precision === Precision.DOUBLE ? DOUBLE : FLOAT;
    case Type.Decimal: {
      const { precision, scale } = type as Decimal;
      const digits = Math.max(precision, scale);
      return scale >= 0 && digits >= 1 && digits <= MAX_PRECISION ? decimalType(digits, scale) : undefined;
    }
    case Type.Date:
      // The format asks for whole days, but apache-arrow stores any `Date` in a DateMillisecond.
      return (type as Date_).unit !== DateUnit.DAY &&
        someWord(pieces, (value) => value % MILLIS_PER_DAY !== 0)
        ? TIMESTAMP
        : DATE;
    case Type.Timestamp:
      return (type as Timestamp).timezone ? TIMESTAMP : TIMESTAMP_NTZ;
    case Type.Interval: {
      const { unit } = type as Interval;
      return unit === IntervalUnit.YEAR_MONTH
        ? YEAR_MONTH
        : unit === IntervalUnit.DAY_TIME
          ? DAY_TIME
          : undefined;
    }
    case Type.Dictionary:
      return importType((type as Dictionary).dictionary, dictionaryPieces(pieces), depth);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList: {
      const members = importMembers(type, pieces, depth);
      return members && arrayType(members[0].type);
    }
    case Type.Map: {
      const pair = importMembers(type.children[0].type, childPieces(pieces, 0), depth);
      return pair && mapType(nullable(pair[0].type, false), pair[1].type);
    }
    case Type.Struct: {
      const members = importMembers(type, pieces, depth);
      return members && new Set(members.map(({ name }) => name)).size === members.length
        ? structType(members)
        : undefined;
    }
    default:
      return PLAIN_TYPES[type.typeId];
  }
}

function importMembers(parent: ArrowType, pieces: readonly Data[], depth: number): Member[] | undefined {
  const members: Member[] = [];
  for (const [i, field] of parent.children.entries()) {
    const children = childPieces(pieces, i);
    const type = importType(field.type, children, depth + 1);
    if (!type) return undefined;
    const holdsNull = [...children, ...dictionaryPieces(children)].some((data) => data.nullCount > 0);
    members.push({ name: field.name, type: nullable(type, field.nullable || holdsNull) });
  }
  return members;
}

function childPieces(pieces: readonly Data[], index: number): Data[] {
  return pieces.flatMap((data) => {
    if (!data.children[index] && findValidRow(data, () => true) >= 0)
      throw malformed("a child array is missing");
    return data.children[index] ?? [];
  });
}

function dictionaryPieces(pieces: readonly Data[]): Data[] {
  return [...new Set(pieces.flatMap((data) => data.dictionary?.data ?? []))];
}

function someWord(pieces: readonly Data[], test: (value: number) => boolean): boolean {
  return pieces.some((data) => {
    if (!data.values) return false;
    const halves = halvesOf(data.values);
    return findValidRow(data, (row) => test(numberAt(halves, row))) >= 0;
  });
}
