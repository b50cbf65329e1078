// What a chunk's statistics prove. Whatever is in doubt is left unknown.
import { readScalars } from "../../arrow/scalars.js";
import { Conversion } from "../../kernels/parquet-codes.js";
import { storeVector } from "../../kernels/vectors/store.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import { type BoundValue, compareBounds, type Extent } from "../../optimizer/ranges.js";
import { isFloating } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { joinBytes } from "../pieces.js";
import { loadSpan } from "./pages.js";
import type { Leaf } from "./schema.js";
import { type ChunkMetadata, Encoding, type Footer, Physical, type Statistics } from "./thrift.js";
import { decodeValues } from "./values.js";

/** The extent of a flat column's chunk. */
export function extentOf(footer: Footer, leaf: Leaf, { entries, statistics = {} }: ChunkMetadata): Extent {
  return {
    mayBeNull: leaf.maxDefinition > 0 && statistics.nulls !== 0,
    mayHaveValue: leaf.maxDefinition === 0 || statistics.nulls !== entries,
    mayBeNaN: isFloating(leaf.type) && statistics.nans !== 0,
    bounds: boundsOf(footer, leaf, statistics),
  };
}

/** Before version 4, the C++ writer compared decimals in bytes wrongly. */
const MISORDERS_DECIMALS = /^parquet-cpp(-arrow)? version [0-3]\./;

function boundsOf({ orders, writer = "" }: Footer, leaf: Leaf, statistics: Statistics): Extent["bounds"] {
  const { physical, conversion, type } = leaf;
  if (conversion === Conversion.Int96 || conversion === Conversion.Interval) return undefined;
  if (type.kind === "binary" || type.kind === "void") return undefined;
  if (conversion === Conversion.BytesToDecimal && MISORDERS_DECIMALS.test(writer)) return undefined;
  // Unless a file names its order, and in the legacy fields always, values were compared as signed numbers.
  const isSigned =
    physical < Physical.Bytes &&
    conversion !== Conversion.Uint32ToInt64 &&
    conversion !== Conversion.Uint64ToDecimal;
  const order = orders?.[leaf.index];
  if (order ? !order.ofType : !isSigned) return undefined;
  const isLegacy = isSigned && !statistics.min && !statistics.max;
  const [min, max] = isLegacy
    ? [statistics.legacyMin, statistics.legacyMax]
    : [statistics.min, statistics.max];
  if (!min || !max) return undefined;
  // A maximum that was cut short may be only the start of the greatest text. No UTF-8 has the byte 0xff.
  const bounds =
    type.kind === "string"
      ? ([min, statistics.isMaxExact ? max : joinBytes([max, Uint8Array.of(0xff)])] as const)
      : decodeBounds(leaf, min, max);
  return bounds && !bounds.some(Number.isNaN) && compareBounds(...bounds) <= 0 ? bounds : undefined;
}

function decodeBounds(leaf: Leaf, min: Uint8Array, max: Uint8Array): Extent["bounds"] {
  const { physical, conversion, type } = leaf;
  if (physical === Physical.Boolean)
    return min.length === 1 && max.length === 1 ? [min[0] > 0, max[0] > 0] : undefined;
  // A decimal of varying length cannot show whether it was cut short.
  if (min.length !== leaf.size || max.length !== leaf.size || leaf.size === 0) return undefined;
  const workspace = Workspace.acquire();
  try {
    const format = conversion === Conversion.Nanos ? { ...leaf, limit: 1 } : leaf;
    const values = decodeValues(
      workspace,
      format,
      Encoding.Plain,
      loadSpan(workspace, joinBytes([min, max])),
      2,
    );
    const chunk = storeVector(workspace, { type, length: 2, values, validity: 0 });
    return readScalars(type, chunk) as [BoundValue, BoundValue];
  } catch (error) {
    if (error instanceof SheafError) return undefined; // A bound need not fit the type.
    throw error;
  } finally {
    workspace.release();
  }
}
