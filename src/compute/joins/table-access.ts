// A kernel reaches only the memory of its own instance, and a join's table may lie in one that all threads share. Every
// step of a probe maps rows to values, so a thread copies some thousands of rows into its own corner of that memory,
// runs the kernel there, and copies the values back. Both copies stay in cache.
import { copyBytes } from "../../arrow/layout/shared.js";
import { Storage } from "../../kernels/codes.js";
import type { Kernels } from "../../kernels/generated/module.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { Selection } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather, storageOf, widthOf } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import type { JoinIndex } from "./join-index.js";

/** The memory that holds a table, as this thread sees it. */
export interface TableMemory {
  readonly kernels: Kernels;
  readonly bytes: Uint8Array;
}

/** The rows of a batch that have a match, and the Int32 id of each. */
export interface Matches extends Selection {
  readonly ids: Address;
}

/** For each row, a UInt64 to look for and the Int32 ends of a span. */
export interface SpanSearch {
  readonly targets: Address;
  readonly starts: Address;
  readonly ends: Address;
  readonly movesEnds: boolean;
}

const STEP_ROWS = 1 << 14;
const PADDED_ROWS = STEP_ROWS + 64;

/** The size of a thread's corner: room for a step's input, and for twice as much output. */
export const CORNER_BYTES = 24 * PADDED_ROWS;
const OUTPUT_BYTES = 16 * STEP_ROWS;

/** One thread's way to a table. Without a `corner`, the table is in the thread's own memory. */
export class TableAccess {
  private readonly output: Address;

  constructor(
    private readonly query: Query,
    private readonly memory: TableMemory = query.workspace,
    private readonly corner: Address = 0,
  ) {
    this.output = corner + 8 * PADDED_ROWS;
  }

  /** Looks up keys that are not NULL. */
  find(index: JoinIndex, wide: boolean, keys: Address, length: number): Matches {
    const { scratch } = this.query.workspace;
    const { kernels } = this.memory;
    const [rows, ids] = [scratch.take(length, 4), scratch.take(length, 4)];
    const find = (keys: Address, first: number, count: number, rows: Address, ids: Address): number =>
      index.kind === "ranked"
        ? kernels.findRanked({
            cells: index.cells,
            least: index.least,
            span: index.span,
            wide,
            keys,
            first,
            count,
            rows,
            ids,
          })
        : kernels.findHashed({
            slots: index.slots,
            slotBits: index.slotBits,
            filter: index.filter,
            wide,
            keys,
            first,
            count,
            rows,
            ids,
          });
    if (!this.corner) return { rows, ids, count: find(keys, 0, length, rows, ids) };
    const [foundRows, foundIds] = [this.output, this.output + 4 * PADDED_ROWS];
    let count = 0;
    this.eachStep(keys, wide ? 8 : 4, length, (first, size) => {
      const found = find(this.corner, first, size, foundRows, foundIds);
      this.copyBack(foundRows, 4 * found, rows + 4 * count);
      this.copyBack(foundIds, 4 * found, ids + 4 * count);
      count += found;
    });
    return { rows, ids, count };
  }

  /** The items at some Int32 positions of an array in the table. */
  gather(width: number, items: Address, positions: Address, count: number): Address {
    const { workspace } = this.query;
    if (!this.corner) return gather(workspace, width, items, positions, count);
    const out = workspace.scratch.take(count, width);
    this.eachStep(positions, 4, count, (first, size) => {
      this.memory.kernels.gather({ width, values: items, rows: this.corner, count: size, out: this.output });
      this.copyBack(this.output, width * size, out + width * first);
    });
    return out;
  }

  /** Some Int32 rows of a column of the table. */
  take(column: AnyVector, rows: Address, length: number): AnyVector {
    const validity = column.validity && this.gather(1, column.validity, rows, length);
    if (column.dictionary)
      return { ...column, length, validity, codes: this.gather(4, column.codes, rows, length) };
    const values = this.gather(widthOf(column.type), column.values, rows, length);
    if (this.corner && storageOf(column.type) === Storage.Bytes) this.fetchText(values, length);
    return { ...column, length, validity, values };
  }

  /** Sets the bytes at some Int32 positions of an array in the table. */
  mark(marks: Address, positions: Address, count: number): void {
    const { kernels } = this.memory;
    if (!this.corner)
      return kernels.scatter({
        width: 1,
        values: this.query.workspace.filled(count, 1, 1),
        rows: positions,
        count,
        out: marks,
      });
    kernels.fillBytes({ byte: 1, start: this.output, count: Math.min(count, STEP_ROWS) });
    this.eachStep(positions, 4, count, (_, size) =>
      kernels.scatter({ width: 1, values: this.output, rows: this.corner, count: size, out: marks }),
    );
  }

  /** Narrows spans of some sorted keys in the table, as the kernel `searchSpans` says. */
  search(keys: Address, { targets, starts, ends, movesEnds }: SpanSearch, count: number): void {
    const { kernels } = this.memory;
    if (!this.corner) return kernels.searchSpans({ keys, targets, movesEnds, count, starts, ends });
    const [ownStarts, ownEnds] = [this.output, this.output + 4 * PADDED_ROWS];
    this.eachStep(targets, 8, count, (first, size) => {
      this.copyOver(starts + 4 * first, 4 * size, ownStarts);
      this.copyOver(ends + 4 * first, 4 * size, ownEnds);
      kernels.searchSpans({
        keys,
        targets: this.corner,
        movesEnds,
        count: size,
        starts: ownStarts,
        ends: ownEnds,
      });
      this.copyBack(movesEnds ? ownEnds : ownStarts, 4 * size, (movesEnds ? ends : starts) + 4 * first);
    });
  }

  /** Copies in the bytes of views that point into the table, and points the views at the copy. */
  private fetchText(views: Address, count: number): void {
    const { workspace, kernels } = this.query;
    const size = kernels.totalViewLength({ views, validity: 0, count });
    if (count > 1 && (count > STEP_ROWS / 2 || size > OUTPUT_BYTES)) {
      const half = count >> 1;
      this.fetchText(views, half);
      return this.fetchText(views + 8 * half, count - half);
    }
    const text = workspace.scratch.take(size, 1);
    if (count === 1) {
      const view = workspace.view(Uint32Array, views, 1);
      this.copyBack(view[0], size, text);
      view[0] = text;
      return;
    }
    const [packedOffsets, offsets] = [this.corner + 8 * count, workspace.scratch.take(count + 1, 4)];
    this.eachStep(views, 8, count, () =>
      this.memory.kernels.viewsToOffsets({
        views: this.corner,
        validity: 0,
        count,
        offsets: packedOffsets,
        bytes: this.output,
      }),
    );
    this.copyBack(packedOffsets, 4 * (count + 1), offsets);
    this.copyBack(this.output, size, text);
    if (count > 0) kernels.offsetsToViews({ offsets, bytes: text, count, views });
  }

  private eachStep(
    items: Address,
    width: number,
    count: number,
    work: (first: number, size: number) => void,
  ): void {
    for (let first = 0; first < count; first += STEP_ROWS) {
      const size = Math.min(STEP_ROWS, count - first);
      this.copyOver(items + width * first, width * size, this.corner);
      work(first, size);
    }
  }

  private copyOver(source: Address, size: number, target: Address): void {
    copyBytes(this.query.workspace.bytes.subarray(source, source + size), this.memory.bytes, target);
  }

  private copyBack(source: Address, size: number, target: Address): void {
    copyBytes(this.memory.bytes.subarray(source, source + size), this.query.workspace.bytes, target);
  }
}
