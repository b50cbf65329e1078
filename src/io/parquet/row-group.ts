// Some columns of a row group, as lazy batches. Scans and whole reads, of any source, all decode through this.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { type Batch, LazyBatch } from "../../compute/batch.js";
import type { Query } from "../../compute/query.js";
import type { Flow, Task } from "../../compute/task.js";
import { awaiting } from "../../exec/runtime/awaiting.js";
import type { Field } from "../../expr/bound.js";
import type { Selection } from "../../kernels/vectors/masks.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import { SheafError } from "../../types/errors.js";
import type { ByteInput } from "../file-descriptor.js";
import { readFailure } from "../source.js";
import { assembleColumn, type LeafLevels } from "./assemble.js";
import { refuseOldTimes } from "./calendar.js";
import { type Decompress, loadDecompressor, needsLibrary } from "./codecs.js";
import { inColumn, parquetFailure } from "./failure.js";
import { LeafReader } from "./leaf-reader.js";
import type { ChunkPlace } from "./pages.js";
import { leavesOf, type SchemaNode } from "./schema.js";
import type { Codec } from "./thrift.js";

/** The columns that are read of a file. Its row groups share one of these. */
export interface Projection {
  /** What messages call the file. */
  readonly name: string;
  readonly nodes: readonly SchemaNode[];
  readonly isJulian: boolean;
}

/** All that must be known to decode some columns of a row group. It is plain data. */
export interface GroupPlan {
  readonly projection: Projection;
  readonly rows: number;
  /** The most rows to decode at once, which is few where values are huge. */
  readonly mostRows: number;
  /** One for each leaf of each column, in order. */
  readonly places: readonly ChunkPlace[];
}

/** The rows of a group. `fields` stand for the projection's columns, and `inputOf` has the bytes of each place. */
export function* groupBatches(
  query: Query,
  { projection, rows, mostRows, places }: GroupPlan,
  fields: readonly Field[],
  inputOf: (place: number) => ByteInput,
): Flow<Batch> {
  const libraries = yield* loadLibraries(projection.name, places);
  let next = 0;
  const columns = projection.nodes.map((node) => {
    const leaves = leavesOf(node).map((leaf) => {
      const [place, input] = [places[next], inputOf(next++)];
      return new LeafReader(query, { leaf, place, input, decompress: libraries.get(place[2]) });
    });
    return new ColumnReader(query, projection, node, leaves, rows);
  });
  const byField = new Map(fields.map(({ id }, i) => [id, columns[i]]));
  try {
    const step = Math.min(query.settings.tuning.batchRows, mostRows);
    for (let start = 0; start < rows; start += step) {
      const length = Math.min(step, rows - start);
      for (const column of columns) column.moveTo(start, length);
      yield new GroupBatch(query, length, byField);
    }
  } finally {
    for (const column of columns) column.free();
  }
}

const loaded = new Map<Codec, Decompress>();

function* loadLibraries(file: string, places: readonly ChunkPlace[]): Task<ReadonlyMap<Codec, Decompress>> {
  for (const [, , codec] of places) {
    if (!needsLibrary(codec) || loaded.has(codec)) continue;
    try {
      loaded.set(codec, yield* awaiting(() => loadDecompressor(codec)));
    } catch (cause) {
      throw cause instanceof SheafError ? parquetFailure(file, cause) : readFailure(file, cause);
    }
  }
  return loaded;
}

class GroupBatch extends LazyBatch {
  constructor(
    query: Query,
    length: number,
    private readonly columns: ReadonlyMap<number, ColumnReader>,
  ) {
    super(query, length);
  }

  override onHost({ id }: Field): Chunk | undefined {
    const column = this.columns.get(id)!;
    return column.isFlat ? undefined : column.nested();
  }

  protected make(field: Field): AnyVector {
    const column = this.columns.get(field.id)!;
    return column.isFlat ? column.flat() : this.query.load(field.type, column.nested());
  }

  protected override makeRows({ id }: Field, selection: Selection): AnyVector | undefined {
    const column = this.columns.get(id)!;
    // A join may ask for each row many times, and then it is less work to convert each once.
    return column.isFlat && selection.count < this.length ? column.flat(selection) : undefined;
  }
}

/** One column of a row group, at the current batch. */
class ColumnReader {
  readonly isFlat: boolean;
  private start = 0;
  private end = 0;
  private assembled: Chunk | undefined;

  constructor(
    private readonly query: Query,
    private readonly projection: Projection,
    private readonly node: SchemaNode,
    private readonly leaves: readonly LeafReader[],
    private readonly rows: number,
  ) {
    this.isFlat = node.leaf !== undefined;
  }

  moveTo(start: number, length: number): void {
    [this.start, this.end, this.assembled] = [start, start + length, undefined];
    for (const reader of this.leaves) if (reader.leaf.maxRepetition === 0) reader.passTo(start);
  }

  flat(selection?: Selection): AnyVector {
    const [reader] = this.leaves;
    return this.named(() =>
      this.checked(selection ? reader.take(this.start, selection) : reader.read(this.start, this.end)),
    );
  }

  nested(): Chunk {
    return (this.assembled ??= this.named(() => {
      const { scratch } = this.query.workspace;
      const levels = this.leaves.map(
        (reader) => [reader.leaf.index, scratch.scoped(() => this.levelsOf(reader))] as const,
      );
      return assembleColumn(this.node, new Map(levels), this.end - this.start);
    }));
  }

  free(): void {
    for (const reader of this.leaves) reader.free();
  }

  private levelsOf(reader: LeafReader): LeafLevels {
    const first = reader.levelOf(this.start, { passes: true });
    reader.passTo(first);
    // The last batch takes every level that is left, so that a surplus is noticed.
    const isLast = this.end === this.rows && reader.leaf.maxRepetition > 0;
    const end = reader.levelOf(isLast ? Infinity : this.end, { passes: false });
    return {
      values: this.query.store(this.checked(reader.read(first, end))),
      definitions: reader.levels("definitions", first, end),
      repetitions: reader.levels("repetitions", first, end),
    };
  }

  private checked(vector: AnyVector): AnyVector {
    if (this.projection.isJulian && !vector.dictionary) refuseOldTimes(this.query.workspace, vector);
    return vector;
  }

  private named<T>(work: () => T): T {
    return inColumn(this.node.name, this.projection.name, work);
  }
}
