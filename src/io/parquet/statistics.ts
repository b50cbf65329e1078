// What a chunk's statistics prove. Whatever is in doubt is left unknown.
import { readScalars } from "../../arrow/operations/scalars.js";
import { Conversion } from "../../kernels/parquet-codes.js";
import { storeVector } from "../../kernels/vectors/store.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import { type BoundValue, compareBounds, type Extent } from "../../optimizer/ranges.js";
import type { ColumnStatistics } from "../../plan/statistics.js";
import { isFloating } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { joinBytes } from "../pieces.js";
import { type PartStatistics, uniteStatistics } from "../statistics.js";
import { firstSureTime, isJulian } from "./calendar.js";
import { loadSpan } from "./spans.js";
import type { Leaf } from "./schema.js";
import { type ChunkMetadata, type Footer, Physical, type RowGroup, type Statistics } from "./thrift.js";
import { decodePlain } from "./values.js";

/** The extent of a flat column's chunk. */
export function extentOf(footer: Footer, leaf: Leaf, { entries, statistics = {} }: ChunkMetadata): Extent {
  return {
    mayBeNull: leaf.maxDefinition > 0 && statistics.nulls !== 0,
    mayHaveValue: leaf.maxDefinition === 0 || statistics.nulls !== entries,
    mayBeNaN: isFloating(leaf.type) && statistics.nans !== 0,
    bounds: boundsOf(footer, leaf, statistics),
  };
}

/** What the footer says of a flat column. `extentIn` gives its extent in each row group. */
export function columnStatistics(
  footer: Footer,
  leaf: Leaf,
  extentIn: (group: RowGroup) => Extent | undefined,
): ColumnStatistics {
  const parts = footer.rowGroups.map((group): PartStatistics => {
    const [{ rows }, { metadata }, extent] = [group, group.chunks[leaf.index], extentIn(group)];
    if (!metadata || !extent || metadata.physical !== leaf.physical || metadata.entries !== rows)
      return { rows };
    const { statistics = {} } = metadata;
    const stated = leaf.maxDefinition === 0 ? 0 : (statistics.nulls ?? -1);
    const nulls = stated >= 0 && stated <= rows ? stated : undefined;
    const range = rangeOf(leaf, extent, statistics);
    const isRangeTight = range && isTight(footer, leaf, extent, statistics);
    return { rows, nulls, range, isRangeTight, distinct: distinctIn(leaf, metadata, rows - (nulls ?? 0)) };
  });
  return uniteStatistics(leaf.type, parts);
}

function rangeOf({ type }: Leaf, { bounds }: Extent, { isMaxExact }: Statistics): ColumnStatistics["range"] {
  if (!bounds || type.kind !== "string") return bounds;
  if (!isMaxExact) return undefined;
  try {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    return [decoder.decode(bounds[0] as Uint8Array), decoder.decode(bounds[1] as Uint8Array)];
  } catch {
    return undefined; // The minimum was cut inside a character.
  }
}

/** Whether reading the chunk would give exactly its bounds as the least and the greatest value. */
function isTight(footer: Footer, leaf: Leaf, { bounds, mayBeNaN }: Extent, statistics: Statistics): boolean {
  const { type, conversion, limit } = leaf;
  // Only text is cut short without a word.
  const { isMinExact = type.kind !== "string", isMaxExact = true } = statistics;
  if (!isMinExact || !isMaxExact) return false;
  // Writers give a zero the sign that widens the range.
  if (isFloating(type)) return !mayBeNaN && !bounds!.includes(0);
  // Reading refuses these, and an answer from the footer must not hide that.
  if (conversion === Conversion.Nanos && !limit) return false;
  return !isJulian(footer) || !((bounds![0] as number | bigint) < (firstSureTime(type) ?? -Infinity));
}

/** Writers give up a dictionary at about a megabyte. */
const FULL_DICTIONARY_BYTES = 900_000;

/** About what a dictionary's header takes, and the most that its entries are taken to have been compressed by. */
const [HEADER_BYTES, MOST_DICTIONARY_RATIO] = [14, 3];

/** What text is taken to be long where no bound shows it. */
const USUAL_TEXT_BYTES = 16;

/** About how many different values a chunk has. A writer that used no dictionary found few repeats. */
function distinctIn({ size: width }: Leaf, metadata: ChunkMetadata, values: number): number {
  const { statistics = {}, dictionaryStart = 0, dataStart, size, plainSize = size } = metadata;
  if (statistics.distinct! > 0) return Math.min(statistics.distinct!, values);
  if (dictionaryStart <= 0 || dictionaryStart >= dataStart) return values;
  // Packed codes hardly compress, so what the codec saved, it mostly saved on the dictionary.
  const stored = dataStart - dictionaryStart;
  const bytes =
    Math.min(stored + Math.max(0, plainSize - size), MOST_DICTIONARY_RATIO * stored) - HEADER_BYTES;
  if (bytes >= FULL_DICTIONARY_BYTES) return values;
  const { min, max } = statistics;
  const entry = width || 4 + (min && max ? (min.length + max.length) / 2 : USUAL_TEXT_BYTES);
  return Math.min(values, Math.max(1, Math.round(bytes / entry)));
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
    const values = decodePlain(workspace, format, loadSpan(workspace, joinBytes([min, max])), 2);
    const chunk = storeVector(workspace, { type, length: 2, values, validity: 0 });
    return readScalars(type, chunk) as [BoundValue, BoundValue];
  } catch (error) {
    if (error instanceof SheafError) return undefined; // A bound need not fit the type.
    throw error;
  } finally {
    workspace.release();
  }
}
