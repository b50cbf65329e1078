import fc from "fast-check";
import { bitmapOf } from "../../src/arrow/layout/bitmap.js";
import { wholeColumn } from "../../src/arrow/operations/concat.js";
import { chunkOfScalars, readScalars } from "../../src/arrow/operations/scalars.js";
import { sliceChunk } from "../../src/arrow/layout/slice.js";
import { formatType, parseType } from "../../src/types/type-string.js";

export const SEEDED = { seed: 20_240_229, numRuns: 40 };

export const TYPES = [
  "void?",
  "boolean?",
  "tinyint?",
  "smallint",
  "int?",
  "bigint?",
  "float?",
  "double?",
  "decimal(9,2)?",
  "decimal(38,10)",
  "string?",
  "string",
  "binary?",
  "date?",
  "timestamp?",
  "timestamp_ntz",
  "interval year to month?",
  "interval day to second?",
  "array<string?>?",
  "array<array<decimal(20,0)>?>",
  "struct<a:int,__proto__:string?,c:array<boolean>>?",
  "map<string,timestamp?>?",
];

const signed = (limit) => fc.bigInt(-limit, limit - 1n);

function presentScalars(type) {
  switch (type.kind) {
    case "void":
      return fc.constant(null);
    case "boolean":
      return fc.boolean();
    case "tinyint":
      return signed(128n).map(Number);
    case "smallint":
      return signed(32_768n).map(Number);
    case "int":
    case "date":
    case "interval year to month":
      return fc.integer();
    case "float":
      return fc.float();
    case "double":
      return fc.double();
    case "decimal":
      return signed(10n ** BigInt(type.precision) - 1n);
    case "string":
      return fc.oneof(fc.string(), fc.string({ unit: "binary", maxLength: 60, size: "max" }));
    case "binary":
      return fc.uint8Array();
    case "array":
      return fc.array(scalars(type.element), { maxLength: 3 });
    case "struct":
      return fc.tuple(...type.members.map((member) => scalars(member.type)));
    case "map":
      return fc.array(fc.tuple(scalars(type.key), scalars(type.value)), { maxLength: 3 });
    default:
      return signed(2n ** 63n);
  }
}

export function scalars(type) {
  return type.nullable ? fc.option(presentScalars(type), { freq: 4 }) : presentScalars(type);
}

/** Values with a chunk that holds them: plain or a dictionary, and cut out of a longer one. */
export function chunks(type) {
  const some = fc.array(scalars(type), { maxLength: 20, size: "max" });
  return fc.tuple(some, some, fc.boolean()).map(([before, values, asDictionary]) => {
    const all = [...before, ...values];
    const whole = asDictionary
      ? {
          layout: "dictionary",
          length: all.length,
          validity: bitmapOf(all.length, (row) => all[row] !== null),
          codes: Int8Array.from(all, (value, row) => (value === null ? -99 : all.length - 1 - row)),
          dictionary: chunkOfScalars(type, all.toReversed()),
        }
      : chunkOfScalars(type, all);
    return { values, chunk: sliceChunk(whole, before.length, values.length) };
  });
}

export const schema = (types = {}) =>
  new Map(Object.entries(types).map(([name, type]) => [name, parseType(type)]));

export const dtypes = (table) => table.columns.map(({ name, type }) => [name, formatType(type)]);

export const scalarsOf = (column) => readScalars(column.type, wholeColumn(column));

export const tableOf = (type, chunks) => ({
  columns: [{ name: "x", type }],
  table: { length: chunks.reduce((total, chunk) => total + chunk.length, 0), columns: [{ type, chunks }] },
});

/** What a call throws, as `CODE: message`. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
  return "nothing was thrown";
}
