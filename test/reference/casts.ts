import { FAILED } from "./evaluation.js";
import { MICROS_PER_DAY, TYPES, familyOf, isInteger, rangeOf } from "./types.js";

/** Division that rounds down, also before 1970. */
export const floorDivide = (a, b) => (a - (((a % b) + b) % b)) / b;

/** An exact integer as a value of `type`: an error if it does not fit, or wrapped outside ANSI mode. */
export function fitInteger(value, type, evaluation, code) {
  const wrapped = BigInt.asIntN(TYPES[type].bits, value);
  return wrapped === value ? value : evaluation.fail(code, wrapped);
}

function floatingToInteger(value, type, evaluation) {
  const [least, most] = rangeOf(type);
  // Java saturates at an int or a long, and narrows from there by dropping bits.
  const [floor, ceiling] = rangeOf(type === "bigint" ? "bigint" : "int");
  const whole = Math.trunc(value) || 0;
  const saturated = whole <= floor ? floor : whole >= ceiling ? ceiling : BigInt(whole);
  // Spark checks the range in doubles, where the greatest bigint is 2^63.
  const fits = !Number.isNaN(value) && whole >= Number(least) && whole <= Number(most);
  return fits ? saturated : evaluation.fail("CAST_OVERFLOW", BigInt.asIntN(TYPES[type].bits, saturated));
}

/** Rounds once: the bits that a double would round away are folded into one that it keeps. */
function integerToFloat(value) {
  const isExact = BigInt(Number(value)) === value;
  return Math.fround(Number(isExact ? value : (value & ~0xfffn) | 0x800n));
}

function toNumber(value, from, to, evaluation) {
  if (from === "boolean") return isInteger(to) ? BigInt(value) : Number(value);
  if (to === "double") return Number(value);
  if (to === "float") return isInteger(from) ? integerToFloat(value) : Math.fround(value);
  return isInteger(from)
    ? fitInteger(value, to, evaluation, "CAST_OVERFLOW")
    : floatingToInteger(value, to, evaluation);
}

function parseInteger(text, _from, to, evaluation) {
  const trimmed = text.replace(/^[ \p{Cc}]+|[ \p{Cc}]+$/gu, "");
  // Outside ANSI mode a fraction is dropped, and needs no digits on either side of its point.
  const grammar = evaluation.ansi ? /^([+-]?)(\d+)$/ : /^([+-]?)(?=.)(\d*)(?:\.\d*)?$/;
  const [, sign, digits] = grammar.exec(trimmed) ?? [];
  if (digits === undefined) return evaluation.fail("CAST_INVALID_INPUT");
  const value = BigInt(`${sign}0${digits}`);
  return BigInt.asIntN(TYPES[to].bits, value) === value ? value : evaluation.fail("CAST_INVALID_INPUT");
}

function timeToString(value, from) {
  const micros = from === "date" ? value * MICROS_PER_DAY : value;
  const seconds = floorDivide(micros, 1_000_000n);
  const [day, time] = new Date(Number(seconds) * 1000).toISOString().slice(0, 19).split("T");
  const fraction = `.${String(micros - seconds * 1_000_000n).padStart(6, "0")}`.replace(/\.?0*$/, "");
  return from === "date" ? day : `${day} ${time}${fraction}`;
}

const named = (name) => (type) => type === name;
const inFamily = (family) => (type) => familyOf(type) === family;
const either = (a, b) => (type) => a(type) || b(type);

/** The casts that the reference knows, in UTC: from, to and how. */
const CASTS = [
  [either(inFamily("number"), named("boolean")), inFamily("number"), toNumber],
  [inFamily("number"), named("boolean"), (value) => Number(value) !== 0],
  [either(isInteger, named("boolean")), named("string"), (value) => String(value)],
  [named("string"), isInteger, parseInteger],
  [inFamily("time"), named("string"), timeToString],
  [named("date"), named("timestamp"), (days) => days * MICROS_PER_DAY],
  [named("timestamp"), named("date"), (micros) => floorDivide(micros, MICROS_PER_DAY)],
];

const findCast = (from, to) => CASTS.find(([isFrom, isTo]) => isFrom(from) && isTo(to))?.[2];

export const canCast = (from, to) => from === to || findCast(from, to) !== undefined;

export function cast(value, from, to, evaluation) {
  if (value === null || value === FAILED || from === to) return value;
  return findCast(from, to)(value, from, to, evaluation);
}
