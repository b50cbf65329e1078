import type { Chunk } from "../arrow/chunk.js";
import type { Field } from "../expr/bound.js";
import type { Selection } from "../kernels/masks.js";
import { type AnyVector, gatherVector } from "../kernels/vector.js";
import type { Query } from "./query.js";

/** Some thousands of rows on their way through the operators. A column enters kernel memory when first asked for. */
export interface Batch {
  readonly length: number;
  vector(field: Field): AnyVector;
  /** The column on the host. One that no operator has changed is not copied. */
  chunk(field: Field): Chunk;
}

/** Takes a batch, whose memory is reused afterwards. Returns false when it wants no more. */
export type Sink = (batch: Batch) => boolean;

/** Something that a task must wait for. Its driver starts it, so that nothing is read before it is wanted. */
export type Wait = () => Promise<void>;

/** Work that pauses between batches, so that whoever drives it can let other things run, wait, or stop it. */
export type Task<Result = void> = Generator<Wait | void, Result, void>;

/** The rows that an operator reads. */
export interface Input {
  /** About the most that there are, or 0 if that is not known. */
  readonly expectedRows: number;
  feed(sink: Sink): Task;
}

/** A class, since V8 would optimize a closure of each batch all over again for every query. */
class LazyBatch implements Batch {
  private readonly vectors = new Map<number, AnyVector>();

  constructor(
    private readonly query: Query,
    readonly length: number,
    private readonly vectorOf: ((field: Field) => AnyVector) | undefined,
    private readonly chunkOf: ((field: Field) => Chunk | undefined) | undefined,
  ) {}

  vector(field: Field): AnyVector {
    let vector = this.vectors.get(field.id);
    if (!vector) {
      vector = this.vectorOf?.(field) ?? this.query.load(field.type, this.chunk(field));
      this.vectors.set(field.id, vector);
    }
    return vector;
  }

  chunk(field: Field): Chunk {
    return this.chunkOf?.(field) ?? this.query.store(this.vector(field));
  }
}

/** A batch whose columns are made on demand, each at most once. */
export function lazyBatch(
  query: Query,
  length: number,
  vectorOf: (field: Field) => AnyVector,
  chunkOf?: (field: Field) => Chunk | undefined,
): Batch {
  return new LazyBatch(query, length, vectorOf, chunkOf);
}

/** A batch over chunks on the host. */
export function chunkBatch(query: Query, length: number, chunkOf: (field: Field) => Chunk): Batch {
  return new LazyBatch(query, length, undefined, chunkOf);
}

/** Some rows of a batch. */
export function selectRows(query: Query, batch: Batch, { rows, count }: Selection): Batch {
  return lazyBatch(query, count, (field) => gatherVector(query.workspace, batch.vector(field), rows, count));
}

/** Loads some columns now, so that they outlast the scratch memory of the batches that are made from this one. */
export function preload(batch: Batch, fields: readonly Field[]): void {
  for (const field of fields) batch.vector(field);
}

/** A batch with more columns: those of `added` that have these ids. */
export function withColumns(batch: Batch, ids: ReadonlySet<number>, added: Batch): Batch {
  const owner = (field: Field): Batch => (ids.has(field.id) ? added : batch);
  return {
    length: batch.length,
    vector: (field) => owner(field).vector(field),
    chunk: (field) => owner(field).chunk(field),
  };
}
