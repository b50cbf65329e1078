// Spark 2, and Spark's legacy mode, count old dates in the Julian calendar. Read as Gregorian they would be days off.
import { isValid } from "../../arrow/bitmap.js";
import type { Chunk, FixedChunk } from "../../arrow/chunk.js";
import type { DataType } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Footer } from "./thrift.js";

/** As in Spark: the first day, and the first instant, on which the calendars agree in every zone. */
const [FIRST_SURE_DAY, FIRST_SURE_MICROS] = [-141_427, -2_208_988_800_000_000n];

/** Whether a file says that its writer used the Julian calendar. */
export function isJulian({ properties = [] }: Footer): boolean {
  return properties.some(
    ({ key, value = "" }) =>
      /^org\.apache\.spark\.legacy(DateTime|INT96)$/.test(key) ||
      (key === "org.apache.spark.version" && /^[12]\./.test(value)),
  );
}

/** Refuses the values of such a file that the two calendars read differently. */
export function refuseOldTimes({ kind }: DataType, chunks: readonly Chunk[]): void {
  if (kind !== "date" && kind !== "timestamp") return;
  const first = kind === "date" ? FIRST_SURE_DAY : FIRST_SURE_MICROS;
  for (const { values, validity, length } of chunks as readonly FixedChunk[]) {
    for (let row = 0; row < length; row++) {
      if (values[row] >= first || !isValid(validity, row)) continue;
      throw new SheafError(
        "INCONSISTENT_BEHAVIOR_CROSS_VERSION",
        `It has a ${kind} before ${kind === "date" ? "1582-10-15" : "1900"} in the Julian calendar of Spark 2. Write the file again with a newer Spark.`,
      );
    }
  }
}
