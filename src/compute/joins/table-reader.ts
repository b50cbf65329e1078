import type { Chunk } from "../../arrow/layout/chunk.js";
import { takeRows } from "../../arrow/operations/take.js";
import type { Field } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { isFull, rowsWithId, type Selection, selectionOf } from "../../kernels/vectors/masks.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { type AnyVector, gather, gatherVector, type Mask } from "../../kernels/vectors/vector.js";
import { type Batch, LazyBatch } from "../batch.js";
import type { Query } from "../query.js";
import type { JoinTable } from "./join-table.js";
import { type EncodedKeys, KeyEncoder, sameKeys } from "./key-encoding.js";
import { type Matches, TableAccess } from "./table-access.js";

/** Looks keys up in a join's table, and reads its rows, on one thread. */
export class TableReader {
  private readonly encoder: KeyEncoder;
  private readonly columns: ReadonlyMap<number, AnyVector | Chunk>;

  constructor(
    private readonly query: Query,
    readonly table: JoinTable,
    readonly access: TableAccess = new TableAccess(query),
  ) {
    this.encoder = new KeyEncoder(query, table.encoding);
    this.columns = new Map(table.fields.map(({ id }, i) => [id, table.columns[i]]));
  }

  /** The rows of a batch whose keys are in the table, in order. */
  find(batch: Batch, keys: readonly Field[]): Matches {
    const { query, table } = this;
    const vectors = keys.map((key) => batch.vector(key));
    const candidates = this.lookUp(this.encoder.encode(vectors, batch.length), batch.length);
    if (table.encoding.kind !== "hashed" || candidates.count === 0) return candidates;
    const { rows, ids, count } = candidates;
    const own = vectors.map((vector) => gatherVector(query.workspace, vector, rows, count));
    const theirs = table.keys.map((key) => this.vector(key, ids, count, false));
    return narrowMatches(query, candidates, sameKeys(query, own, theirs, count));
  }

  /** The Int32 rows at some positions of the table's `members`. */
  membersAt(positions: Address, count: number): Address {
    const { members } = this.table;
    return members ? this.access.gather(4, members, positions, count) : positions;
  }

  /** Some Int32 rows of the table. With `mayMiss`, row -1 gives NULLs. */
  rows(rows: Address, count: number, mayMiss: boolean = false): Batch {
    return new TableRows(this.query, this, rows, count, mayMiss);
  }

  /** As `rows`, for one column. */
  vector({ id, type }: Field, rows: Address, count: number, mayMiss: boolean): AnyVector {
    const { query } = this;
    const { workspace } = query;
    const column = this.columns.get(id)!;
    if ("layout" in column)
      return query.load(type, takeRows(type, column, storeInt32s(workspace, rows, count)));
    const taken = this.access.take(column, rows, count);
    return mayMiss && !taken.validity ? { ...taken, validity: rowsWithId(workspace, rows, count) } : taken;
  }

  /** Gives the memory back. */
  free(): void {
    this.encoder.free();
  }

  private lookUp({ wide, values, validity }: EncodedKeys, length: number): Matches {
    const { query, access, table } = this;
    const { workspace } = query;
    const all = access.find(table.index, wide, values, length);
    // What a NULL row holds may happen to be a key.
    if (isFull(workspace, validity, length)) return all;
    return narrowMatches(query, all, gather(workspace, 1, validity, all.rows, all.count));
  }
}

function narrowMatches({ workspace }: Query, matches: Matches, mask: Mask): Matches {
  if (isFull(workspace, mask, matches.count)) return matches;
  const { rows, count } = selectionOf(workspace, mask, matches.count);
  const [keptRows, ids] = [matches.rows, matches.ids].map((all) => gather(workspace, 4, all, rows, count));
  return { rows: keptRows, ids, count };
}

class TableRows extends LazyBatch {
  constructor(
    query: Query,
    private readonly reader: TableReader,
    private readonly rows: Address,
    length: number,
    private readonly mayMiss: boolean,
  ) {
    super(query, length);
  }

  protected make(field: Field): AnyVector {
    return this.reader.vector(field, this.rows, this.length, this.mayMiss);
  }

  protected override makeRows(field: Field, { rows, count }: Selection): AnyVector | undefined {
    if (count >= this.length) return undefined;
    return this.reader.vector(
      field,
      gather(this.query.workspace, 4, this.rows, rows, count),
      count,
      this.mayMiss,
    );
  }
}
