// The functions whose answer is the value of one row, so that finding the row is all the work.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { type BoundAggregate, constantValue } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { complement, rowsWithId, selectionOf } from "../../kernels/vectors/masks.js";
import { type Mask, sequence, storageOf } from "../../kernels/vectors/vector.js";
import { framesOf, offsetEdges } from "./frames.js";
import type { PlannedWindow } from "./planned-window.js";
import type { Frames, SortedRows } from "./sorted-rows.js";
import type { WindowStrategy } from "./strategy.js";

/** Which row a function gives: the `n`th that counts, from the start of a frame, or from its end if `n` is negative. */
export interface NthRow {
  readonly n: number;
  readonly ignoresNulls: boolean;
  /** Whether it counts from the current row instead, as `lag` and `lead` do. */
  readonly isShift: boolean;
}

/** Which row a call gives, if it finds one by counting. */
export function nthRowOf({ name, args, distinct, user }: BoundAggregate): NthRow | undefined {
  if (distinct || user) return undefined;
  const at = (n: number, flag: number, isShift: boolean = false): NthRow => ({
    n,
    ignoresNulls: !!constantValue(args[flag]),
    isShift,
  });
  switch (name) {
    case "lag":
      return at(-Number(constantValue(args[1])), 3, true);
    case "lead":
      return at(Number(constantValue(args[1])), 3, true);
    case "nth_value":
      return at(Number(constantValue(args[1])), 2);
    case "first":
    case "any_value":
      return at(1, 1);
    case "last":
      return at(-1, 1);
    default:
      return undefined;
  }
}

/** Which row a call gives, if it finds one by comparing its last argument. */
export function extremeOf({ name, distinct, user }: BoundAggregate): "least" | "greatest" | undefined {
  if (distinct || user) return undefined;
  if (["min", "min_by", "bool_and"].includes(name)) return "least";
  return ["max", "max_by", "bool_or"].includes(name) ? "greatest" : undefined;
}

/** The `n`th counted row of each frame; from its end if `n` is negative. */
function nthRows({ query, length }: SortedRows, { starts, ends }: Frames, counted: Mask, n: number): Address {
  const { workspace, kernels } = query;
  const [before, picks] = [workspace.scratch.take(length + 1, 4), workspace.scratch.take(length, 4)];
  kernels.countBefore({ mask: counted, count: length, out: before });
  kernels.pickNth({
    starts,
    ends,
    count: length,
    before,
    counted: selectionOf(workspace, counted, length).rows,
    n: BigInt(n),
    out: picks,
  });
  return picks;
}

function nth(rows: SortedRows, window: PlannedWindow, { n, ignoresNulls }: NthRow): Chunk {
  const { args, filter, type } = window.call;
  const counted = rows.counted(filter, ignoresNulls ? rows.vector(args[0], filter).validity : 0);
  return rows.pick(type, rows.column(args[0], filter), nthRows(rows, framesOf(rows, window), counted, n));
}

function shift(rows: SortedRows, { call }: PlannedWindow, { n, ignoresNulls }: NthRow): Chunk {
  const { query, partitions, length } = rows;
  const { workspace, kernels } = query;
  const [value, , fallback] = call.args;
  if (n === 0) return rows.column(value);
  const [starts, ends] = (n > 0 ? [1, Infinity] : [-Infinity, 0]).map((edge) =>
    offsetEdges(rows, partitions, edge),
  );
  const picks = nthRows(rows, { starts, ends }, ignoresNulls ? rows.vector(value).validity : 0, n);
  if (constantValue(fallback) === null) return rows.pick(call.type, rows.column(value), picks);
  // A row with nothing to pick takes its own fallback, which lies after all the values.
  const missing = complement(workspace, rowsWithId(workspace, picks, length), length);
  kernels.blend({
    width: 4,
    values: sequence(workspace, length, length),
    step: 1,
    mask: missing,
    count: length,
    out: picks,
  });
  return rows.pick(call.type, concatChunks(call.type, [rows.column(value), rows.column(fallback)]), picks);
}

function extreme(rows: SortedRows, window: PlannedWindow, greatest: boolean): Chunk {
  const { query, length } = rows;
  const { args, filter, type } = window.call;
  const given = rows.vector(args.at(-1)!, filter);
  const counted = rows.counted(filter, given.validity);
  const { starts, ends } = framesOf(rows, window);
  // Last, since the steps above scan batches, and a dictionary's bytes last only until the next batch.
  const keys = query.comparable(given);
  const [queue, picks] = [query.workspace.scratch.take(length, 4), query.workspace.scratch.take(length, 4)];
  const laterWins = args.length > 1;
  query.kernels.pickExtreme({
    storage: storageOf(keys.type),
    starts,
    ends,
    count: length,
    values: keys.values,
    mask: counted,
    greatest,
    laterWins,
    queue,
    out: picks,
  });
  return rows.pick(type, rows.column(args[0], filter), picks);
}

/** Offsets, `first`, `last` and the extremes, at a cost that does not depend on the frame's width. */
export const byPicking: WindowStrategy = (rows, window) => {
  const [row, which] = [nthRowOf(window.call), extremeOf(window.call)];
  if (row) return (row.isShift ? shift : nth)(rows, window, row);
  return which && extreme(rows, window, which === "greatest");
};
