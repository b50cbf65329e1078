// What leads from a join's encoded key to an id. The kernels' `keys/join.ts` describes both kinds.
import type { Address } from "../../kernels/memory/heap.js";

/** Keys in a narrow range. */
export interface RankedIndex {
  readonly kind: "ranked";
  readonly cells: Address;
  readonly least: bigint;
  readonly span: number;
}

/** Any keys. */
export interface HashedIndex {
  readonly kind: "hashed";
  readonly slots: Address;
  readonly slotBits: number;
  readonly filter: Address;
}

/** Either. */
export type JoinIndex = RankedIndex | HashedIndex;
