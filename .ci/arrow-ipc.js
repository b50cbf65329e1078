// Reads Arrow's integration files through the built package, and compares every value with the gold JSON.
// Each is then written with every codec and read again.
// Usage: node .ci/arrow-ipc.js FOLDER, where FOLDER holds data/arrow-ipc.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Type } from "apache-arrow";
import { readArrow, scanArrow } from "../dist/index.js";

const UNREADABLE = { listview: /ListView/, largelistview: /ListView/, runendencoded: /RunEndEncoded/ };
const MICROS = { SECOND: 1_000_000n, MILLISECOND: 1000n, MICROSECOND: 1n };
const MILLIS_PER_DAY = 86_400_000n;

/** The gold file, with its long integers as text. */
function readGold(path) {
  const text = gunzipSync(readFileSync(path)).toString();
  return JSON.parse(
    text.replace(/"(?:[^"\\]|\\.)*"|(-?\d{16,})/g, (all, long) => (long ? `"${long}"` : all)),
  );
}

function toMicros(value, unit) {
  if (unit !== "NANOSECOND") return BigInt(value) * MICROS[unit];
  return (BigInt(value) - (((BigInt(value) % 1000n) + 1000n) % 1000n)) / 1000n;
}

const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();

/** One value of the gold JSON. Integers, decimals and times are BigInts, in the units that Sheaf keeps. */
function goldValue(gold, field, column, row) {
  const { type, children } = field;
  if (type.name === "null" || column.VALIDITY?.[row] === 0) return null;
  const value = column.DATA?.[row];
  if (field.dictionary) {
    const [entries] = gold.dictionaries.find(({ id }) => id === field.dictionary.id).data.columns;
    return goldValue(gold, { ...field, dictionary: undefined }, entries, Number(value));
  }
  const child = (i, at) => goldValue(gold, children[i], column.children[i], at);
  const items = (start, end) => Array.from({ length: end - start }, (_, i) => child(0, Number(start) + i));
  switch (type.name) {
    case "int":
    case "decimal":
    case "time":
      return BigInt(value);
    case "floatingpoint":
      return type.precision === "DOUBLE" ? value : Math.fround(value);
    case "date":
      return type.unit === "DAY" ? BigInt(value) : BigInt(value) / MILLIS_PER_DAY;
    case "timestamp":
    case "duration":
      return toMicros(value, type.unit);
    case "interval":
      if (type.unit === "YEAR_MONTH") return BigInt(value);
      if (type.unit === "DAY_TIME")
        return (BigInt(value.days) * MILLIS_PER_DAY + BigInt(value.milliseconds)) * 1000n;
      return [value.months, value.days, value.nanoseconds].map(BigInt);
    case "binaryview":
    case "utf8view": {
      const { INLINED, BUFFER_INDEX, OFFSET, SIZE } = column.VIEWS[row];
      if (INLINED !== undefined) return INLINED;
      const digits = column.VARIADIC_DATA_BUFFERS[BUFFER_INDEX].slice(2 * OFFSET, 2 * (OFFSET + SIZE));
      return type.name === "utf8view" ? Buffer.from(digits, "hex").toString() : digits;
    }
    case "list":
    case "largelist":
    case "map":
      return items(Number(column.OFFSET[row]), Number(column.OFFSET[row + 1]));
    case "fixedsizelist":
      return items(row * type.listSize, (row + 1) * type.listSize);
    case "struct":
      return children.map((_, i) => child(i, row));
    case "union":
      return child(type.typeIds.indexOf(column.TYPE_ID[row]), column.OFFSET?.[row] ?? row);
    default:
      return value;
  }
}

/** The same, from the buffers that `toArrow` gives: `get` would round timestamps. */
function actualValue(data, row) {
  const { type, values, valueOffsets: offsets, children, stride } = data;
  if (type.typeId === Type.Union) {
    const child = children[type.typeIdToChildIndex[data.typeIds[row]]];
    return actualValue(child, offsets?.[row] ?? row);
  }
  if (type.typeId === Type.Null || !data.getValid(row)) return null;
  const integer = (words) =>
    BigInt.asIntN(
      32 * words.length,
      words.reduceRight((high, low) => (high << 32n) | BigInt(low >>> 0), 0n),
    );
  const own = values?.subarray(row * stride, (row + 1) * stride);
  switch (type.typeId) {
    case Type.Bool:
      return ((values[row >> 3] >> (row & 7)) & 1) === 1;
    case Type.Float:
      return own[0];
    case Type.Decimal:
      return integer(own);
    case Type.Utf8:
      return Buffer.from(values.subarray(offsets[row], offsets[row + 1])).toString();
    case Type.Binary:
      return hex(values.subarray(offsets[row], offsets[row + 1]));
    case Type.List:
    case Type.Map:
      return Array.from({ length: offsets[row + 1] - offsets[row] }, (_, i) =>
        actualValue(children[0], offsets[row] + i),
      );
    case Type.Struct:
      return children.map((child) => actualValue(child, row));
    default:
      return stride === 4 ? [BigInt(own[0]), BigInt(own[1]), integer(own.subarray(2))] : BigInt(own[0]);
  }
}

const valuesOf = (frame) =>
  frame
    .toArrow()
    .batches.flatMap(({ data }) => Array.from({ length: data.length }, (_, row) => actualValue(data, row)));

/** Whether a gold value is a time that 64 bits of microseconds cannot hold. */
const overflows = (field, value) =>
  ["timestamp", "duration"].includes(field.type.name) && value !== null && BigInt.asIntN(64, value) !== value;

async function rewritten(frame, options) {
  const pieces = [];
  await frame.writeArrow(new WritableStream({ write: (piece) => void pieces.push(piece) }), options);
  return readArrow(new Blob(pieces));
}

async function check(path, gold) {
  const { fields } = gold.schema;
  const unreadable = fields.map(({ type }) => UNREADABLE[type.name]).find(Boolean);
  if (unreadable)
    return assert.rejects(readArrow(path), { code: "UNSUPPORTED_ARROWTYPE", message: unreadable });

  const columns = fields.map((field, i) =>
    gold.batches.flatMap(({ count, columns }) =>
      Array.from({ length: count }, (_, row) => goldValue(gold, field, columns[i], row)),
    ),
  );
  const fitting = fields.flatMap((field, i) =>
    columns[i].some((value) => overflows(field, value)) ? [] : [i],
  );
  const expected = columns[0].map((_, row) => fitting.map((i) => columns[i][row]));
  const names = fitting.map((i) => fields[i].name);
  const frames = [
    await (
      await scanArrow(path)
    )
      .drop(...fields.filter((_, i) => !fitting.includes(i)).map(({ name }) => name))
      .collectAsync(),
  ];
  if (fitting.length === fields.length) frames.push(await readArrow(path));
  else await assert.rejects(readArrow(path), { code: "DATETIME_OVERFLOW" });

  for (const frame of frames) {
    assert.deepEqual(frame.columns, names);
    // Columns that share a name come out only as tuples.
    if (new Set(names).size < names.length) {
      const plain = (row) => row.slice(0, 2).map((value) => (value === null ? null : Number(value)));
      assert.deepEqual(frame.toTuples().map(plain), expected.map(plain));
      continue;
    }
    assert.deepEqual(valuesOf(frame), expected);
    for (const compression of ["none", "lz4", "zstd"]) {
      const again = await rewritten(frame, { compression });
      assert.deepEqual([again.dtypes, valuesOf(again)], [frame.dtypes, expected]);
    }
  }
}

assert(process.argv[2], "Name the folder that holds data/arrow-ipc.");
const folder = join(process.argv[2], "data", "arrow-ipc");
const files = readdirSync(folder, { recursive: true }).filter((file) =>
  /\.(?:arrow_file|stream)$/.test(file),
);
assert(files.length > 0, `There are no files in ${folder}.`);

for (const file of files) {
  const path = join(folder, file);
  try {
    await check(path, readGold(path.replace(/\.\w+$/, ".json.gz")));
  } catch (error) {
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log(`arrow-ipc: all ${files.length} files read right, or are refused by name`);
