// Between the reference's tables and Arrow, in each layout that Arrow has for the same values.
import * as arrow from "apache-arrow";
import { MICROS_PER_DAY } from "../reference/types.js";
import { strayValue, VALUES } from "./values.js";

function bitmap(flags) {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  flags.forEach((flag, i) => (bits[i >> 3] |= Number(flag) << (i & 7)));
  return bits;
}

/** An encoding: an Arrow type, the buffers for a list of values, and a test of which values it `holds`. */
const fixed = (type, convert, holds) => ({
  type,
  holds,
  buffers: (values) => ({ data: type.ArrayType.from(values, convert) }),
});

const unsigned = (type) => fixed(type, Number, (value) => BigInt.asUintN(type.bitWidth, value) === value);

const coarse = (unit, micros) =>
  fixed(
    new arrow.Timestamp(unit, "UTC"),
    (value) => value / micros,
    (value) => value % micros === 0n,
  );

const text = (type, toOffset) => ({
  type,
  buffers(values) {
    let end = 0;
    const ends = values.map((value) => (end += Buffer.byteLength(value)));
    const data = new TextEncoder().encode(values.join(""));
    return { data, valueOffsets: type.OffsetArrayType.from([0, ...ends], toOffset) };
  },
});

const textViews = {
  type: new arrow.Utf8View(),
  buffers(values) {
    const views = Buffer.alloc(16 * values.length);
    const variadicBuffers = [Buffer.alloc(0), Buffer.alloc(0)];
    values.forEach((value, i) => {
      const bytes = Buffer.from(value);
      views.writeInt32LE(bytes.length, 16 * i);
      bytes.copy(views, 16 * i + 4, 0, 12);
      if (bytes.length <= 12) return;
      views.writeInt32LE(i % 2, 16 * i + 8);
      views.writeInt32LE(variadicBuffers[i % 2].length, 16 * i + 12);
      variadicBuffers[i % 2] = Buffer.concat([variadicBuffers[i % 2], bytes]);
    });
    return { views, variadicBuffers };
  },
};

const { SECOND, MILLISECOND, MICROSECOND, NANOSECOND } = arrow.TimeUnit;

/** The encodings of each type. The first holds every value. */
const ENCODINGS = {
  boolean: [{ type: new arrow.Bool(), buffers: (values) => ({ data: bitmap(values) }) }],
  tinyint: [fixed(new arrow.Int8(), Number)],
  smallint: [fixed(new arrow.Int16(), Number), unsigned(new arrow.Uint8())],
  int: [fixed(new arrow.Int32(), Number), unsigned(new arrow.Uint16())],
  bigint: [fixed(new arrow.Int64(), BigInt), unsigned(new arrow.Uint32())],
  float: [fixed(new arrow.Float32(), Number)],
  double: [fixed(new arrow.Float64(), Number)],
  string: [text(new arrow.Utf8(), Number), text(new arrow.LargeUtf8(), BigInt), textViews],
  date: [
    fixed(new arrow.DateDay(), Number),
    fixed(new arrow.DateMillisecond(), (days) => days * 86_400_000n),
  ],
  timestamp: [
    coarse(MICROSECOND, 1n),
    coarse(MILLISECOND, 1000n),
    coarse(SECOND, 1_000_000n),
    fixed(
      new arrow.Timestamp(NANOSECOND, "UTC"),
      (value) => value * 1000n,
      (value) => BigInt.asIntN(64, value * 1000n) === value * 1000n,
    ),
  ],
};

const INDEX_TYPES = [new arrow.Int32(), new arrow.Uint16(), new arrow.Int64(), new arrow.Uint32()];

/** A column's layout: `{ encoding, indices?, sliced?, nullEntry?, shared?, unused?, repeats?, required? }`. */
export function pickLayout(choices, type) {
  return {
    encoding: choices.below(ENCODINGS[type].length),
    ...(choices.oneIn(type === "string" ? 2 : 6) && {
      indices: choices.below(INDEX_TYPES.length),
      shared: choices.oneIn(2),
      nullEntry: choices.oneIn(4),
      unused: choices.below(3),
      repeats: choices.oneIn(2),
    }),
    ...(choices.oneIn(2) && { sliced: choices.pick([1, 3, 8, 13]) }),
    ...(choices.oneIn(2) && { required: true }),
  };
}

/** One chunk. The slot of a NULL holds `filler`, which must never show. */
function toData(values, { type, buffers }, filler, extra = {}) {
  const nullBitmap = values.includes(null) ? bitmap(values.map((value) => value !== null)) : undefined;
  const filled = values.map((value) => value ?? filler);
  return arrow.makeData({ type, length: values.length, nullBitmap, ...buffers(filled), ...extra });
}

/** Makes chunks over a dictionary of `values`, with `strays` around them. If it `repeats`, `filler` is at both ends. */
function dictionaryEncoder(values, type, encoding, filler, strays, { nullEntry, repeats }) {
  const keyOf = (value) => (Object.is(value, -0) ? "-0" : value);
  const present = values.filter((value) => nullEntry || value !== null);
  const listed = [...strays.slice(1), ...present, ...strays.slice(0, 1)];
  const different = [...new Map(listed.map((value) => [keyOf(value), value])).values()];
  const entries = repeats ? [filler, ...different, filler] : different;
  const positions = new Map(entries.map((value, i) => [keyOf(value), i]));
  const dictionary = arrow.makeVector(toData(entries, encoding, filler));
  const indices = { ...fixed(type.indices, type.indices.bitWidth === 64 ? BigInt : Number), type };
  const indexOf = (value, row) =>
    repeats && Object.is(value, filler) && row % 2 === 0 ? 0 : (positions.get(keyOf(value)) ?? null);
  return (chunk) => toData(chunk.map(indexOf), indices, 0, { dictionary });
}

function toChunks(values, type, layout, bounds) {
  const present = values.filter((value) => value !== null);
  const filler = present.at(-1) ?? VALUES[type].narrow(0);
  const wanted = ENCODINGS[type][layout.encoding ?? 0];
  const encoding = present.every(wanted.holds ?? (() => true)) ? wanted : ENCODINGS[type][0];

  let encode = (chunk) => toData(chunk, encoding, filler);
  if (layout.indices !== undefined) {
    const dictionaryType = new arrow.Dictionary(encoding.type, INDEX_TYPES[layout.indices]);
    const strays = Array.from({ length: layout.unused ?? 0 }, (_, n) => strayValue(type, n)).filter(
      encoding.holds ?? (() => true),
    );
    const over = (entries) => dictionaryEncoder(entries, dictionaryType, encoding, filler, strays, layout);
    encode = layout.shared ? over(values) : (chunk) => over(chunk)(chunk);
  }
  const margin = Array.from({ length: layout.sliced ?? 0 }, (_, i) => (i % 2 === 0 ? filler : null));
  return bounds.slice(1).map((end, i) => {
    const data = encode([...margin, ...values.slice(bounds[i], end), ...margin]);
    return margin.length > 0 ? data.slice(margin.length, end - bounds[i]) : data;
  });
}

/** A table as Arrow, with a new chunk at each of the rows in `cuts`. */
export function toArrow({ schema, rows }, { layouts = {}, cuts = [] }) {
  const bounds = [0, ...cuts, rows.length];
  const columns = Object.entries(schema).map(([name, type]) => {
    const [values, layout] = [rows.map((row) => row[name]), layouts[name] ?? {}];
    const chunks = toChunks(values, type, layout, bounds);
    return {
      chunks,
      field: new arrow.Field(name, chunks[0].type, !layout.required || values.includes(null)),
    };
  });
  const arrowSchema = new arrow.Schema(columns.map(({ field }) => field));
  const batches = columns[0].chunks.map(({ length }, i) => {
    const children = columns.map(({ chunks }) => chunks[i]);
    const data = arrow.makeData({ type: new arrow.Struct(arrowSchema.fields), length, children });
    return new arrow.RecordBatch(arrowSchema, data);
  });
  return new arrow.Table(arrowSchema, batches);
}

const NANOS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1000n, 1n];

/** The values of an Arrow vector, as the reference holds them. */
export function fromArrow(vector) {
  return vector.data.flatMap((data) => {
    const [{ type }, chunk] = [data, arrow.makeVector(data)];
    const entries = data.dictionary && fromArrow(data.dictionary);
    return Array.from({ length: data.length }, (_, i) => {
      if (!chunk.isValid(i) || arrow.DataType.isNull(type)) return null;
      if (entries) return entries[data.values[i]];
      if (arrow.DataType.isTimestamp(type)) return (data.values[i] * NANOS_PER_UNIT[type.unit]) / 1000n;
      if (arrow.DataType.isDate(type)) return (BigInt(chunk.get(i)) * 1000n) / MICROS_PER_DAY;
      return arrow.DataType.isInt(type) ? BigInt(chunk.get(i)) : chunk.get(i);
    });
  });
}
