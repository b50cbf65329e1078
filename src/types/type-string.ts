import {
  arrayType,
  type DataType,
  decimalType,
  mapType,
  MAX_PRECISION,
  type Member,
  nullable,
  simple,
  SIMPLE_KINDS,
  structType,
} from "./data-type.js";
import { describeValue, quote, SheafError } from "./errors.js";
import { suggest } from "./suggestions.js";

/** How deeply arrays, structs and maps may nest. */
export const MAX_TYPE_DEPTH = 100;

/** Spells a type as a schema does, such as `array<int?>?`. */
export function formatType(type: DataType): string {
  return typeName(type) + (type.nullable ? "?" : "");
}

/** Spells a type without its own `?`, for messages. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "array":
      return `array<${formatType(type.element)}>`;
    case "map":
      return `map<${formatType(type.key)},${formatType(type.value)}>`;
    case "struct":
      return `struct<${type.members.map(({ name, type }) => `${quoteName(name)}:${formatType(type)}`).join(",")}>`;
    case "opaque":
      return `opaque<${type.arrowName}>`;
    default:
      return type.kind;
  }
}

/** The form in which SQL compares names. */
export function foldCase(name: string): string {
  return name.toLowerCase();
}

/** Puts a name in back-quotes unless it is a plain word. */
export function quoteName(name: string): string {
  return /^\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** Reads a type as a schema spells it. */
export function parseType(text: unknown): DataType {
  if (typeof text !== "string") {
    throw new SheafError(
      "UNSUPPORTED_DATATYPE",
      `A type is a string such as "int?", not ${describeValue(text)}.`,
    );
  }
  return new TypeReader(text).readAll();
}

const TYPE_NAMES = [...SIMPLE_KINDS, "decimal", "array", "struct", "map"];

class TypeReader {
  private position = 0;

  constructor(private readonly text: string) {}

  readAll(): DataType {
    const type = this.readType(0);
    this.expect(/$/y, "the end");
    return type;
  }

  private readType(depth: number): DataType {
    if (depth > MAX_TYPE_DEPTH) this.fail(`Types nest at most ${MAX_TYPE_DEPTH} deep.`);
    return nullable(this.readShape(depth + 1), this.match(/\?/y) !== undefined);
  }

  private readShape(depth: number): DataType {
    const name = this.expect(/interval \w+ to \w+|\w+/y, "a type's name");
    const kind = SIMPLE_KINDS.find((candidate) => candidate === name);
    if (kind) return simple(kind);
    if (name === "decimal") return this.readDecimal();
    if (name === "opaque") return { kind: name, arrowName: this.readOpaqueName(), nullable: false };
    if (!TYPE_NAMES.includes(name))
      this.fail(`No type is named ${quote(name)}. ${suggest(name, TYPE_NAMES)}`);
    this.expect(/</y, "'<'");
    const type =
      name === "array"
        ? arrayType(this.readType(depth))
        : name === "map"
          ? this.readMap(depth)
          : this.readStruct(depth);
    this.expect(/>/y, "'>'");
    return type;
  }

  private readDecimal(): DataType {
    const digits = this.expect(/\(\s*\d+\s*,\s*\d+\s*\)/y, "(precision,scale)");
    const [precision, scale] = digits.slice(1, -1).split(",").map(Number);
    if (precision < 1 || precision > MAX_PRECISION || scale > precision) {
      this.fail(`The precision is from 1 to ${MAX_PRECISION}, and the scale at most the precision.`);
    }
    return decimalType(precision, scale);
  }

  private readOpaqueName(): string {
    return this.expect(/<[^<>]*>/y, "an Arrow type's name in <>").slice(1, -1);
  }

  private readMap(depth: number): DataType {
    const key = this.readType(depth);
    if (key.nullable) this.fail("A map's keys cannot be NULL: drop the '?'.");
    this.expect(/,/y, "','");
    return mapType(key, this.readType(depth));
  }

  private readStruct(depth: number): DataType {
    const members = new Map<string, Member>();
    while (this.match(/(?=>)/y) === undefined) {
      if (members.size > 0) this.expect(/,/y, "',' or '>'");
      const spelt = this.expect(/\w+|`(?:[^`]|``)*`/y, "a member's name");
      const name = spelt.startsWith("`") ? spelt.slice(1, -1).replaceAll("``", "`") : spelt;
      if (members.has(name)) this.fail(`Two members are named ${quote(name)}.`);
      this.expect(/:/y, "':'");
      members.set(name, { name, type: this.readType(depth) });
    }
    return structType([...members.values()]);
  }

  private match(token: RegExp): string | undefined {
    while (this.text[this.position] === " ") this.position++;
    token.lastIndex = this.position;
    const found = token.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  private expect(token: RegExp, what: string): string {
    return this.match(token) ?? this.fail(`Expected ${what} at character ${this.position + 1}.`);
  }

  private fail(reason: string): never {
    throw new SheafError("UNSUPPORTED_DATATYPE", `Cannot read the type ${quote(this.text)}. ${reason}`);
  }
}
