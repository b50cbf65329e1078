// A summary of an answer that ignores the order of its rows and the last digits of its inexact columns.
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
  number[0] = Number(value) + 0;
  return mix(mix(mix(hash + 4) ^ numberWords[0]) ^ numberWords[1]);
}

/** Sums up an answer, given as an array per column name. `inexact` names the columns that may be rounded. */
export function checksum(columns, inexact = []) {
  const names = Object.keys(columns).sort();
  const rows = columns[names[0]].length;
  const rowHashes = new Int32Array(rows);
  for (const name of names) {
    const [values, isExact] = [columns[name], !inexact.includes(name)];
    for (let row = 0; row < rows; row++) {
      // Where an inexact column is NULL, NaN or infinite, it must be so exactly.
      rowHashes[row] = hashCell(rowHashes[row], isExact || !isOrdinary(values[row]) ? values[row] : 0);
    }
  }
  const hashes = new Int32Array(BUCKETS);
  for (const hash of rowHashes) hashes[hash & (BUCKETS - 1)] += mix(hash);

  const weigh = (values) => {
    const [sums, sizes] = [new Float64Array(BUCKETS), new Float64Array(BUCKETS)];
    rowHashes.forEach((hash, row) => {
      if (!isOrdinary(values[row])) return;
      const weighted = values[row] * (1 + (hash >>> 16) / 2 ** 16);
      sums[hash & (BUCKETS - 1)] += weighted;
      sizes[hash & (BUCKETS - 1)] += Math.abs(weighted);
    });
    return { sums, sizes };
  };
  const weighed = names
    .filter((name) => inexact.includes(name))
    .map((name) => ({ name, ...weigh(columns[name]) }));
  return { names, rows, hashes, weighed };
}

/** Says how two checksums differ, or returns `undefined` if they agree. */
export function difference(actual, expected, tolerance = TOLERANCE) {
  if (actual.names.join() !== expected.names.join()) return `columns ${actual.names}, not ${expected.names}`;
  if (actual.rows !== expected.rows) return `${actual.rows} rows, not ${expected.rows}`;
  if (actual.hashes.some((hash, i) => hash !== expected.hashes[i]))
    return "other keys, whole numbers or NULLs";
  const wrong = expected.weighed.find(({ sums, sizes }, column) =>
    sums.some(
      (sum, i) => !(Math.abs(actual.weighed[column].sums[i] - sum) <= tolerance * sizes[i] + ROUNDED_ZERO),
    ),
  );
  return wrong && `other values in ${wrong.name}`;
}
