/** The types that take no parameters. Each kind is also the type's name in a schema. */
export const SIMPLE_KINDS = [
  "void",
  "boolean",
  "tinyint",
  "smallint",
  "int",
  "bigint",
  "float",
  "double",
  "string",
  "binary",
  "date",
  "timestamp",
  "timestamp_ntz",
  "interval year to month",
  "interval day to second",
] as const;

/** The name of a type that takes no parameters. `void` is the type of a bare NULL. */
export type SimpleKind = (typeof SIMPLE_KINDS)[number];

/** A named, typed slot: a struct's member or a table's column. */
export interface Member {
  readonly name: string;
  readonly type: DataType;
}

/**
 * Where values came from, when their type alone would mislead. It is no part of a type's name, and a cast drops it.
 *
 * - `Date`: a `timestamp` inferred from JavaScript `Date`s, which also stand for dates and for wall clocks.
 * - `midnight Date`: the same, where every one is midnight in UTC.
 * - `date difference`: an interval that Spark counts in days.
 */
export type Origin = "Date" | "midnight Date" | "date difference";

/** A SQL type and whether it allows NULL. `opaque` is an Arrow type that is carried but never computed on. */
export type DataType = { readonly nullable: boolean; readonly origin?: Origin } & (
  | { readonly kind: SimpleKind }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly kind: "array"; readonly element: DataType }
  | { readonly kind: "struct"; readonly members: readonly Member[] }
  | { readonly kind: "map"; readonly key: DataType; readonly value: DataType }
  | { readonly kind: "opaque"; readonly arrowName: string }
);

/** The tag of a `DataType`. */
export type Kind = DataType["kind"];

/** The `DataType` with one tag, for the kinds that take parameters. */
export type TypeOf<K extends Kind> = Extract<DataType, { kind: K }>;

/** The most digits that a decimal holds. */
export const MAX_PRECISION = 38;

/** A type without parameters that does not allow NULL. */
export function simple(kind: SimpleKind): DataType {
  return Object.freeze({ kind, nullable: kind === "void" });
}

export const VOID = simple("void");
export const BOOLEAN = simple("boolean");
export const TINYINT = simple("tinyint");
export const SMALLINT = simple("smallint");
export const INT = simple("int");
export const BIGINT = simple("bigint");
export const FLOAT = simple("float");
export const DOUBLE = simple("double");
export const STRING = simple("string");
export const BINARY = simple("binary");
export const DATE = simple("date");
export const TIMESTAMP = simple("timestamp");
export const TIMESTAMP_NTZ = simple("timestamp_ntz");
export const YEAR_MONTH = simple("interval year to month");
export const DAY_TIME = simple("interval day to second");

/** `decimal(precision, scale)`. */
export function decimalType(precision: number, scale: number): TypeOf<"decimal"> {
  return Object.freeze({ kind: "decimal", precision, scale, nullable: false });
}

/** `array<element>`. */
export function arrayType(element: DataType): TypeOf<"array"> {
  return Object.freeze({ kind: "array", element, nullable: false });
}

/** `struct<name:type, ...>`. */
export function structType(members: readonly Member[]): TypeOf<"struct"> {
  return Object.freeze({ kind: "struct", members, nullable: false });
}

/** `map<key, value>`. */
export function mapType(key: DataType, value: DataType): TypeOf<"map"> {
  return Object.freeze({ kind: "map", key, value, nullable: false });
}

/** The same type, allowing NULL or not. */
export function nullable<T extends DataType>(type: T, allowed: boolean = true): T {
  return type.nullable === allowed || type.kind === "void"
    ? type
    : (Object.freeze({ ...type, nullable: allowed }) as DataType as T);
}

/** The type of the items in an array, or of the key and value pairs in a map. */
export function itemType(type: TypeOf<"array" | "map">): DataType {
  if (type.kind === "array") return type.element;
  return structType([
    { name: "key", type: type.key },
    { name: "value", type: type.value },
  ]);
}

/** The types directly inside a nested type. */
export function innerTypes(type: DataType): readonly DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.members.map((member) => member.type) : [];
}

/** A nested type of the same shape around other inner types. */
export function withInnerTypes(type: DataType, inner: readonly DataType[]): DataType {
  if (type.kind === "array") return { ...type, element: inner[0] };
  if (type.kind === "map") return { ...type, key: inner[0], value: inner[1] };
  if (type.kind !== "struct") return type;
  return { ...type, members: type.members.map(({ name }, i) => ({ name, type: inner[i] })) };
}

/** The same type with another origin, or with none. */
export function withOrigin(type: DataType, origin: Origin | undefined): DataType {
  if (type.origin === origin) return type;
  const changed = { ...type, origin };
  if (!origin) delete changed.origin;
  return Object.freeze(changed);
}

/** The same type with no origin at any depth. */
export function withoutOrigins(type: DataType): DataType {
  if (!containsType(type, ({ origin }) => origin !== undefined)) return type;
  return withInnerTypes(withOrigin(type, undefined), innerTypes(type).map(withoutOrigins));
}

/** Whether the type, or any type inside it, passes the test. */
export function containsType(type: DataType, test: (type: DataType) => boolean): boolean {
  return test(type) || innerTypes(type).some((inner) => containsType(inner, test));
}

/** Whether two types hold the same values, NULL and the names of members aside. */
export function sameType(a: DataType, b: DataType): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === "decimal" && b.kind === "decimal") return a.precision === b.precision && a.scale === b.scale;
  if (a.kind === "opaque" && b.kind === "opaque") return a.arrowName === b.arrowName;
  const [left, right] = [innerTypes(a), innerTypes(b)];
  return left.length === right.length && left.every((inner, i) => sameType(inner, right[i]));
}

/** The width of each integer type. */
export const INTEGER_BITS: Readonly<Partial<Record<Kind, number>>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
};

/** `tinyint`, `smallint`, `int` or `bigint`. */
export function isIntegral({ kind }: DataType): boolean {
  return INTEGER_BITS[kind] !== undefined;
}

/** `float` or `double`. */
export function isFloating({ kind }: DataType): boolean {
  return kind === "float" || kind === "double";
}

/** An integer, a floating-point number or a decimal. */
export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || type.kind === "decimal";
}

/** A date or either timestamp. */
export function isDatetime({ kind }: DataType): boolean {
  return kind === "date" || kind === "timestamp" || kind === "timestamp_ntz";
}

/** Either interval. */
export function isInterval({ kind }: DataType): boolean {
  return kind === "interval year to month" || kind === "interval day to second";
}

/** An array, a struct or a map. */
export function isNested({ kind }: DataType): boolean {
  return kind === "array" || kind === "struct" || kind === "map";
}

/** Whether values of the type can be compared and sorted. */
export function isOrderable(type: DataType): boolean {
  return !containsType(type, ({ kind }) => kind === "map" || kind === "opaque");
}

/** Whether a type is, or holds, one that no kernel knows. */
export function hasOpaque(type: DataType): boolean {
  return containsType(type, ({ kind }) => kind === "opaque");
}
