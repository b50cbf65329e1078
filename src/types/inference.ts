import type { Decimal } from "decimal.js";
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  type DataType,
  DAY_TIME,
  decimalType,
  DOUBLE,
  FLOAT,
  INT,
  mapType,
  MAX_PRECISION,
  nullable,
  SMALLINT,
  STRING,
  structType,
  TIMESTAMP,
  TINYINT,
  VOID,
  withOrigin,
  YEAR_MONTH,
} from "./data-type.js";
import { describeValue, quote, SheafError } from "./errors.js";
import { builtInClass, HIDDEN_STATE, hidesItsState, type JsKind, jsKindOf } from "./js-kinds.js";
import { MILLIS_PER_DAY } from "./js-reader.js";
import { MAX_TYPE_DEPTH } from "./type-string.js";

const TYPE_OF_KIND: Partial<Record<JsKind, DataType>> = {
  boolean: BOOLEAN,
  number: DOUBLE,
  bigint: BIGINT,
  string: STRING,
  Uint8Array: BINARY,
  YearMonthInterval: YEAR_MONTH,
  DayTimeInterval: DAY_TIME,
};

const ELEMENT_TYPES: ReadonlyMap<string, DataType> = new Map([
  ["Int8Array", TINYINT],
  ["Uint8Array", SMALLINT],
  ["Uint8ClampedArray", SMALLINT],
  ["Int16Array", SMALLINT],
  ["Uint16Array", INT],
  ["Int32Array", INT],
  ["Uint32Array", BIGINT],
  ["BigInt64Array", BIGINT],
  ["BigUint64Array", BIGINT],
  ["Float16Array", FLOAT],
  ["Float32Array", FLOAT],
  ["Float64Array", DOUBLE],
]);

/** The type of a typed array's elements, or undefined for any other object. Unsigned ones widen. */
export function elementType(values: object): DataType | undefined {
  return ArrayBuffer.isView(values) ? ELEMENT_TYPES.get(builtInClass(values)) : undefined;
}

/** The type that holds all the values. `where` names their place in a message, such as `column 'id'`. */
export function inferType(values: readonly unknown[], where: string): DataType {
  const slot = new Slot(where, []);
  for (let row = 0; row < values.length; row++) slot.observe(values[row], row);
  return slot.type();
}

/** What has been seen in one position: a column, or the items or a member of its values. */
class Slot {
  private kind: JsKind = "null";
  private first: { readonly value: unknown; readonly row: number } | undefined;
  private sawNull = false;
  private sawTimeOfDay = false;
  private present = 0;
  private wholeDigits = 0;
  private scale = 0;
  /** The element type while every array has been a typed array of it, and null once one has not. */
  private element: DataType | null | undefined;
  private items: Slot | undefined;
  private keys: Slot | undefined;
  private readonly members = new Map<string, Slot>();

  /** `ancestors` is the stack of the values being walked, shared by all the slots of a column. */
  constructor(
    private readonly where: string,
    private readonly ancestors: unknown[],
  ) {}

  observe(value: unknown, row: number): void {
    const kind = jsKindOf(value);
    if (kind === "null") {
      this.sawNull = true;
      return;
    }
    if (kind !== this.kind) this.adopt(kind, value, row);
    this.present++;
    if (kind === "Decimal") this.observeDecimal(value as Decimal, row);
    else if (kind === "Date") this.sawTimeOfDay ||= (value as Date).getTime() % MILLIS_PER_DAY !== 0;
    else if (kind === "array" || kind === "Map" || kind === "object")
      this.observeNested(value as object, row);
  }

  type(): DataType {
    return nullable(this.shape(), this.sawNull);
  }

  private adopt(kind: JsKind, value: unknown, row: number): void {
    if (kind === "other") this.fail(row, `no type holds ${describeValue(value)}. Convert it first`);
    if (this.first) {
      throw new SheafError(
        "CANNOT_MERGE_TYPE",
        `Cannot infer one type for ${this.where}: row ${this.first.row} has ${describeValue(this.first.value)} ` +
          `and row ${row} has ${describeValue(value)}. Make the values alike, or declare a type that takes both.`,
      );
    }
    this.kind = kind;
    this.first = { value, row };
  }

  private observeDecimal(value: Decimal, row: number): void {
    if (!value.isFinite())
      this.fail(row, `a decimal cannot be ${value.toString()}. Give null, or use numbers`);
    this.scale = Math.max(this.scale, value.decimalPlaces());
    if (!value.isZero()) this.wholeDigits = Math.max(this.wholeDigits, value.e + 1);
    if (this.wholeDigits + this.scale > MAX_PRECISION) {
      const reason = `with ${quote(value.toString())} the values need more than ${MAX_PRECISION} digits. Round them`;
      this.fail(row, reason, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION");
    }
  }

  private observeNested(value: object, row: number): void {
    const { ancestors } = this;
    if (ancestors.includes(value)) this.fail(row, "a value contains itself. Break the cycle");
    if (ancestors.push(value) > MAX_TYPE_DEPTH) {
      this.fail(row, `values nest at most ${MAX_TYPE_DEPTH} deep. Flatten them`);
    }
    if (this.kind === "array") this.observeArray(value as ArrayLike<unknown>, row);
    else if (this.kind === "Map") this.observeMap(value as Map<unknown, unknown>, row);
    else this.observeRecord(value as Record<string, unknown>, row);
    ancestors.pop();
  }

  private observeArray(array: ArrayLike<unknown>, row: number): void {
    const element = elementType(array) ?? null;
    if (this.element === undefined) this.element = element;
    else if (this.element !== element && (element || array.length > 0)) this.element = null;
    this.items ??= this.inner("an item");
    for (let i = 0; i < array.length; i++) this.items.observe(array[i], row);
  }

  private observeMap(map: Map<unknown, unknown>, row: number): void {
    this.keys ??= this.inner("a key");
    this.items ??= this.inner("a value");
    for (const [key, value] of map) {
      if (key === null || key === undefined)
        this.fail(row, "a map's key cannot be NULL. Remove it", "NULL_MAP_KEY");
      this.keys.observe(key, row);
      this.items.observe(value, row);
    }
  }

  private observeRecord(record: Record<string, unknown>, row: number): void {
    const names = Object.keys(record);
    if (names.length === 0 && hidesItsState(record))
      this.fail(row, `no type holds ${describeValue(record)}, since ${HIDDEN_STATE}`);
    for (const name of names) {
      let member = this.members.get(name);
      if (!member) this.members.set(name, (member = this.inner(`member ${quote(name)}`)));
      member.observe(record[name], row);
    }
  }

  private inner(what: string): Slot {
    return new Slot(`${what} of ${this.where}`, this.ancestors);
  }

  private shape(): DataType {
    switch (this.kind) {
      case "Decimal":
        return decimalType(Math.max(1, this.wholeDigits + this.scale), this.scale);
      case "Date":
        return withOrigin(TIMESTAMP, this.sawTimeOfDay ? "Date" : "midnight Date");
      case "array":
        return arrayType(this.element ?? this.items?.type() ?? VOID);
      case "Map":
        // A key cannot be `void`, which is always NULL.
        return mapType(this.keys?.first ? this.keys.type() : STRING, this.items?.type() ?? VOID);
      case "object":
        return structType(
          Array.from(this.members, ([name, member]) => ({
            name,
            type: nullable(member.shape(), member.present < this.present),
          })),
        );
      default:
        return TYPE_OF_KIND[this.kind] ?? VOID;
    }
  }

  private fail(row: number, reason: string, code = "CANNOT_INFER_TYPE_FOR_FIELD"): never {
    throw new SheafError(code, `Cannot infer a type for ${this.where} at row ${row}: ${reason}.`);
  }
}
