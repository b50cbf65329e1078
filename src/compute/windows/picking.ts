// The functions whose answer is the value of one row, so that finding the row is all the work.
import type { Chunk } from "../../arrow/chunk.js";
import { concatChunks } from "../../arrow/concat.js";
import { type Bound, type BoundWindow, constantValue } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { complement, rowsWithId, selectionOf } from "../../kernels/vectors/masks.js";
import { type Mask, sequence, storageOf } from "../../kernels/vectors/vector.js";
import { type Frames, framesOf, offsetEdges } from "./frames.js";
import type { SortedRows } from "./sorted-rows.js";
import type { WindowStrategy } from "./strategy.js";

/** The `n`th counted row of each frame; from its end if `n` is negative. */
function nthRows({ query, length }: SortedRows, { starts, ends }: Frames, counted: Mask, n: number): Address {
  const { workspace, kernels } = query;
  const [before, picks] = [workspace.scratch.take(length + 1, 4), workspace.scratch.take(length, 4)];
  kernels.countBefore(counted, length, before);
  kernels.pickNth(
    starts,
    ends,
    length,
    before,
    selectionOf(workspace, counted, length).rows,
    BigInt(n),
    picks,
  );
  return picks;
}

function nth(rows: SortedRows, window: BoundWindow, n: number, ignoreNulls: Bound | undefined): Chunk {
  const { args, filter, type } = window.call;
  const counted = rows.counted(
    filter,
    constantValue(ignoreNulls) ? rows.vector(args[0], filter).validity : 0,
  );
  return rows.pick(type, rows.column(args[0], filter), nthRows(rows, framesOf(rows, window), counted, n));
}

function shift(rows: SortedRows, { call }: BoundWindow, direction: 1 | -1): Chunk {
  const { query, partitions, length } = rows;
  const { workspace, kernels } = query;
  const [value, offset, fallback, ignoreNulls] = call.args;
  const n = direction * Number(constantValue(offset));
  if (n === 0) return rows.column(value);
  const [starts, ends] = (n > 0 ? [1, Infinity] : [-Infinity, 0]).map((edge) =>
    offsetEdges(rows, partitions, edge),
  );
  const picks = nthRows(
    rows,
    { starts, ends },
    constantValue(ignoreNulls) ? rows.vector(value).validity : 0,
    n,
  );
  if (constantValue(fallback) === null) return rows.pick(call.type, rows.column(value), picks);
  // A row with nothing to pick takes its own fallback, which lies after all the values.
  const missing = complement(workspace, rowsWithId(workspace, picks, length), length);
  kernels.blend(4, sequence(workspace, length, length), 1, missing, length, picks);
  return rows.pick(call.type, concatChunks(call.type, [rows.column(value), rows.column(fallback)]), picks);
}

function extreme(rows: SortedRows, window: BoundWindow, greatest: boolean): Chunk {
  const { query, length } = rows;
  const { args, filter, type } = window.call;
  const given = rows.vector(args.at(-1)!, filter);
  const counted = rows.counted(filter, given.validity);
  const { starts, ends } = framesOf(rows, window);
  // Last, since the steps above scan batches, and a dictionary's bytes last only until the next batch.
  const keys = query.comparable(given);
  const [queue, picks] = [query.workspace.scratch.take(length, 4), query.workspace.scratch.take(length, 4)];
  const laterWins = args.length > 1;
  query.kernels.pickExtreme(
    storageOf(keys.type),
    starts,
    ends,
    length,
    keys.values,
    counted,
    greatest,
    laterWins,
    queue,
    picks,
  );
  return rows.pick(type, rows.column(args[0], filter), picks);
}

/** Offsets, `first`, `last` and the extremes, at a cost that does not depend on the frame's width. */
export const byPicking: WindowStrategy = (rows, window) => {
  const { name, args, distinct } = window.call;
  if (distinct) return undefined;
  switch (name) {
    case "lag":
    case "lead":
      return shift(rows, window, name === "lead" ? 1 : -1);
    case "nth_value":
      return nth(rows, window, Number(constantValue(args[1])), args[2]);
    case "first":
    case "any_value":
    case "last":
      return nth(rows, window, name === "last" ? -1 : 1, args[1]);
    case "min":
    case "min_by":
    case "bool_and":
      return extreme(rows, window, false);
    case "max":
    case "max_by":
    case "bool_or":
      return extreme(rows, window, true);
    default:
      return undefined;
  }
};
