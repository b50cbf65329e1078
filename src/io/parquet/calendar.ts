// Spark 2, and Spark's legacy mode, count old dates in the Julian calendar. Read as Gregorian they would be days off.
import type { Workspace } from "../../kernels/memory/workspace.js";
import type { Vector } from "../../kernels/vectors/vector.js";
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

/** The first value of a type that both calendars read alike, if they can differ. */
export function firstSureTime({ kind }: DataType): number | bigint | undefined {
  return kind === "date" ? FIRST_SURE_DAY : kind === "timestamp" ? FIRST_SURE_MICROS : undefined;
}

/** Refuses the values of such a file that the two calendars read differently. */
export function refuseOldTimes(workspace: Workspace, { type, length, values, validity }: Vector): void {
  const [{ kind }, first] = [type, firstSureTime(type)];
  if (first === undefined) return;
  const times = workspace.view<Int32Array | BigInt64Array>(
    kind === "date" ? Int32Array : BigInt64Array,
    values,
    length,
  );
  for (let row = 0; row < length; row++) {
    if (times[row] >= first || (validity && !workspace.bytes[validity + row])) continue;
    throw new SheafError(
      "INCONSISTENT_BEHAVIOR_CROSS_VERSION",
      `It has a ${kind} before ${kind === "date" ? "1582-10-15" : "1900"} in the Julian calendar of Spark 2. Write the file again with a newer Spark.`,
    );
  }
}
