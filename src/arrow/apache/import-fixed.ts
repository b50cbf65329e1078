import {
  type Data,
  type Duration,
  type Int,
  type Interval,
  IntervalUnit,
  TimeUnit,
  Type,
  util,
} from "apache-arrow";
import type { DataType, TypeOf } from "../../types/data-type.js";
import { fitsPrecision, formatDecimal } from "../../types/decimal.js";
import { SheafError } from "../../types/errors.js";
import { MILLIS_PER_DAY } from "../../types/js-reader.js";
import { typeName } from "../../types/type-string.js";
import { findValidRow, foreignChunk, type Imported, malformed, validityOfData } from "./arrow-data.js";
import {
  type Bitmap,
  type Chunk,
  type FixedArray,
  fixedArrayOf,
  type FixedValues,
  isWideDecimal,
} from "../layout/chunk.js";
import { HALF, halvesOf, numberAt, resizeIntegers, storeProduct } from "../layout/halves.js";

/** Fills a new array with the rows from `start` on. */
type Fill = (target: FixedValues, start: number, length: number) => void;

/** Arrow data of a fixed width, in place if it already has its type's layout. */
export function importFixed(type: DataType, data: Data): Imported {
  const Values = fixedArrayOf(type) as FixedArray;
  const stride = isWideDecimal(type) ? 2 : 1;
  const validity = validityOfData(data);
  const fill = type.kind === "decimal" ? decimalFill(type, data) : fillFor(type, data);
  if (!fill) {
    const { buffer, byteOffset } = data.values as ArrayBufferView;
    return {
      layout: "fixed",
      length: data.length,
      validity,
      values: new Values(buffer, byteOffset, data.length * stride),
    };
  }
  const convert = (start: number, length: number, validity: Bitmap | undefined): Chunk => {
    const values = new Values(length * stride);
    fill(values, start, length);
    return { layout: "fixed", length, validity, values };
  };
  // A decimal's values have all been read to check them, and once narrowed they cost every query half as much.
  return type.kind === "decimal" && stride === 1
    ? convert(0, data.length, validity)
    : foreignChunk(data.length, validity, convert);
}

function fillFor(type: DataType, data: Data): Fill | undefined {
  const source = data.values as Uint8Array | Uint16Array | Uint32Array;
  switch (data.typeId) {
    case Type.Int: {
      const { isSigned, bitWidth } = data.type as Int;
      if (isSigned || bitWidth === 64) return undefined;
      if (bitWidth === 32) return zeroExtension(halvesOf(source), 1);
      return (target, start, length) => (target as Int32Array).set(source.subarray(start, start + length));
    }
    case Type.Float:
      if (source.BYTES_PER_ELEMENT > 2) return undefined;
      return (target, start, length) => {
        for (let row = 0; row < length; row++) target[row] = util.uint16ToFloat64(source[start + row]);
      };
    case Type.Date:
      if (source.BYTES_PER_ELEMENT === 4) return undefined;
      return type.kind === "date" ? millisToDays(type, data) : toMicros(type, data, 1000);
    case Type.Interval:
      return (data.type as Interval).unit === IntervalUnit.DAY_TIME ? dayTimeToMicros(type, data) : undefined;
    default: {
      const { unit } = data.type as Duration;
      if (unit === TimeUnit.MICROSECOND) return undefined;
      if (unit === TimeUnit.NANOSECOND) return nanosToMicros(halvesOf(source));
      return toMicros(type, data, unit === TimeUnit.SECOND ? 1_000_000 : 1000);
    }
  }
}

/** Doubles the width of unsigned integers of `pieces` times 32 bits. */
function zeroExtension(source: Int32Array, pieces: number): Fill {
  return (target, start, length) => {
    const halves = halvesOf(target);
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < pieces; i++) halves[2 * pieces * row + i] = source[pieces * (start + row) + i];
    }
  };
}

function checkRange(type: DataType, data: Data, overflows: (row: number) => boolean): void {
  const row = findValidRow(data, overflows);
  if (row < 0) return;
  const value = (data.values as BigInt64Array).subarray(row * data.stride, (row + 1) * data.stride).join();
  throw new SheafError(
    "DATETIME_OVERFLOW",
    `The Arrow ${String(data.type)} value ${value} is out of range for ${typeName(type)}. ` +
      "Check its unit, or read it as an integer.",
  );
}

function toMicros(type: DataType, data: Data, factor: number): Fill {
  const source = halvesOf(data.values);
  const low = (row: number): number => (source[2 * row] >>> 0) * factor;
  const high = (row: number): number => source[2 * row + 1] * factor + Math.floor(low(row) / HALF);
  checkRange(type, data, (row) => (high(row) | 0) !== high(row));
  return (target, start, length) => {
    const halves = halvesOf(target);
    for (let row = 0; row < length; row++) {
      halves[2 * row] = low(start + row);
      halves[2 * row + 1] = high(start + row);
    }
  };
}

/** Long division in two steps, which rounds down. */
function nanosToMicros(source: Int32Array): Fill {
  return (target, start, length) => {
    const halves = halvesOf(target);
    for (let row = 0; row < length; row++) {
      const high = source[2 * (start + row) + 1];
      const quotient = Math.floor(high / 1000);
      halves[2 * row] = Math.floor(
        ((high - quotient * 1000) * HALF + (source[2 * (start + row)] >>> 0)) / 1000,
      );
      halves[2 * row + 1] = quotient;
    }
  };
}

function millisToDays(type: DataType, data: Data): Fill {
  const source = halvesOf(data.values);
  checkRange(type, data, (row) => !Number.isSafeInteger(numberAt(source, row)));
  return (target, start, length) => {
    for (let row = 0; row < length; row++) target[row] = numberAt(source, start + row) / MILLIS_PER_DAY;
  };
}

function dayTimeToMicros(type: DataType, data: Data): Fill {
  const source = halvesOf(data.values);
  const millis = (row: number): number => source[2 * row] * MILLIS_PER_DAY + source[2 * row + 1];
  checkRange(type, data, (row) => !Number.isSafeInteger(millis(row)));
  return (target, start, length) => {
    const halves = halvesOf(target);
    for (let row = 0; row < length; row++) storeProduct(halves, row, millis(start + row), 1000);
  };
}

function decimalFill(type: TypeOf<"decimal">, data: Data): Fill | undefined {
  const source = halvesOf(data.values);
  if (data.typeId === Type.Int) return zeroExtension(source, 2);
  checkPrecision(type, data, source);
  const pieces = data.stride;
  const wanted = isWideDecimal(type) ? 4 : 2;
  if (pieces === wanted && source.byteOffset % 8 === 0) return undefined;
  return (target, start) => resizeIntegers(source.subarray(pieces * start), pieces, halvesOf(target), wanted);
}

/** Kernels choose their arithmetic by the precision, so a value that exceeds it would give a wrong answer. */
function checkPrecision(type: TypeOf<"decimal">, data: Data, source: Int32Array): void {
  const pieces = data.stride;
  const surelyFits = 0.999_999 * 10 ** type.precision;
  const exactly = (row: number): bigint =>
    BigInt.asIntN(
      32 * pieces,
      source
        .subarray(pieces * row, pieces * (row + 1))
        .reduceRight((high, low) => (high << 32n) | BigInt(low >>> 0), 0n),
    );
  const row = findValidRow(data, (row) => {
    let roughly = source[pieces * (row + 1) - 1];
    for (let i = pieces - 2; i >= 0; i--) roughly = roughly * HALF + (source[pieces * row + i] >>> 0);
    return Math.abs(roughly) > surelyFits && !fitsPrecision(exactly(row), type.precision);
  });
  if (row >= 0)
    throw malformed(`${formatDecimal(exactly(row), type.scale)} has too many digits for ${typeName(type)}`);
}
