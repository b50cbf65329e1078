// A batch is some thousands of rows on their way through the operators. It is lazy: a column enters kernel memory when
// it is first asked for, and a filter or a join only notes which rows it kept. So after
//
//     scan → filter keeps 1% → sum(price)
//
// the sum asks the filter's batch for `price`, which asks the scan's batch for those rows alone.
import type { Chunk } from "../arrow/layout/chunk.js";
import type { Field } from "../expr/bound.js";
import type { Lease } from "../kernels/memory/scratch.js";
import { loadRows } from "../kernels/vectors/load-rows.js";
import type { Selection } from "../kernels/vectors/masks.js";
import { type AnyVector, gather, gatherVector, nullVector, sliceVector } from "../kernels/vectors/vector.js";
import { isNested } from "../types/data-type.js";
import type { Query } from "./query.js";
import type { Flow } from "./task.js";

/** Rows whose columns are known by their fields. Its vectors are in scratch memory. */
export interface Batch {
  readonly length: number;
  vector(field: Field): AnyVector;
  /** Some rows of a column, without loading the others where that is cheaper. */
  take(field: Field, selection: Selection): AnyVector;
  /** The column as it lies on the host, if no operator has changed it. */
  onHost(field: Field): Chunk | undefined;
}

/** A batch that makes each vector once, or again if the scratch memory that held it has been given back. */
export abstract class LazyBatch implements Batch {
  private readonly made = new Map<number, { vector: AnyVector; lease: Lease }>();

  constructor(
    protected readonly query: Query,
    readonly length: number,
  ) {}

  vector(field: Field): AnyVector {
    let vector = this.loaded(field);
    if (!vector) {
      vector = this.make(field);
      this.made.set(field.id, { vector, lease: this.query.workspace.scratch.lease() });
    }
    return vector;
  }

  take(field: Field, selection: Selection): AnyVector {
    const sparse = this.loaded(field) ? undefined : this.makeRows?.(field, selection);
    return sparse ?? gatherVector(this.query.workspace, this.vector(field), selection.rows, selection.count);
  }

  onHost(field: Field): Chunk | undefined {
    return this.chunkOf?.(field);
  }

  protected abstract make(field: Field): AnyVector;

  /** Some rows of a column that has not been made, or undefined if it is better to make it all. */
  protected makeRows?(field: Field, selection: Selection): AnyVector | undefined;

  protected chunkOf?(field: Field): Chunk;

  private loaded({ id }: Field): AnyVector | undefined {
    const entry = this.made.get(id);
    return entry?.lease.isHeld ? entry.vector : undefined;
  }
}

class ComputedBatch extends LazyBatch {
  constructor(
    query: Query,
    length: number,
    protected readonly make: (field: Field) => AnyVector,
  ) {
    super(query, length);
  }
}

/** A batch whose columns are made on demand. */
export function lazyBatch(query: Query, length: number, vectorOf: (field: Field) => AnyVector): Batch {
  return new ComputedBatch(query, length, vectorOf);
}

class ChunkBatch extends LazyBatch {
  constructor(
    query: Query,
    length: number,
    protected override readonly chunkOf: (field: Field) => Chunk,
  ) {
    super(query, length);
  }

  protected make(field: Field): AnyVector {
    return this.query.load(field.type, this.chunkOf(field));
  }

  protected override makeRows(field: Field, selection: Selection): AnyVector | undefined {
    return loadRows(this.query.workspace, field.type, this.chunkOf(field), selection);
  }
}

/** A batch over chunks on the host. */
export function chunkBatch(query: Query, length: number, chunkOf: (field: Field) => Chunk): Batch {
  return new ChunkBatch(query, length, chunkOf);
}

class SelectedBatch extends LazyBatch {
  /** The last selection of these rows, as rows of the source. */
  private composed: { of: Selection; selection: Selection; lease: Lease } | undefined;

  constructor(
    query: Query,
    private readonly source: Batch,
    private readonly selection: Selection,
  ) {
    super(query, selection.count);
  }

  protected make(field: Field): AnyVector {
    return this.source.take(field, this.selection);
  }

  protected override makeRows(field: Field, of: Selection): AnyVector {
    const { workspace } = this.query;
    if (this.composed?.of !== of || !this.composed.lease.isHeld) {
      const rows = gather(workspace, 4, this.selection.rows, of.rows, of.count);
      this.composed = { of, selection: { rows, count: of.count }, lease: workspace.scratch.lease() };
    }
    return this.source.take(field, this.composed.selection);
  }
}

/** Some rows of a batch, in any order and any number of times. */
export function selectRows(query: Query, batch: Batch, selection: Selection): Batch {
  return new SelectedBatch(query, batch, selection);
}

/** Consecutive rows of a batch. */
export function sliceBatch(query: Query, batch: Batch, start: number, length: number): Batch {
  if (length === batch.length) return batch;
  return lazyBatch(query, length, (field) => sliceVector(batch.vector(field), start, length));
}

/** Loads some columns now, so that batches which are made from this one, each in its own scratch memory, share them. */
export function preload(batch: Batch, fields: readonly Field[]): void {
  for (const field of fields) batch.vector(field);
}

class WidenedBatch implements Batch {
  readonly length: number;

  constructor(
    private readonly batch: Batch,
    private readonly ids: ReadonlySet<number>,
    private readonly added: Batch,
  ) {
    this.length = batch.length;
  }

  vector(field: Field): AnyVector {
    return this.ownerOf(field).vector(field);
  }

  take(field: Field, selection: Selection): AnyVector {
    return this.ownerOf(field).take(field, selection);
  }

  onHost(field: Field): Chunk | undefined {
    return this.ownerOf(field).onHost(field);
  }

  private ownerOf({ id }: Field): Batch {
    return this.ids.has(id) ? this.added : this.batch;
  }
}

/** A batch with more columns: those of `added` that have these ids. */
export function withColumns(batch: Batch, ids: ReadonlySet<number>, added: Batch): Batch {
  return new WidenedBatch(batch, ids, added);
}

class RenamedBatch implements Batch {
  readonly length: number;

  constructor(
    private readonly batch: Batch,
    private readonly origins: ReadonlyMap<number, Field>,
  ) {
    this.length = batch.length;
  }

  vector({ id }: Field): AnyVector {
    return this.batch.vector(this.origins.get(id)!);
  }

  take({ id }: Field, selection: Selection): AnyVector {
    return this.batch.take(this.origins.get(id)!, selection);
  }

  onHost({ id }: Field): Chunk | undefined {
    return this.batch.onHost(this.origins.get(id)!);
  }
}

/** The same columns under other fields. `origins` has the batch's own field for each new id. */
export function renameColumns(batch: Batch, origins: ReadonlyMap<number, Field>): Batch {
  return new RenamedBatch(batch, origins);
}

/** A batch's column on the host. One that no operator has changed is not copied. */
export function storeColumn(query: Query, batch: Batch, field: Field): Chunk {
  return batch.onHost(field) ?? query.store(batch.vector(field));
}

/** The rows that a filter keeps, each once and in order: as one batch, or as none if there are none. */
export function keptRows(query: Query, batch: Batch, selection: Selection): Batch[] {
  if (selection.count === 0) return [];
  return [selection.count === batch.length ? batch : selectRows(query, batch, selection)];
}

/** A batch in which every column is NULL. */
export function nullBatch(query: Query, length: number): Batch {
  return lazyBatch(query, length, ({ type }) =>
    isNested(type) || type.kind === "opaque"
      ? query.fromScalars(type, new Array<null>(length).fill(null))
      : nullVector(query.workspace, type, length),
  );
}

/** The batches that `make` gives for that many rows, so many at a time. Each one's scratch memory is used again. */
export function* inSteps(
  { workspace }: Query,
  length: number,
  step: number,
  make: (start: number, length: number) => Batch | undefined,
): Flow<Batch> {
  const mark = workspace.scratch.mark();
  for (let start = 0; start < length; start += step) {
    yield make(start, Math.min(step, length - start));
    workspace.scratch.release(mark);
  }
}
