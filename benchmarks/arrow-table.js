import { Dictionary, Float64, Int32, Int64, Table, Utf8, makeData, makeVector } from "apache-arrow";

const TYPES = { Int32Array: Int32, BigInt64Array: Int64, Float64Array: Float64 };

/** The buffers of a Utf8 column that holds `labels[position]` for each position. Labels are ASCII. */
function spellOut(labels, positions) {
  const valueOffsets = new Int32Array(positions.length + 1);
  for (let row = 0; row < positions.length; row++) {
    valueOffsets[row + 1] = valueOffsets[row] + labels[positions[row]].length;
  }
  const data = new Uint8Array(valueOffsets[positions.length]);
  for (let row = 0, at = 0; row < positions.length; row++) {
    const label = labels[positions[row]];
    for (let i = 0; i < label.length; i++) data[at++] = label.charCodeAt(i);
  }
  return { type: new Utf8(), length: positions.length, valueOffsets, data };
}

function toData({ values, labels, validity }, strings) {
  const shared = { length: values.length, nullBitmap: validity };
  if (!labels) {
    return makeData({
      ...shared,
      type: new TYPES[values.constructor.name](),
      data: values,
    });
  }
  if (strings === "plain") return makeData({ ...shared, ...spellOut(labels, values) });
  const dictionary = makeVector(makeData(spellOut(labels, [...labels.keys()])));
  return makeData({ ...shared, type: new Dictionary(new Utf8(), new Int32()), data: values, dictionary });
}

/** Generated columns as an Arrow table of one chunk, with `"dictionary"` or `"plain"` strings. */
export function toArrowTable(columns, strings) {
  return new Table(
    Object.fromEntries(columns.map((column) => [column.name, makeVector(toData(column, strings))])),
  );
}
