// State that is too wide for a number, or of no fixed size, as a binary column and back.
import type { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, newVector, sequence, type Vector } from "../../kernels/vectors/vector.js";
import { BIGINT, BINARY, type DataType } from "../../types/data-type.js";
import { WHOLE_DECIMAL } from "../decimals.js";
import type { Query } from "../query.js";

/** Items of one width that lie end to end, in lists. */
export interface Lists {
  readonly items: Address;
  /** Int32s: list `i` has the items from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Address;
}

/** A value for each list, which points at its items. */
export function listsAsColumn(
  { workspace, kernels }: Query,
  lists: Lists,
  width: number,
  length: number,
): Vector {
  const column = newVector(workspace, BINARY, length);
  kernels.listsToViews({
    items: lists.items,
    width,
    offsets: lists.offsets,
    count: length,
    views: column.values,
  });
  return column;
}

/** The inverse of `listsAsColumn`, with how many items there are, and the Int32 group that each goes `into`. */
export function listsOfColumn(
  query: Query,
  column: AnyVector,
  width: number,
  into: Address,
): Lists & { count: number; owners: Address } {
  const { workspace, kernels } = query;
  const { values, length } = query.flat(column);
  const count = kernels.totalViewLength({ views: values, validity: 0, count: length }) / width;
  const { scratch } = workspace;
  const [items, offsets, owners] = [
    scratch.take(count, width),
    scratch.take(length + 1, 4),
    scratch.take(count, 4),
  ];
  kernels.viewsToOffsets({ views: values, validity: 0, count: length, offsets, bytes: items });
  kernels.viewsToLists({ views: values, width, into, count: length, offsets, owners });
  return { items, offsets, count, owners };
}

/** The type of a column of records of that many bytes. The narrow ones pass for numbers, which move faster. */
export function recordType(width: number): DataType {
  return width === 8 ? BIGINT : width === 16 ? WHOLE_DECIMAL : BINARY;
}

/** An array of records as a column. Nothing is copied. */
export function recordsAsColumn(query: Query, { address, width, length }: Growable): Vector {
  const type = recordType(width);
  if (type !== BINARY) return { type, length, values: address, validity: 0 };
  return listsAsColumn(
    query,
    { items: address, offsets: sequence(query.workspace, length + 1) },
    width,
    length,
  );
}

/** The inverse of `recordsAsColumn`: where the records lie, end to end. */
export function recordsOfColumn(query: Query, column: AnyVector, width: number): Address {
  const { workspace, kernels } = query;
  const { values, length } = query.flat(column);
  if (recordType(width) !== BINARY) return values;
  const records = workspace.scratch.take(length * width, 1);
  kernels.viewsToOffsets({
    views: values,
    validity: 0,
    count: length,
    offsets: workspace.scratch.take(length + 1, 4),
    bytes: records,
  });
  return records;
}
