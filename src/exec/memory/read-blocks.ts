// Slices of blocks, end to end, as batches.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { sliceChunk } from "../../arrow/layout/slice.js";
import { type Batch, LazyBatch } from "../../compute/batch.js";
import type { Flow } from "../../compute/task.js";
import type { Field } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, widthOf } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import { type Block, type FlatColumn, sizeOfSlices, type Slice, type StoredColumn } from "./blocks.js";
import { getBytes, type RowStore } from "./row-store.js";
import { fromSent, type SentChunk, type Thread } from "./thread.js";

/** Reads the blocks of one store whose columns are these fields. */
export class BlockReader {
  private readonly positions: ReadonlyMap<number, number>;

  constructor(
    readonly thread: Thread,
    readonly store: RowStore,
    readonly fields: readonly Field[],
  ) {
    this.positions = new Map(fields.map(({ id }, i) => [id, i]));
  }

  /** Some slices as one batch, however large. */
  batch(slices: readonly Slice[]): Batch {
    return new StoredBatch(this, slices);
  }

  /** Some slices in batches of the usual size, or smaller if their rows are wide. Scratch memory is used again. */
  *batches(slices: readonly Slice[]): Flow<Batch> {
    const { query, budget } = this.thread;
    const { scratch } = query.workspace;
    const { rows, bytes } = sizeOfSlices(slices);
    const batchRows = Math.min(
      query.settings.tuning.batchRows,
      Math.ceil((budget.working / 8 / (bytes + 1)) * rows),
    );
    const mark = scratch.mark();
    for (const some of inGroups(slices, batchRows)) {
      yield this.batch(some);
      scratch.release(mark);
      query.dictionaries.endBatch();
    }
  }

  /** A field's column in a block. */
  columnOf({ columns }: Block, { id }: Field): StoredColumn {
    return columns[this.positions.get(id)!];
  }
}

/** Cuts and joins slices into groups of that many rows. A large slice starts a group, so that it may be all of one. */
export function* inGroups(slices: readonly Slice[], most: number): Generator<Slice[]> {
  let [group, room]: [Slice[], number] = [[], most];
  for (const { block, start: first, end } of slices) {
    for (let start = first; start < end;) {
      const length = Math.min(most, end - start);
      if (length > room) {
        yield group;
        [group, room] = [[], most];
      }
      group.push({ block, start, end: (start += length) });
      room -= length;
    }
  }
  if (group.length > 0) yield group;
}

class StoredBatch extends LazyBatch {
  constructor(
    private readonly reader: BlockReader,
    private readonly slices: readonly Slice[],
  ) {
    super(reader.thread.query, sizeOfSlices(slices).rows);
  }

  override onHost(field: Field): Chunk | undefined {
    const [only, other] = this.slices;
    const column = only && !other ? this.reader.columnOf(only.block, field) : undefined;
    return column && "chunk" in column ? this.hostSlice(column, only) : undefined;
  }

  protected make(field: Field): AnyVector {
    const { query, reader, slices } = this;
    const { type } = field;
    const columns = slices.map(({ block }) => reader.columnOf(block, field));
    if (slices.length === 0) return query.fromScalars(type, []);
    const first = columns[0];
    const isAlike = (column: StoredColumn): boolean =>
      !("chunk" in column) && column.dictionary === first.dictionary;
    if (columns.every(isAlike)) return this.readFlat(type, columns as FlatColumn[], slices);
    if (slices.length === 1) return query.load(type, this.onHost(field)!);
    // Forms that differ meet on the host, which is slower but rare.
    const chunks = columns.map((column, i) =>
      "chunk" in column
        ? this.hostSlice(column, slices[i])
        : query.workspace.scratch.scoped(() => query.store(this.readFlat(type, [column], [slices[i]]))),
    );
    return query.load(type, concatChunks(type, chunks));
  }

  private hostSlice(column: SentChunk, { start, end }: Slice): Chunk {
    return sliceChunk(fromSent(this.reader.thread, column), start, end - start);
  }

  private readFlat(type: DataType, columns: readonly FlatColumn[], slices: readonly Slice[]): AnyVector {
    const { store, thread } = this.reader;
    const { workspace } = this.query;
    const { dictionary } = columns[0];
    const length = slices.reduce((rows, { start, end }) => rows + end - start, 0);
    const width = dictionary === undefined ? widthOf(type) : 4;
    const values = workspace.scratch.take(length, width);
    const validity = columns.some((column) => column.validity !== undefined)
      ? workspace.filled(length, 1, 1)
      : 0;
    let row = 0;
    slices.forEach(({ start, end }, i) => {
      const [column, count] = [columns[i], end - start];
      if (column.text !== undefined) this.readText(column, start, count, values + 8 * row);
      else
        getBytes(
          store,
          column.values,
          { start: start * width, size: count * width },
          workspace,
          values + row * width,
        );
      if (column.validity !== undefined)
        getBytes(store, column.validity, { start, size: count }, workspace, validity + row);
      row += count;
    });
    if (dictionary === undefined) return { type, length, values, validity };
    return { type, length, validity, codes: values, dictionary: thread.dictionaries[dictionary] };
  }

  private readText(column: FlatColumn, start: number, count: number, views: Address): void {
    const { store } = this.reader;
    const { workspace, kernels } = this.query;
    const offsets = workspace.scratch.take(count + 1, 4);
    getBytes(store, column.values, { start: 4 * start, size: 4 * (count + 1) }, workspace, offsets);
    const { 0: first, [count]: last } = workspace.view(Int32Array, offsets, count + 1);
    const text = workspace.scratch.take(last - first, 1);
    getBytes(store, column.text!, { start: first, size: last - first }, workspace, text);
    kernels.offsetsToViews({ offsets, bytes: text, count, views });
  }
}
