// The group-by table of the H2O db-benchmark, from a seed, in a form that every engine can load quickly.

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {Int32Array | BigInt64Array | Float64Array} values Numbers, or positions in `labels`.
 * @property {string[]} [labels] The distinct values of a string column.
 * @property {Uint8Array} [validity] A bit per row, clear for NULL, padded to whole 64-bit words.
 */

/** The standard data. `k` is the number of groups in a small key, and of rows per group in a large one. */
export const STANDARD = { strings: "dictionary", k: 100, nulls: 0, sorted: false };

/** The named departures from the standard data. */
export const VARIANTS = {
  standard: {},
  plain: { strings: "plain" },
  k2: { k: 2 },
  nulls: { nulls: 0.05 },
  sorted: { sorted: true },
  awkward: { awkward: true, strings: "plain" },
};

/** Whether a row of a column holds a value. */
export const isValid = ({ validity }, row) => !validity || ((validity[row >>> 3] >>> (row & 7)) & 1) === 1;

/** Scrambles 32 bits, with the constants of MurmurHash3's last step. */
export function mix(bits) {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A number in [0, 1) that depends on the stream and the row alone. */
const uniform = (stream, row) => (mix(mix(row) ^ stream) >>> 0) / 2 ** 32;

function integers(rows, stream, least, count) {
  const values = new Int32Array(rows);
  for (let row = 0; row < rows; row++) values[row] = least + uniform(stream, row) * count;
  return { values };
}

function strings(rows, stream, count, digits) {
  const labels = Array.from({ length: count }, (_, i) => `id${String(i + 1).padStart(digits, "0")}`);
  return { ...integers(rows, stream, 0, count), labels };
}

function percentages(rows, stream) {
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) values[row] = Math.round(uniform(stream, row) * 1e8) / 1e6;
  return { values };
}

/** Columns that trouble hash tables and selection. Their keys have up to `many` values. */
function awkwardColumns(rows, stream, many) {
  const column = (name, Values, valueAt) => ({
    name,
    values: new Values(rows).map((_, row) => valueAt(row)),
  });
  const [skew, { values: picks }] = [stream(), integers(rows, stream(), 0, many)];
  // Multiples of a large power of two, which a weak hash sends to one slot.
  const scattered = Array.from({ length: many }, (_, i) => BigInt(mix(i)) << 32n);
  return [
    column("skewed", Int32Array, (row) => many ** (uniform(skew, row) ** 4)),
    column("big", BigInt64Array, (row) => scattered[picks[row]]),
    { name: "long", ...strings(rows, stream(), many, 62) },
    column("ramp", Float64Array, (row) => row),
    column("pipe", Float64Array, (row) => Math.min(row, rows - row)),
  ];
}

function gather(values, order) {
  const gathered = new values.constructor(order.length);
  for (let row = 0; row < order.length; row++) gathered[row] = values[order[row]];
  return gathered;
}

/** The rows in the order of keys that lie in 0..`largest`: a counting sort per key, the last key first. */
function sortedOrder(keys, largest) {
  let order = keys[0].map((_, row) => row);
  for (const key of keys.toReversed()) {
    const values = gather(key, order);
    const starts = new Int32Array(largest + 2);
    for (let row = 0; row < values.length; row++) starts[values[row] + 1]++;
    for (let value = 1; value < starts.length; value++) starts[value] += starts[value - 1];
    const next = new Int32Array(order.length);
    for (let row = 0; row < values.length; row++) next[starts[values[row]]++] = order[row];
    order = next;
  }
  return order;
}

function validityBits(rows, stream, share) {
  const bits = new Uint8Array(Math.ceil(rows / 64) * 8);
  for (let row = 0; row < rows; row++) if (uniform(stream, row) >= share) bits[row >>> 3] |= 1 << (row & 7);
  return bits;
}

/**
 * Makes the table. `nulls` is the chance that any one cell is NULL; `sorted` orders the rows by id1 to id6.
 *
 * @returns {Column[]}
 */
export function generate({ rows, seed, k, nulls, sorted, awkward }) {
  let streams = mix(seed);
  const stream = () => mix(++streams);
  const many = Math.max(1, Math.floor(rows / k));
  const keys = [
    { name: "id1", ...strings(rows, stream(), k, 3) },
    { name: "id2", ...strings(rows, stream(), k, 3) },
    { name: "id3", ...strings(rows, stream(), many, 10) },
    { name: "id4", ...integers(rows, stream(), 1, k) },
    { name: "id5", ...integers(rows, stream(), 1, k) },
    { name: "id6", ...integers(rows, stream(), 1, many) },
  ];
  const columns = [
    ...keys,
    { name: "v1", ...integers(rows, stream(), 1, 5) },
    { name: "v2", ...integers(rows, stream(), 1, 15) },
    { name: "v3", ...percentages(rows, stream()) },
  ];
  if (awkward) columns.push(...awkwardColumns(rows, stream, many));
  if (sorted) {
    // The measures are independent of the keys, so they need not move.
    const order = sortedOrder(
      keys.map((key) => key.values),
      Math.max(k, many),
    );
    for (const key of keys) key.values = gather(key.values, order);
  }
  if (nulls > 0) for (const column of columns) column.validity = validityBits(rows, stream(), nulls);
  return columns;
}
