// Types are told by their shape, because a worker starts three times as fast if it loads nothing of apache-arrow.
import type { Decimal, Dictionary, Time } from "apache-arrow";
import { formatDecimal, powerOfTen } from "../types/decimal.js";
import type { OpaqueChunk } from "./chunk.js";

/** The text of one row. */
export function opaqueText({ vector }: OpaqueChunk, row: number): string | null {
  const value: unknown = vector?.get(row);
  if (value === null || value === undefined) return null;
  const { dictionary = vector!.type } = vector!.type as Partial<Dictionary>;
  const { unit, bitWidth, scale } = dictionary as Partial<
    Pick<Time, "unit" | "bitWidth"> & Pick<Decimal, "scale">
  >;
  if (unit !== undefined && bitWidth !== undefined) return timeText(Number(value), 3 * unit);
  if (scale === undefined) return String(value);
  return formatDecimal(BigInt(String(value)) * powerOfTen(Math.max(0, -scale)), Math.max(0, scale));
}

function timeText(ticks: number, places: number): string {
  const seconds = Math.floor(ticks / 10 ** places);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  const fraction = `.${String(ticks % 10 ** places).padStart(places, "0")}`.replace(/\.?0+$/, "");
  return clock.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":") + fraction;
}
