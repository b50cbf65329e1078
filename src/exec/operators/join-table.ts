import type { Table } from "../../arrow/chunk.js";
import { type Bound, type Field, fieldIdsIn } from "../../expr/bound.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { paddedSize } from "../../kernels/memory/scratch.js";
import { type AnyVector, gather, sequence } from "../../kernels/vectors/vector.js";
import { type Batch, withColumns } from "../../compute/batch.js";
import { KeptRows } from "../../compute/kept-rows.js";
import { KeyTable } from "../../compute/keys/key-table.js";
import type { Query } from "../../compute/query.js";
import { compile } from "../../compute/scalars/compile.js";
import { scanTable } from "./scan.js";

/** The right side of a join: its rows, and which of them have each key. */
export class JoinTable {
  readonly length: number;
  readonly fieldIds: ReadonlySet<number>;
  /** Whether no two rows have the same key. */
  readonly unique: boolean;
  readonly offsets: Address;
  readonly members: Address;
  private readonly keys: KeyTable;
  private readonly rows: KeptRows;

  constructor(query: Query, table: Table, fields: readonly Field[], keys: readonly Bound[]) {
    const { workspace, kernels } = query;
    const length = (this.length = table.length);
    this.fieldIds = fieldIdsIn(fields);
    this.rows = new KeptRows(query, fields, length);
    this.keys = new KeyTable(
      query,
      keys.map(({ type }) => type),
    );
    const evaluators = keys.map((key) => compile(key, query));
    const ids = new Growable(workspace, 4);
    const insert = (batch: Batch): boolean => {
      this.rows.append(batch);
      ids.append(
        this.keys.insert(
          evaluators.map((key) => key(batch, 0)),
          batch.length,
        ),
        batch.length,
      );
      return true;
    };
    Array.from(scanTable(query, table, fields, insert));
    const { size } = this.keys;
    this.unique = size === length;
    [this.offsets, this.members] = [size + 1, length].map((count) =>
      workspace.heap.allocate(paddedSize(count, 4)),
    );
    kernels.groupOffsets(ids.address, length, size, this.offsets);
    workspace.scratch.scoped(() =>
      kernels.bucketRows(
        ids.address,
        length,
        gather(workspace, 4, this.offsets, sequence(workspace, size), size),
        this.members,
      ),
    );
    ids.free();
  }

  /** The Int32 id of each row's key, or -1. If keys are `unique`, an id is also a row. */
  find(keys: readonly AnyVector[], length: number): Address {
    return this.keys.find(keys, length);
  }

  /** A batch of the left side's rows beside the given Int32 rows of this side. -1 gives NULLs. */
  beside(left: Batch, rows: Address): Batch {
    return withColumns(left, this.fieldIds, this.rows.batch(rows, left.length, true));
  }
}
