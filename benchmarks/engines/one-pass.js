import { Buffer } from "node:buffer";
import { toArrowTable } from "../arrow-table.js";

/** Fits the processor's cache. */
const PIECE_BYTES = 1 << 16;

/** The physical limit on one thread: it reads the bytes of the columns that a query names, and answers nothing. */
export function load(columns, { strings }) {
  const table = toArrowTable(columns, strings);
  const arrays = new Map(
    columns.map(({ name }) => {
      const [{ values, valueOffsets }] = table.getChild(name).data;
      return [name, valueOffsets ? [values, valueOffsets] : [values]];
    }),
  );
  arrays.set("price", [new Float64Array(2 * table.numRows).fill(1)]);
  const piece = Buffer.alloc(PIECE_BYTES);
  function run(sql) {
    for (const [name, own] of arrays) {
      for (const { buffer, byteOffset, byteLength } of new RegExp(`(?<!AS )\\b${name}\\b`).test(sql)
        ? own
        : []) {
        const bytes = Buffer.from(buffer, byteOffset, byteLength);
        for (let at = 0; at < byteLength; at += PIECE_BYTES) bytes.copy(piece, 0, at, at + PIECE_BYTES);
      }
    }
  }
  return { run };
}
