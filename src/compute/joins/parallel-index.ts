// A large hashed index is filled by several threads. Each takes one stretch of the slots, and enters only the keys
// whose home is there, so no two write to the same place. A key that would run on past its stretch's end is set aside,
// and entered by the calling thread afterwards.
import type { Kernels } from "../../kernels/generated/module.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { Query } from "../query.js";
import type { Task } from "../task.js";
import type { HashedIndex } from "./join-index.js";
import type { EncodedKeys } from "./key-encoding.js";

/** The work, as plain data. Every address is in the table's memory. */
export interface IndexFilling {
  readonly index: HashedIndex;
  readonly keys: EncodedKeys;
  readonly length: number;
  /** There are `2 ** stretchBits` stretches. */
  readonly stretchBits: number;
  /** For each stretch, `SET_ASIDE_WORDS` Int32s: how many rows it has set aside, and which. */
  readonly setAside: Address;
}

/** The other threads' help. */
export interface IndexHelp {
  readonly stretchBits: number;
  /** Fills every stretch, and says how many keys that added. Undefined if the index cannot be trusted afterwards. */
  fill(filling: IndexFilling): Task<number | undefined>;
}

/** A run of full slots is seldom longer than a few dozen. */
export const SET_ASIDE_WORDS = 1024;

/** Fills one stretch, and says how many keys that added. */
export function* fillStretch(
  kernels: Kernels,
  filling: IndexFilling,
  stretch: number,
  stepRows: number,
): Task<number> {
  const { index, keys, length, stretchBits } = filling;
  const setAside = filling.setAside + 4 * SET_ASIDE_WORDS * stretch;
  let added = 0;
  for (let start = 0; start < length; start += stepRows) {
    const end = Math.min(length, start + stepRows);
    added += kernels.insertStretch({
      slots: index.slots,
      slotBits: index.slotBits,
      filter: index.filter,
      stretch,
      stretchBits,
      wide: keys.wide,
      keys: keys.values,
      validity: keys.validity,
      start,
      end,
      setAside,
      room: SET_ASIDE_WORDS,
    });
    yield;
  }
  return added;
}

/** Enters the rows that were set aside, and says how many keys that added. Undefined if there were too many to note. */
export function enterSetAside(
  { workspace, kernels }: Query,
  { index, keys, stretchBits, setAside }: IndexFilling,
): number | undefined {
  const id = workspace.scratch.take(1, 4);
  let added = 0;
  for (let stretch = 0; stretch < 2 ** stretchBits; stretch++) {
    const words = workspace.view(Int32Array, setAside + 4 * SET_ASIDE_WORDS * stretch, SET_ASIDE_WORDS);
    if (words[0] >= SET_ASIDE_WORDS - 1) return undefined;
    for (const row of words.subarray(1, 1 + words[0])) {
      const key = keys.values + (keys.wide ? 8 : 4) * row;
      added += kernels.insertHashed({
        slots: index.slots,
        slotBits: index.slotBits,
        filter: index.filter,
        wide: keys.wide,
        keys: key,
        validity: 0,
        first: row,
        count: 1,
        ids: id,
      });
    }
  }
  return added;
}
