import { MICROS_PER_SECOND } from "./calendar.js";

const FRACTION_DIGITS = 6;

/** Pads a month, a day or a field of the clock with a zero. */
export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

/** Spells less than a day of microseconds as `hh:mm:ss`, with as much of a fraction as it needs. */
export function formatClock(micros: bigint): string {
  const seconds = Number(micros / MICROS_PER_SECOND);
  const fraction = micros % MICROS_PER_SECOND;
  const minutes = Math.floor(seconds / 60);
  const clock = `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`;
  if (fraction === 0n) return clock;
  return `${clock}.${String(fraction).padStart(FRACTION_DIGITS, "0").replace(/0+$/, "")}`;
}

/** The microseconds since midnight, from the digits of each field. Digits past a microsecond are dropped. */
export function parseClock(hours = "0", minutes = "0", seconds = "0", fraction = ""): bigint | undefined {
  const [h, m, s] = [Number(hours), Number(minutes), Number(seconds)];
  if (h > 23 || m > 59 || s > 59) return undefined;
  const micros = Number(fraction.slice(0, FRACTION_DIGITS).padEnd(FRACTION_DIGITS, "0"));
  return BigInt(((h * 60 + m) * 60 + s) * 10 ** FRACTION_DIGITS + micros);
}
