// Operations on masks. None changes its arguments, and each reads the address 0 as "every row".
import type { Address } from "../memory/heap.js";
import type { Mask, Vector } from "./vector.js";
import type { Workspace } from "../memory/workspace.js";

/** The same mask with a byte for each row, even if all are set. */
export function spelledOut(workspace: Workspace, mask: Mask, length: number): Address {
  return mask || workspace.filled(length, 1, 1);
}

/** The rows in both. */
export function both(workspace: Workspace, a: Mask, b: Mask, length: number): Mask {
  if (!a || !b || a === b) return a || b;
  const out = workspace.scratch.take(length, 1);
  workspace.kernels.maskAnd({ a, b, count: length, out });
  return out;
}

/** The rows in either. */
export function either(workspace: Workspace, a: Mask, b: Mask, length: number): Mask {
  if (!a || !b) return 0;
  const out = workspace.scratch.take(length, 1);
  workspace.kernels.maskOr({ a, b, count: length, out });
  return out;
}

/** The rows in `a` but not in `b`. */
export function without(workspace: Workspace, a: Mask, b: Mask, length: number): Address {
  if (!b) return workspace.filled(length, 1, 0);
  const out = workspace.scratch.take(length, 1);
  if (a) workspace.kernels.maskAndNot({ a, b, count: length, out });
  else workspace.kernels.maskNot({ mask: b, count: length, out });
  return out;
}

/** The rows not in the mask. */
export function complement(workspace: Workspace, mask: Mask, length: number): Address {
  return without(workspace, 0, mask, length);
}

/** The rows where a boolean is true, not false or NULL. */
export function trueRows(workspace: Workspace, { values, validity, length }: Vector): Address {
  return both(workspace, values, validity, length);
}

/** Whether the mask has no row. */
export function isEmpty(workspace: Workspace, mask: Mask, length: number): boolean {
  return mask !== 0 && workspace.kernels.findInMask({ mask, count: length, wanted: true }) < 0;
}

/** Whether the mask has every row. */
export function isFull(workspace: Workspace, mask: Mask, length: number): boolean {
  return mask === 0 || workspace.kernels.findInMask({ mask, count: length, wanted: false }) < 0;
}

/** Some rows, as Int32 positions. */
export interface Selection {
  readonly rows: Address;
  readonly count: number;
}

/** Lists the rows of a mask. */
export function selectionOf(workspace: Workspace, mask: Mask, length: number): Selection {
  const rows = workspace.scratch.take(length, 4);
  return {
    rows,
    count: workspace.kernels.maskToRows({ mask: spelledOut(workspace, mask, length), count: length, rows }),
  };
}

/** Int32 ids with -1 in the rows that the mask leaves out. */
export function onlyIds(workspace: Workspace, ids: Address, mask: Mask, length: number): Address {
  if (!mask) return ids;
  const out = workspace.scratch.take(length, 4);
  workspace.kernels.maskIds({ ids, mask, otherwise: -1, count: length, out });
  return out;
}

/** The rows whose Int32 id is not -1. */
export function rowsWithId(workspace: Workspace, ids: Address, length: number): Address {
  const out = workspace.scratch.take(length, 1);
  workspace.kernels.idsToMask({ ids, count: length, mask: out });
  return out;
}
