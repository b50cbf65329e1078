import type { Chunk } from "../arrow/layout/chunk.js";
import { chunkOfScalars, readScalars } from "../arrow/operations/scalars.js";
import type { Kernels } from "../kernels/generated/module.js";
import { Workspace } from "../kernels/memory/workspace.js";
import { Dictionaries } from "../kernels/vectors/dictionaries.js";
import { loadChunk } from "../kernels/vectors/load.js";
import { storeVector } from "../kernels/vectors/store.js";
import type { AnyVector, Vector } from "../kernels/vectors/vector.js";
import { withinStack } from "../plan/size.js";
import type { DataType } from "../types/data-type.js";
import { internalError, SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import type { Scalar } from "../types/scalar.js";

/** What one thread has of a query: its settings, its kernel memory, and the ways in and out of that. */
export class Query {
  readonly kernels: Kernels;
  readonly dictionaries: Dictionaries;

  /** The caller must release the workspace. */
  constructor(
    readonly settings: Settings,
    readonly workspace: Workspace = Workspace.acquire(settings.memoryLimit),
  ) {
    this.kernels = this.workspace.kernels;
    this.dictionaries = new Dictionaries(this.workspace);
  }

  /** Runs `work` with kernel memory of its own, and gives the memory back however it ends. */
  static run<T>(settings: Settings, work: (query: Query) => T): T {
    const query = new Query(settings);
    try {
      return asQueryStep(() => work(query));
    } finally {
      query.workspace.release();
    }
  }

  /** A chunk as a vector. */
  load(type: DataType, chunk: Chunk): AnyVector {
    return loadChunk(this.workspace, type, chunk);
  }

  /** A vector as a chunk. */
  store(vector: AnyVector): Chunk {
    return storeVector(this.workspace, vector);
  }

  /** A vector with no dictionary. */
  flat(vector: AnyVector): Vector {
    return this.dictionaries.flatten(vector);
  }

  /** A vector with no dictionary, fit to be compared, hashed or sorted. */
  comparable(vector: AnyVector): Vector {
    return this.dictionaries.comparable(vector);
  }

  /** A vector's values, for work that is done in TypeScript. */
  scalars(vector: AnyVector): Scalar[] {
    return readScalars(vector.type, this.store(vector));
  }

  /** The inverse of `scalars`. */
  fromScalars(type: DataType, values: readonly Scalar[]): AnyVector {
    return this.load(type, chunkOfScalars(type, values));
  }
}

/** Runs part of a query. Any error but a `SheafError` is a fault in the engine. */
export function asQueryStep<T>(work: () => T): T {
  try {
    return withinStack(work);
  } catch (error) {
    throw error instanceof SheafError ? error : internalError(`A query stopped with ${String(error)}`, error);
  }
}
