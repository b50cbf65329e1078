// The reference evaluator: Spark's semantics a row at a time, sharing nothing with src/.
//
// Integers of every width are BigInt, a date is a BigInt of days and a timestamp a BigInt of microseconds.

export const MICROS_PER_DAY = 86_400_000_000n;

const compareOrdinary = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const compareBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
/** NaN equals itself and is above every number; the zeros tie. */
const compareFloats = (a, b) => Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || compareOrdinary(a, b);

/** Types of one family can meet in an operator. Within a family they are listed from narrow to wide. */
export const TYPES = {
  boolean: { family: "boolean", compare: compareOrdinary },
  tinyint: { family: "number", compare: compareOrdinary, bits: 8 },
  smallint: { family: "number", compare: compareOrdinary, bits: 16 },
  int: { family: "number", compare: compareOrdinary, bits: 32 },
  bigint: { family: "number", compare: compareOrdinary, bits: 64 },
  float: { family: "number", compare: compareFloats },
  double: { family: "number", compare: compareFloats },
  string: { family: "string", compare: compareBytes },
  date: { family: "time", compare: compareOrdinary },
  timestamp: { family: "time", compare: compareOrdinary },
};

export const TYPE_NAMES = Object.keys(TYPES);
export const familyOf = (type) => TYPES[type].family;
export const isInteger = (type) => TYPES[type].bits !== undefined;

/** The least and the greatest value of an integer type. */
export function rangeOf(type) {
  const limit = 1n << BigInt(TYPES[type].bits - 1);
  return [-limit, limit - 1n];
}

/** The type in which values of one family meet. */
export function commonType(types) {
  const widest = TYPE_NAMES.findLast((type) => types.includes(type));
  return widest === "float" && types.some(isInteger) ? "double" : widest;
}

/** Compares values, NULL among them, under a sort key. */
export function compareUnder({ descending = false, nulls = descending ? "last" : "first" }, type, a, b) {
  if (a === null || b === null)
    return (Number(b === null) - Number(a === null)) * (nulls === "first" ? 1 : -1);
  return TYPES[type].compare(a, b) * (descending ? -1 : 1);
}

/** Splits items by a list of values, with all NULLs as one, all NaNs as one and both zeros as one. */
export function groupsOf(items, valuesOf) {
  const groups = new Map();
  for (const item of items) {
    const key = JSON.stringify(valuesOf(item).map((value) => (value === null ? null : String(value))));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

/** A result that depends on the order of rounding: any number within `slack` of `value` is right. */
export class Rounded {
  constructor(
    readonly value: number,
    readonly slack: number,
  ) {}
}
