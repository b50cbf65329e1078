// Types are told by their ids, because a worker starts three times as fast if it loads nothing of apache-arrow.
import type { Data, Decimal, FixedSizeList, Time, Timestamp, Union, Vector } from "apache-arrow";
import { DATE, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { formatDecimal, powerOfTen } from "../../types/decimal.js";
import { MILLIS_PER_DAY } from "../../types/js-reader.js";
import { floorDivide } from "../../types/scalar.js";
import { scalarFormatter } from "../../types/text/format.js";
import { MICROS_PER_SECOND } from "../../types/time/calendar.js";
import type { OpaqueChunk } from "../layout/chunk.js";

/** The ids of the Arrow format's types. Dictionary is apache-arrow's own. */
const Id = {
  Dictionary: -1,
  Null: 1,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  Interval: 11,
  List: 12,
  Struct: 13,
  Union: 14,
  FixedSizeList: 16,
  Map: 17,
  Duration: 18,
  LargeList: 21,
} as const;

const DURATION_UNITS = ["s", "ms", "us", "ns"];

/** The text of one row, with every digit that it has. */
export function opaqueText({ vector }: OpaqueChunk, row: number): string | null {
  return vector ? new Speller(vector.constructor as typeof Vector).row(vector, row, false) : null;
}

/** Reads buffers itself, since apache-arrow's own values lose digits: of wide decimals, and of fine times. */
class Speller {
  constructor(private readonly VectorClass: typeof Vector) {}

  row(vector: Vector, row: number, isNested: boolean): string | null {
    let place = row;
    for (const data of vector.data) {
      if (place < data.length) return this.value(data, place, isNested);
      place -= data.length;
    }
    return null;
  }

  private value(data: Data, row: number, isNested: boolean): string | null {
    const { type, children } = data;
    const id: number = type.typeId;
    if (id === Id.Union) {
      const child = children[(type as Union).typeIdToChildIndex[data.typeIds[row]]];
      const isDense = (type as Union).mode === 1;
      return this.value(child, isDense ? data.valueOffsets[row] : row, isNested);
    }
    if (id === Id.Null || !data.getValid(row)) return null;
    switch (id) {
      case Id.Dictionary:
        return this.row(data.dictionary!, Number(data.values[row]), isNested);
      case Id.List:
      case Id.LargeList:
      case Id.FixedSizeList:
        return `[${itemRows(data, row)
          .map((item) => this.inner(children[0], item))
          .join(", ")}]`;
      case Id.Map: {
        const pair = (item: number): string =>
          children[0].children.map((half) => this.inner(half, item)).join(": ");
        return `{${itemRows(data, row).map(pair).join(", ")}}`;
      }
      case Id.Struct: {
        const member = (child: Data, i: number): string =>
          `${JSON.stringify(type.children[i].name)}: ${this.inner(child, row)}`;
        return `{${children.map(member).join(", ")}}`;
      }
      default:
        return measureText(data, row) ?? plainText(new this.VectorClass([data]).get(row), isNested);
    }
  }

  private inner(data: Data, row: number): string {
    return this.value(data, row, true) ?? "null";
  }
}

function itemRows({ type, valueOffsets }: Data, row: number): number[] {
  const { listSize } = type as Partial<FixedSizeList>;
  const start = listSize === undefined ? Number(valueOffsets[row]) : row * listSize;
  return Array.from({ length: listSize ?? Number(valueOffsets[row + 1]) - start }, (_, i) => start + i);
}

function plainText(value: unknown, isNested: boolean): string {
  if (typeof value === "string") return isNested ? JSON.stringify(value) : value;
  if (!ArrayBuffer.isView(value)) return Object.is(value, -0) ? "-0" : String(value);
  return `0x${Array.from(value as Uint8Array, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** The text of a decimal, a date, a time or a span of time, and undefined for any other type. */
function measureText(data: Data, row: number): string | undefined {
  const { type } = data;
  const { unit, bitWidth } = type as Time;
  const word = (bytes: number): bigint => integerAt(data, row * bytes, bytes);
  switch (type.typeId as number) {
    case Id.Decimal: {
      const { scale } = type as Decimal;
      return formatDecimal(word(bitWidth / 8) * powerOfTen(Math.max(0, -scale)), Math.max(0, scale));
    }
    case Id.Date: {
      const millis = unit === 0 ? word(4) * BigInt(MILLIS_PER_DAY) : word(8);
      const days = Number(millis) / MILLIS_PER_DAY;
      return Number.isInteger(days) ? scalarFormatter(DATE, "UTC")(days) : `${timestampText(millis, 3)}Z`;
    }
    case Id.Time:
      return timeText(word(bitWidth / 8), 3 * unit);
    case Id.Timestamp:
      return timestampText(word(8), 3 * unit) + ((type as Timestamp).timezone ? "Z" : "");
    case Id.Duration:
      return `${word(8)}${DURATION_UNITS[unit]}`;
    case Id.Interval:
      return intervalText(data, row, unit);
    default:
      return undefined;
  }
}

/** A signed little-endian integer among the bytes of some values. */
function integerAt({ values }: Data, start: number, length: number): bigint {
  const { buffer, byteOffset } = values as ArrayBufferView;
  const bytes = new Uint8Array(buffer, byteOffset + start, length);
  return BigInt.asIntN(
    8 * length,
    bytes.reduceRight((high, low) => (high << 8n) | BigInt(low), 0n),
  );
}

/** Months, days, and milliseconds or nanoseconds, as Arrow's C++ library prints them: `1M2d3ns`. */
function intervalText(data: Data, row: number, unit: number): string {
  const width = 4 << unit;
  const part = (offset: number, bytes: number): bigint => integerAt(data, row * width + offset, bytes);
  if (width === 4) return `${part(0, 4)}M`;
  return width === 8 ? `${part(0, 4)}d${part(4, 4)}ms` : `${part(0, 4)}M${part(4, 4)}d${part(8, 8)}ns`;
}

/** Whole seconds, and the rest as a fraction with no trailing zeros. */
function splitSeconds(ticks: bigint, places: number): [seconds: bigint, fraction: string] {
  const seconds = floorDivide(ticks, powerOfTen(places));
  const rest = String(ticks - seconds * powerOfTen(places)).padStart(places, "0");
  return [seconds, `.${rest}`.replace(/\.?0+$/, "")];
}

function timeText(ticks: bigint, places: number): string {
  const [seconds, fraction] = splitSeconds(ticks, places);
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n];
  return clock.map((part) => String(part).padStart(2, "0")).join(":") + fraction;
}

function timestampText(ticks: bigint, places: number): string {
  const [seconds, fraction] = splitSeconds(ticks, places);
  return scalarFormatter(TIMESTAMP_NTZ, "UTC")(seconds * MICROS_PER_SECOND) + fraction;
}
