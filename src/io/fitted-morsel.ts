// A morsel whose file has other columns than the scan: declared types, types that other files widen, or none at all.
// It wraps the file's own morsel, and converts a column only when a batch is asked for it.
import type { Column } from "../arrow/layout/chunk.js";
import { wholeColumn } from "../arrow/operations/concat.js";
import { conformColumn } from "../arrow/operations/conform.js";
import { type Batch, LazyBatch, storeColumn } from "../compute/batch.js";
import type { Query } from "../compute/query.js";
import { isItem } from "../compute/task.js";
import { defineFileReader, readerOf } from "../exec/runtime/file-readers.js";
import type { Field } from "../expr/bound.js";
import type { Selection } from "../kernels/vectors/masks.js";
import { type AnyVector, nullVector } from "../kernels/vectors/vector.js";
import { chunkOfScalars } from "../arrow/operations/scalars.js";
import { isNested, type Member, sameType } from "../types/data-type.js";
import type { Morsel } from "./format.js";
import { inFile, widenColumn, widenNumbers, widensByCast } from "./widening.js";

/** How a file's columns become the scan's. */
export interface Fitting {
  /** The file's own column for each of the scan's, or undefined where all rows are NULL. */
  readonly origins: readonly (Member | undefined)[];
  /** What messages call the file, if its types are widened to those of others. Otherwise they are declared. */
  readonly widenedFile?: string;
}

interface FittedMorsel extends Morsel {
  readonly own: Morsel;
  readonly fitting: Fitting;
}

const FITTED_READER = defineFileReader<FittedMorsel>(
  "fitted",
  function* ({ own, fitting, firstRow }, fields, query) {
    const origins = new Map<number, Field>();
    fields.forEach((field, i) => {
      if (fitting.origins[i]) origins.set(field.id, { ...field, ...fitting.origins[i] });
    });
    // Operators trust a type that allows no NULL, and may never ask for the column, so it is checked here.
    const promised = fields.filter(({ id, type }) => !type.nullable && origins.get(id)?.type.nullable);
    for (const step of readerOf(own)(own, [...origins.values()], query)) {
      if (!isItem<Batch>(step)) yield step;
      else {
        const batch = new FittedBatch(query, step, origins, fitting.widenedFile, firstRow);
        for (const field of promised) query.workspace.scratch.scoped(() => batch.vector(field));
        yield batch;
        firstRow += step.length;
      }
    }
  },
);

/** Morsels that give the scan's columns, from those that give the origins that exist. */
export function fittedMorsels(morsels: readonly Morsel[], fitting: Fitting): Morsel[] {
  return morsels.map((own): FittedMorsel => ({
    reader: FITTED_READER,
    rows: own.rows,
    firstRow: own.firstRow,
    own,
    fitting,
  }));
}

class FittedBatch extends LazyBatch {
  constructor(
    query: Query,
    private readonly own: Batch,
    private readonly origins: ReadonlyMap<number, Field>,
    private readonly widenedFile: string | undefined,
    private readonly firstRow: number,
  ) {
    super(query, own.length);
  }

  protected make(field: Field): AnyVector {
    const { query, own, widenedFile } = this;
    const [origin, { type }] = [this.origins.get(field.id), field];
    if (!origin) return this.nulls(field, this.length);
    if (!isNested(type) && sameType(origin.type, type)) {
      const vector = own.vector(origin);
      if (type.nullable || !vector.validity) return { ...vector, type };
    }
    if (widenedFile !== undefined && widensByCast(origin.type, type))
      return inFile(widenedFile, field, origin.type, () => widenNumbers(query, field, own.vector(origin)));
    const column: Column = { type: origin.type, chunks: [storeColumn(query, own, origin)] };
    const fitted =
      widenedFile === undefined
        ? conformColumn(origin.name, column, type, this.firstRow)
        : widenColumn(widenedFile, field, column);
    return query.load(type, wholeColumn(fitted));
  }

  /** A column that may be refused is made whole, so that a message can count to the row. */
  protected override makeRows(field: Field, selection: Selection): AnyVector | undefined {
    const [origin, { type }] = [this.origins.get(field.id), field];
    if (!origin) return this.nulls(field, selection.count);
    const isAsIs = !isNested(type) && sameType(origin.type, type) && (type.nullable || !origin.type.nullable);
    return isAsIs ? { ...this.own.take(origin, selection), type } : undefined;
  }

  private nulls({ type }: Field, length: number): AnyVector {
    const { query } = this;
    return isNested(type)
      ? query.load(type, chunkOfScalars(type, new Array<null>(length).fill(null)))
      : nullVector(query.workspace, type, length);
  }
}
