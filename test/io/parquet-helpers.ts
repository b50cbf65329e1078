import { readParquet, scanParquet } from "../../src/index.js";
import { FOOTER, MAGIC, PAGE_HEADER, readStruct } from "../../src/io/parquet/thrift.js";
import { writeStruct } from "../../src/io/parquet/write-thrift.js";

const join = (parts) => new Uint8Array(Buffer.concat(parts));

/** The bytes of typed arrays, end to end. */
export const raw = (...arrays) => join(arrays.map((array) => new Uint8Array(array.buffer)));

const withFooter = (body, footer) => {
  const bytes = writeStruct(FOOTER, footer);
  return join([body, bytes, raw(Int32Array.of(bytes.length)), MAGIC]);
};

/** The file that Sheaf writes. */
export async function written(frame, options?) {
  const pieces = [];
  await frame.writeParquet(new WritableStream({ write: (piece) => void pieces.push(piece) }), options);
  return join(pieces);
}

/** A file whose footer has been edited in place. */
export function withEditedFooter(bytes, edit) {
  const start = bytes.length - 8 - Buffer.from(bytes).readUInt32LE(bytes.length - 8);
  const [footer] = readStruct(FOOTER, bytes, start);
  edit(footer);
  return withFooter(bytes.subarray(0, start), footer);
}

/** A file of one required column `x`, in one PLAIN page with the given bytes. */
export function plainFile(element, rows, values, { statistics = undefined, codec = 0, ...footer } = {}) {
  const data = { entries: rows, encoding: 0, definitionEncoding: 3, repetitionEncoding: 3 };
  const header = writeStruct(PAGE_HEADER, { type: 0, size: values.length, plainSize: values.length, data });
  const size = header.length + values.length;
  const metadata = { physical: element.physical, codec, entries: rows, size, dataStart: 4, statistics };
  return withFooter(join([MAGIC, header, values]), {
    schema: [
      { name: "schema", children: 1 },
      { name: "x", repetition: 0, ...element },
    ],
    rows,
    rowGroups: [{ rows, chunks: [{ metadata }] }],
    ...footer,
  });
}

/** The type and then the values of a file's only column. */
export async function onlyColumn(source, options?) {
  const frame = await readParquet(source, options);
  return [frame.dtypes[0][1], ...frame.toTuples({ bigint: true }).map(([value]) => value)];
}

/** The rows of a query over a scan, and how many bytes it read to find them. */
export async function scanned(bytes, query, options?) {
  let size = 0;
  class Counting extends Blob {
    slice(start, end) {
      size += end - start;
      return super.slice(start, end);
    }
  }
  const frame = await scanParquet(new Counting([bytes]), options);
  size = 0;
  const rows = (await query(frame).collectAsync()).toTuples({ bigint: true });
  return { rows, size };
}
