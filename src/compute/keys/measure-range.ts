import type { Address } from "../../kernels/memory/heap.js";
import type { Mask } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import type { Range } from "./key-layout.js";

/** The least and the greatest of some Int32s or, if `wide`, Int64s. Undefined if all are NULL. */
export function measureRange(
  { workspace, kernels }: Query,
  { wide, values, validity }: { wide: boolean; values: Address; validity: Mask },
  count: number,
): Range | undefined {
  const out = workspace.scratch.take(4, 8);
  kernels.componentRange({ wide, values, validity, count, out });
  const [least, greatest] = workspace.view(BigInt64Array, out, 2);
  return least <= greatest ? { least, greatest } : undefined;
}
