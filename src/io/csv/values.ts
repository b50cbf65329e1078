import {
  type Bitmap,
  type Chunk,
  type FixedArray,
  fixedArrayOf,
  type FixedChunk,
  type FixedValues,
  isWideDecimal,
} from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { CellFormat, ParseReport } from "../../kernels/csv-codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { type DataType, INTEGER_BITS } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import type { Block } from "./block.js";
import type { Evidence } from "./evidence.js";
import type { NullMarkers } from "./markers.js";
import type { Parsed, Reading } from "./readings.js";

/** One column of a block, and how to read it. */
export interface Conversion {
  readonly block: Block;
  readonly column: number;
  readonly reading: Reading;
  readonly markers: NullMarkers;
  /** Added to as cells are read. */
  readonly evidence: Evidence;
  /** Says whether a cell that the reading cannot take is NULL. If not, the conversion is given up. */
  tolerate(cell: string, row: number): boolean;
}

/** Dates repeat, so the host remembers this many of the cells that it has parsed. */
const REMEMBERED_CELLS = 4096;
/** No number or date is longer, and patterns would be slow to say so. */
const LONGEST_VALUE = 1100;

/** Reads a column as any type but text: the kernel takes the plainly spelt cells, and the host the rest. */
export function readValues(conversion: Conversion): Chunk | undefined {
  const { block, column, reading, markers, evidence } = conversion;
  const { workspace, rows } = block;
  const { type, mark = ".", format = CellFormat.None } = reading;
  const { scratch, kernels } = workspace;
  const cells = block.cells(column);
  // Zeroed, so that NULL rows carry nothing from earlier work.
  const values = workspace.filled(rows, isWideDecimal(type) ? 16 : 8, 0);
  const valid = scratch.take(rows, 1);
  const [leftovers, report] = [scratch.take(rows, 4), scratch.take(ParseReport.Size, 4)];

  const [precision, scale] =
    type.kind === "decimal"
      ? [type.precision, type.scale]
      : [type.kind === "float" ? 32 : (INTEGER_BITS[type.kind] ?? 64), 0];
  const left = kernels.csvParse({
    cells,
    count: rows,
    format,
    mark: mark.charCodeAt(0),
    precision,
    scale,
    values,
    valid,
    leftovers,
    report,
  });
  const slots = workspace.view(Int32Array, report, ParseReport.Size);
  const textAt = block.texts(column);
  const noteDoubt = (row: number): void =>
    void (evidence.doubt ??= { text: textAt(row), line: block.line(row) });
  if (slots[ParseReport.DoubtfulRow] >= 0) noteDoubt(slots[ParseReport.DoubtfulRow]);
  evidence.isProven ||= slots[ParseReport.Proven] === 1;

  const hostRows: number[] = [];
  const hostValues: Scalar[] = [];
  const remembered = new Map<string, Parsed | undefined>();
  for (const row of workspace.view(Int32Array, leftovers, markers.dropFrom(cells, leftovers, left))) {
    const cell = textAt(row).trim();
    if (cell === "") continue;
    const parsed = cell.length > LONGEST_VALUE ? undefined : (remembered.get(cell) ?? reading.parse(cell));
    if (remembered.size < REMEMBERED_CELLS) remembered.set(cell, parsed);
    if (!parsed) {
      if (conversion.tolerate(cell, row)) continue;
      return undefined;
    }
    if (parsed.clue === "doubt") noteDoubt(row);
    evidence.isProven ||= parsed.clue === "proof";
    hostRows.push(row);
    hostValues.push(parsed.value);
    workspace.bytes[valid + row] = 1;
  }

  const count = slots[ParseReport.Values] + hostRows.length;
  evidence.hasValues ||= count > 0;
  const validity = count === rows ? undefined : packMask(workspace, valid, rows);
  if (format === CellFormat.Boolean) {
    hostRows.forEach((row, i) => (workspace.bytes[values + row] = Number(hostValues[i])));
    if (validity) kernels.maskAnd({ a: values, b: valid, count: rows, out: values });
    return { layout: "bits", length: rows, validity, values: packMask(workspace, values, rows) };
  }
  const fixed = copyOut(workspace, type, values, rows);
  patch(fixed, type, hostRows, hostValues);
  return { layout: "fixed", length: rows, validity, values: fixed };
}

/** A mask in kernel memory as an Arrow bitmap. */
export function packMask(workspace: Workspace, mask: Address, rows: number): Bitmap {
  const size = Math.ceil(rows / 8);
  const bits = workspace.scratch.take(size, 1);
  workspace.kernels.maskToBits({ mask, count: rows, bits });
  return { bytes: workspace.bytes.slice(bits, bits + size), offset: 0 };
}

/** The kernel writes small integers as `int`, and a `float` as a double. */
function copyOut(workspace: Workspace, type: DataType, values: Address, rows: number): FixedValues {
  if (type.kind === "tinyint") return new Int8Array(workspace.view(Int32Array, values, rows));
  if (type.kind === "smallint") return new Int16Array(workspace.view(Int32Array, values, rows));
  if (type.kind === "float") return new Float32Array(workspace.view(Float64Array, values, rows));
  return workspace.copyOut(fixedArrayOf(type) as FixedArray, values, isWideDecimal(type) ? 2 * rows : rows);
}

function patch(
  target: FixedValues,
  type: DataType,
  rows: readonly number[],
  values: readonly Scalar[],
): void {
  const source = (chunkOfScalars(type, values) as FixedChunk).values;
  const stride = source.length / rows.length;
  rows.forEach((row, i) => {
    for (let word = 0; word < stride; word++) target[row * stride + word] = source[i * stride + word];
  });
}
