import { DataType as ArrowType, DateUnit, IntervalUnit, Precision, TimeUnit } from "apache-arrow";
import { malformed } from "./arrow-data.js";

/** Arrow sets no bound, but a value is shown with this many zeros. */
const MOST_SCALE = 1000;

/** Refuses a type whose own units or widths the format does not have. apache-arrow takes any that a file gives. */
export function checkArrowType(type: ArrowType): void {
  if (!isKnown(type)) throw malformed(`there is no such type as ${String(type)}`);
}

function isKnown(type: ArrowType): boolean {
  if (ArrowType.isDecimal(type))
    return [32, 64, 128, 256].includes(type.bitWidth) && Math.abs(type.scale) <= MOST_SCALE;
  if (ArrowType.isInt(type)) return [8, 16, 32, 64].includes(type.bitWidth);
  if (ArrowType.isFloat(type)) return type.precision in Precision;
  if (ArrowType.isDate(type)) return type.unit in DateUnit;
  if (ArrowType.isTime(type)) return type.unit in TimeUnit && [32, 64].includes(type.bitWidth);
  if (ArrowType.isTimestamp(type) || ArrowType.isDuration(type)) return type.unit in TimeUnit;
  if (ArrowType.isInterval(type)) return type.unit in IntervalUnit;
  if (ArrowType.isFixedSizeBinary(type)) return type.byteWidth >= 0;
  if (ArrowType.isDictionary(type)) return isKnown(type.indices);
  return !ArrowType.isFixedSizeList(type) || type.listSize >= 0;
}
