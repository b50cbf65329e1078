import { type DataType, sameType } from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { elementType, inferType } from "../../types/inference.js";
import { jsKindOf } from "../../types/js-kinds.js";
import { scalarWriter } from "../../types/js-writer.js";
import type { Scalar } from "../../types/scalar.js";
import { validityOf } from "../layout/bitmap.js";
import {
  type Bitmap,
  type Chunk,
  codeArrayFor,
  type Column,
  fixedArrayOf,
  isWideDecimal,
} from "../layout/chunk.js";
import { halvesOf, storeProduct } from "../layout/halves.js";
import { visitRows } from "../layout/named-table.js";
import { chunkOfScalars } from "../operations/scalars.js";
import { encodeStrings } from "../layout/utf8.js";

/** Strings become a dictionary if each appears this often on average. */
const LEAST_REPEATS = 4;

/** Well under the most keys that a `Map` takes. */
const MOST_ENTRIES = 2 ** 22;

/** A copy of an array or a typed array as a column, of the declared type or else the inferred one. */
export function columnOfValues(
  name: string,
  values: ArrayLike<unknown>,
  declared: DataType | undefined,
): Column {
  const element = elementType(values);
  const type = declared ?? element ?? inferType(values as unknown[], `column ${quote(name)}`);
  const chunk =
    (element && sameType(element, type) && copyElements(type, values)) || convertValues(name, type, values);
  return { type, chunks: [chunk] };
}

/** Copies a typed array in one call, unless it is unsigned and becomes `bigint`. */
function copyElements(type: DataType, source: ArrayLike<unknown>): Chunk | undefined {
  const Values = fixedArrayOf(type);
  const isSigned64 = (source as BigInt64Array)[Symbol.toStringTag] === "BigInt64Array";
  if (!Values || (type.kind === "bigint" && !isSigned64)) return undefined;
  const values = new Values(source.length);
  values.set(source as ArrayLike<never>);
  return { layout: "fixed", length: source.length, validity: undefined, values };
}

function convertValues(name: string, type: DataType, values: ArrayLike<unknown>): Chunk {
  const Values = fixedArrayOf(type);
  const write = scalarWriter(type);
  const { length } = values;
  if (!Values || isWideDecimal(type)) {
    const dictionary = type.kind === "string" ? asDictionary(name, type, values) : undefined;
    if (dictionary) return dictionary;
    const scalars = new Array<Scalar>(length);
    visitRows(name, 0, length, (row) => (scalars[row] = write(values[row])));
    return chunkOfScalars(type, scalars);
  }
  const packed = new Values(length);
  const store = (row: number): void => {
    const value = write(values[row]);
    if (value !== null) packed[row] = value as number | bigint;
  };
  const shortcut = shortcutFor(type, values, packed);
  visitRows(name, 0, length, shortcut ? (row) => shortcut(row) || store(row) : store);
  return { layout: "fixed", length, validity: presence(type, values), values: packed };
}

/** Stores the usual values of the commonest types with no BigInt or boxed number, and says whether it did. */
function shortcutFor(
  { kind }: DataType,
  values: ArrayLike<unknown>,
  packed: ArrayBufferView,
): ((row: number) => boolean) | undefined {
  if (kind === "double") {
    return (row) => {
      const value = values[row];
      if (typeof value !== "number") return false;
      (packed as Float64Array)[row] = value;
      return true;
    };
  }
  if (kind !== "bigint" && kind !== "timestamp" && kind !== "timestamp_ntz") return undefined;
  const halves = halvesOf(packed);
  return (row) => {
    const value = values[row];
    const count = kind === "bigint" ? value : jsKindOf(value) === "Date" && (value as Date).getTime();
    if (!Number.isSafeInteger(count)) return false;
    storeProduct(halves, row, count as number, kind === "bigint" ? 1 : 1000);
    return true;
  };
}

function presence(type: DataType, values: ArrayLike<unknown>): Bitmap | undefined {
  if (!type.nullable) return undefined;
  return validityOf(values.length, (row) => values[row] !== null && values[row] !== undefined);
}

/** Undefined if the strings repeat too little, or if some value is to be refused. */
function asDictionary(name: string, type: DataType, values: ArrayLike<unknown>): Chunk | undefined {
  const { length } = values;
  const most = Math.min(length / LEAST_REPEATS, MOST_ENTRIES);
  const write = scalarWriter(type);
  const positions = new Map<string, number>();
  const codes = new Int32Array(length);
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (typeof value === "string") {
      let code = positions.get(value);
      if (code === undefined) {
        if (positions.size + 1 > most) return undefined;
        visitRows(name, row, row + 1, () => write(value));
        positions.set(value, (code = positions.size));
      }
      codes[row] = code;
    } else if (!type.nullable || (value !== null && value !== undefined)) {
      return undefined;
    }
  }
  if (positions.size === 0) return undefined;
  const dictionary = encodeStrings([...positions.keys()], undefined);
  const [validity, CodeArray] = [presence(type, values), codeArrayFor(positions.size)];
  return { layout: "dictionary", length, validity, codes: new CodeArray(codes), dictionary };
}
