import {
  arrayType,
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  INT,
  mapType,
  MAX_PRECISION,
  nullable,
  STRING,
  structType,
  TIMESTAMP,
} from "../../types/data-type.js";
import { fitsBits } from "../../types/scalar.js";
import type { DateOrder, RespeltDate } from "../csv/spelt-dates.js";
import { isKeptByDouble } from "../csv/spelt-numbers.js";
import { type Cursor, NON_FINITE } from "./cursor.js";
import { isRealDate, plainDate } from "./dates.js";

/** Objects with more different keys than this are maps: as structs they would be almost all NULL. */
const MAX_MEMBERS = 500;
/** A double keeps any number of this many digits. */
const DOUBLE_DIGITS = 15;
/** Spark's default, as for CSV. */
const USUAL_SCALE = 18;

/** The kinds of value that have been seen, a bit each. */
const Seen = {
  Null: 1 << 0,
  Boolean: 1 << 1,
  Int: 1 << 2,
  Bigint: 1 << 3,
  LongInteger: 1 << 4,
  Fraction: 1 << 5,
  /** Beside another: a number that a double would change. */
  Precise: 1 << 6,
  /** A string such as "NaN". */
  NonFinite: 1 << 7,
  Date: 1 << 8,
  Timestamp: 1 << 9,
  Text: 1 << 10,
  Array: 1 << 11,
  Object: 1 << 12,
  /** Beside a date: it reads only with the day first, only with the month first, or differently in each order. */
  DayFirst: 1 << 13,
  MonthFirst: 1 << 14,
  EitherFirst: 1 << 15,
} as const;
const INTEGERS = Seen.Int | Seen.Bigint | Seen.LongInteger;
const NUMBERS = INTEGERS | Seen.Fraction;

/** All that has been found at one place in the rows. Seeing a value twice changes nothing. */
export class Shape {
  /** The keys of objects, in order of appearance. */
  readonly members = new Map<string, Shape>();
  private seen = 0;
  private wholeDigits = 0;
  private places = 0;
  private items: Shape | undefined;
  /** Takes the place of `members` once the objects count as maps. */
  private values: Shape | undefined;
  /** The members that every object has had. Undefined until one has ended. */
  private constant: Shape[] | undefined;
  private objects = 0;
  /** The last of its parent's objects that had this member. */
  private lastObject = 0;

  /** `depth` is 0 for the rows themselves. */
  constructor(private readonly depth: number = 0) {}

  /** Whether there has been nothing but NULL. */
  get isVacant(): boolean {
    return this.seen <= Seen.Null;
  }

  /** The order of day and month that the dates here and inside prove, if they agree. */
  get provenOrder(): DateOrder | undefined {
    const proofs = this.seenWithin() & (Seen.DayFirst | Seen.MonthFirst);
    return proofs === Seen.DayFirst ? "dmy" : proofs === Seen.MonthFirst ? "mdy" : undefined;
  }

  /** Takes note of the value at the cursor. */
  add(cursor: Cursor): void {
    switch (cursor.token()) {
      case "null":
        cursor.null();
        this.seen |= Seen.Null;
        return;
      case "boolean":
        cursor.boolean();
        this.seen |= Seen.Boolean;
        return;
      case "number":
        return this.addNumber(cursor);
      case "string": {
        const text = cursor.string();
        if (!(this.seen & Seen.Text)) this.seen |= kindOfText(text);
        return;
      }
      case "array":
        cursor.checkDepth(this.depth);
        this.seen |= Seen.Array;
        this.items ??= new Shape(this.depth + 1);
        for (let isFirst = true; cursor.nextItem(isFirst); isFirst = false) this.items.add(cursor);
        return;
      case "object":
        return this.addObject(cursor);
    }
  }

  /** The first type that holds every value unchanged. Values of different kinds are text. */
  type(order: DateOrder | undefined): DataType {
    return nullable(this.presentType(order), (this.seen & Seen.Null) !== 0);
  }

  private seenWithin(): number {
    const inner = [this.items, this.values, ...this.members.values()];
    return inner.reduce(
      (seen, shape) => seen | (shape?.seenWithin() ?? 0),
      this.seen & Seen.Text ? 0 : this.seen,
    );
  }

  private presentType(order: DateOrder | undefined): DataType {
    const seen = this.seen & ~Seen.Null;
    const only = (kinds: number): boolean => seen !== 0 && (seen & ~kinds) === 0;
    if (only(Seen.Boolean)) return BOOLEAN;
    const settled = order ? Seen.EitherFirst | (order === "dmy" ? Seen.DayFirst : Seen.MonthFirst) : 0;
    if (only(Seen.Date | Seen.Timestamp | settled)) return seen & Seen.Timestamp ? TIMESTAMP : DATE;
    if (only(Seen.Array)) return arrayType((this.items as Shape).type(order));
    if (only(Seen.Object)) {
      if (this.members.size === 0) return mapType(STRING, this.values?.type(order) ?? STRING);
      return structType(Array.from(this.members, ([name, member]) => ({ name, type: member.type(order) })));
    }
    if (only(Seen.Int | Seen.Bigint | Seen.Precise)) return seen & Seen.Bigint ? BIGINT : INT;
    const fits = (scale: number): boolean =>
      this.places <= scale && this.wholeDigits <= MAX_PRECISION - scale;
    if (only(INTEGERS | Seen.Precise) && fits(0)) return decimalType(MAX_PRECISION, 0);
    if (seen & NUMBERS && only(NUMBERS | Seen.NonFinite)) return DOUBLE;
    const scale = [USUAL_SCALE, this.places].find((each) => each <= MAX_PRECISION && fits(each));
    return only(NUMBERS | Seen.Precise) && scale !== undefined ? decimalType(MAX_PRECISION, scale) : STRING;
  }

  private addNumber(cursor: Cursor): void {
    const text = cursor.number();
    const { wholeDigits, places, isInteger } = cursor;
    if (wholeDigits > this.wholeDigits) this.wholeDigits = wholeDigits;
    if (places > this.places) this.places = places;
    this.seen |= isInteger ? kindOfInteger(text, wholeDigits) : Seen.Fraction;
    const isShort = Math.max(0, wholeDigits) + Math.max(0, places) <= DOUBLE_DIGITS;
    if (!isShort && !(this.seen & Seen.Precise) && !isKeptByDouble(text, Number(text)))
      this.seen |= Seen.Precise;
  }

  private addObject(cursor: Cursor): void {
    cursor.checkDepth(this.depth);
    this.seen |= Seen.Object;
    const object = ++this.objects;
    for (let key = cursor.nextKey(true); key !== undefined; key = cursor.nextKey(false)) {
      const member = this.values ?? this.members.get(key) ?? this.newMember(key);
      member.lastObject = object;
      member.add(cursor);
    }
    const constant = (this.constant ??= [...this.members.values()]);
    for (let i = constant.length - 1; i >= 0; i--) {
      if (constant[i].lastObject !== object) constant.splice(i, 1)[0].seen |= Seen.Null;
    }
  }

  private newMember(key: string): Shape {
    if (this.depth > 0 && this.members.size >= MAX_MEMBERS) return this.becomeMap();
    const member = new Shape(this.depth + 1);
    if (this.constant) member.seen = Seen.Null;
    // A slice would keep all the text around it alive.
    this.members.set(structuredClone(key), member);
    return member;
  }

  private becomeMap(): Shape {
    const values = (this.values ??= new Shape(this.depth + 1));
    values.seen |= Seen.Null;
    for (const member of this.members.values()) values.absorb(member);
    this.members.clear();
    this.constant = [];
    return values;
  }

  /** Adds what was found at another place. Which members every object had is forgotten. */
  private absorb(other: Shape): void {
    this.seen |= other.seen;
    this.wholeDigits = Math.max(this.wholeDigits, other.wholeDigits);
    this.places = Math.max(this.places, other.places);
    this.constant = [];
    if (other.items) (this.items ??= new Shape(this.depth + 1)).absorb(other.items);
    if (other.values) this.becomeMap().absorb(other.values);
    for (const [key, member] of other.members)
      (this.values ?? this.members.get(key) ?? this.newMember(key)).absorb(member);
  }
}

function kindOfInteger(text: string, digits: number): number {
  if (digits < 10 || (digits === 10 && (Number(text) | 0) === Number(text))) return Seen.Int;
  return digits < 19 || (digits === 19 && fitsBits(BigInt(text), 64)) ? Seen.Bigint : Seen.LongInteger;
}

function kindOfText(text: string): number {
  const kindOf = ({ hasTime }: RespeltDate): number => (hasTime ? Seen.Timestamp : Seen.Date);
  const dayFirst = plainDate(text, "dmy");
  if (!dayFirst) return NON_FINITE.includes(text) ? Seen.NonFinite : Seen.Text;
  if (!dayFirst.clue) return isRealDate(dayFirst) ? kindOf(dayFirst) : Seen.Text;
  const readsMonthFirst = isRealDate(plainDate(text, "mdy"));
  const kind = kindOf(dayFirst);
  if (isRealDate(dayFirst)) return kind | (readsMonthFirst ? Seen.EitherFirst : Seen.DayFirst);
  return readsMonthFirst ? kind | Seen.MonthFirst : Seen.Text;
}
