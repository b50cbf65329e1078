// A summary of an answer that ignores the last digits of its inexact columns, and its order unless that is asked for.
//
// The exact cells of a row are hashed together. The hash picks a bucket, is added to it, and weights the
// row's inexact cells, which the bucket sums. So a value under the wrong key shows, and with few rows to a
// bucket one wrong value is not lost among millions of right ones.
import { mix } from "./data.js";

import { NONE } from "./numbers.js";

const BUCKETS = 2 ** 16;
/** Summing in another order moves a result by far less than this share of it. */
const TOLERANCE = 1e-9;
/** A result that is truly zero may come out as up to this. */
const ROUNDED_ZERO = 1e-20;

const number = new Float64Array(1);
const numberWords = new Int32Array(number.buffer);

const isOrdinary = (value) => Number.isFinite(value) && value !== NONE;

function hashCell(hash, value) {
  if (value === null || value === undefined) return mix(hash + 1);
  if (typeof value === "string") {
    for (let i = 0; i < value.length; i++) hash = mix(hash ^ value.charCodeAt(i));
    return mix(hash + 2);
  }
  if (Number.isNaN(value)) return mix(hash + 3);
  number[0] = value + 0;
  return mix(mix(mix(hash + 4) ^ numberWords[0]) ^ numberWords[1]);
}

/** A Decimal, a Date or a bigint counts as its number, whichever the engine gave. */
const plain = (value) =>
  value === null || value === undefined || typeof value === "string" ? value : Number(value);

/** Sums up an answer that comes in parts. `inexact` names the columns that may be rounded. */
export class Checksum {
  #inexact;
  #ordered;
  names = [];
  rows = 0;
  hashes = new Int32Array(BUCKETS);

  constructor({ inexact = [], ordered = false }) {
    [this.#inexact, this.#ordered] = [inexact, ordered];
    this.weighed = inexact.map((name) => ({
      name,
      sums: new Float64Array(BUCKETS),
      sizes: new Float64Array(BUCKETS),
    }));
  }

  /** Adds the next rows, given as an array per column name. */
  add(columns) {
    const names = Object.keys(columns).sort();
    const rows = columns[names[0]]?.length ?? 0;
    // DuckDB names no columns for an answer without rows.
    if (rows === 0) return this;
    this.names = names;
    const rowHashes = this.#hashRows(columns, rows);
    for (const hash of rowHashes) this.hashes[hash & (BUCKETS - 1)] += mix(hash);
    for (const { name, sums, sizes } of this.weighed.filter(({ name }) => name in columns)) {
      rowHashes.forEach((hash, row) => {
        const value = plain(columns[name][row]);
        if (!isOrdinary(value)) return;
        const weighted = value * (1 + (hash >>> 16) / 2 ** 16);
        sums[hash & (BUCKETS - 1)] += weighted;
        sizes[hash & (BUCKETS - 1)] += Math.abs(weighted);
      });
    }
    this.rows += rows;
    return this;
  }

  #hashRows(columns, rows) {
    const rowHashes = new Int32Array(rows);
    if (this.#ordered) for (let row = 0; row < rows; row++) rowHashes[row] = mix(this.rows + row);
    for (const name of this.names) {
      const [values, isExact] = [columns[name], !this.#inexact.includes(name)];
      for (let row = 0; row < rows; row++) {
        const value = plain(values[row]);
        // Where an inexact column is NULL, NaN or infinite, it must be so exactly.
        rowHashes[row] = hashCell(rowHashes[row], isExact || !isOrdinary(value) ? value : 0);
      }
    }
    return rowHashes;
  }
}

/** Sums up a whole answer, in any order. */
export const checksum = (columns, inexact) => new Checksum({ inexact }).add(columns);

/** Says how two checksums differ, or returns `undefined` if they agree. */
export function difference(actual, expected, tolerance = TOLERANCE) {
  if (actual.rows !== expected.rows) return `${actual.rows} rows, not ${expected.rows}`;
  if (actual.names.join() !== expected.names.join()) return `columns ${actual.names}, not ${expected.names}`;
  if (actual.hashes.some((hash, i) => hash !== expected.hashes[i]))
    return "other keys, whole numbers or NULLs, or another order";
  const wrong = expected.weighed.find(({ sums, sizes }, column) =>
    sums.some(
      (sum, i) => !(Math.abs(actual.weighed[column].sums[i] - sum) <= tolerance * sizes[i] + ROUNDED_ZERO),
    ),
  );
  return wrong && `other values in ${wrong.name}`;
}
