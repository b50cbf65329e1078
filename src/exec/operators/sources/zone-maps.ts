// The least and the greatest value in each morsel of a table in memory, so that a filter can skip whole morsels, as it
// does Parquet's row groups. They are measured when a filter first reads the column, and remembered with it. A few
// morsels are tried first: where those already overlap widely, none could be skipped, and the rest are not measured.
import type { Chunk, Column, Table } from "../../../arrow/layout/chunk.js";
import { sliceTable } from "../../../arrow/layout/slice.js";
import { keyRange } from "../../../compute/joins/key-encoding.js";
import type { Range } from "../../../compute/keys/key-layout.js";
import { Query } from "../../../compute/query.js";
import type { Task } from "../../../compute/task.js";
import { type Bound, type Field, fieldIdsIn } from "../../../expr/bound.js";
import { Storage } from "../../../kernels/codes.js";
import { storageOf } from "../../../kernels/vectors/vector.js";
import { type Extent, mayBe } from "../../../optimizer/ranges.js";
import { DEFAULT_SETTINGS } from "../../../types/options.js";
import type { RowRange } from "./table.js";

/** The extent of each morsel, or none if the column's values are spread over all of them. */
type Zones = readonly Extent[] | undefined;

const TRIAL_MORSELS = 4;
/** Morsels that each span more than this share of the values are not worth measuring. */
const WIDEST_ZONE = 0.6;

const known = new WeakMap<Column, { morselRows: number; zones: Zones }>();

/** The morsels of a table that may have a row that meets a condition. */
export function* morselsThatMayMatch(
  table: Table,
  fields: readonly Field[],
  morsels: readonly RowRange[],
  condition: Bound,
): Task<readonly RowRange[]> {
  if (morsels.length < TRIAL_MORSELS) return morsels;
  const asked = fieldIdsIn([condition]);
  const zonesById = new Map<number, Zones>();
  for (const [i, { id, type }] of fields.entries()) {
    const isInteger = storageOf(type) === Storage.Int32 || storageOf(type) === Storage.Int64;
    if (!isInteger || !asked.has(id)) continue;
    const column = table.columns[i];
    if (known.get(column)?.morselRows !== morsels[0].rows)
      known.set(column, { morselRows: morsels[0].rows, zones: yield* measure(column, morsels) });
    zonesById.set(id, known.get(column)!.zones);
  }
  return morsels.filter((_, morsel) => mayBe(true, condition, ({ id }) => zonesById.get(id)?.[morsel]));
}

function* measure(column: Column, morsels: readonly RowRange[]): Task<Zones> {
  // Reading another layout may raise an error, which must wait for a query that needs the value.
  if (column.chunks.some(({ layout }) => layout === "foreign")) return undefined;
  const trials = Array.from({ length: TRIAL_MORSELS }, (_, i) =>
    rangeIn(column, morsels[Math.floor((i * morsels.length) / TRIAL_MORSELS)]),
  );
  const spread = ({ least, greatest }: Range): number => Number(greatest - least);
  const all = trials.reduce((a, b) => widest(a, b));
  if (!all || trials.every((range) => range && spread(range) >= WIDEST_ZONE * spread(all))) return undefined;
  const scalarOf = storageOf(column.type) === Storage.Int32 ? Number : BigInt;
  const zones: Extent[] = [];
  for (const morsel of morsels) {
    const range = rangeIn(column, morsel);
    const bounds = range && ([scalarOf(range.least), scalarOf(range.greatest)] as const);
    yield void zones.push({ mayBeNull: true, mayHaveValue: !!range, mayBeNaN: false, bounds });
  }
  return zones;
}

function rangeIn(column: Column, { start, rows }: RowRange): Range | undefined {
  const [{ type, chunks }] = sliceTable(
    { length: start + rows, columns: [column] },
    start,
    start + rows,
  ).columns;
  return Query.run(DEFAULT_SETTINGS, (query) =>
    chunks.map((chunk) => keyRange(query, query.load(type, chunk as Chunk))).reduce((a, b) => widest(a, b)),
  );
}

function widest(a: Range | undefined, b: Range | undefined): Range | undefined {
  if (!a || !b) return a ?? b;
  return {
    least: a.least < b.least ? a.least : b.least,
    greatest: a.greatest > b.greatest ? a.greatest : b.greatest,
  };
}
