// The values of one page, from any encoding to the storage of their type. There are no NULLs among them.
import type { Address } from "../../kernels/memory/heap.js";
import { checkedByteLength } from "../../kernels/vectors/store.js";
import { widthOf } from "../../kernels/vectors/vector.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { typeName } from "../../types/type-string.js";
import { inexactValue, unsupportedParquet, type ValueFormat } from "./leaf-types.js";
import { demand, Encoding, Physical } from "./thrift.js";
import { runsIn, sizedSpan, type Span } from "./spans.js";

const CUT_SHORT = "a page's values are cut short or malformed";

/** Gives `count` of a page's values from the one at `first`. They lie in the page, or in scratch memory. */
export type ValueReader = (first: number, count: number) => Address;

/** The bytes in a stored value. A byte string is a view. */
export function storedWidth({ physical, size }: ValueFormat): number {
  if (physical === Physical.Boolean) return 1;
  return physical === Physical.Bytes || physical === Physical.FixedBytes ? 8 : size;
}

/** All `count` values of a PLAIN page, as their type holds them. They may lie in the page, or point into it. */
export function decodePlain(workspace: Workspace, format: ValueFormat, span: Span, count: number): Address {
  if (count === 0) return span.at;
  const stored = storedValues(workspace, format, Encoding.Plain, span, count)(0, count);
  return convertValues(workspace, format, stored, count);
}

/** Stored values, or views of them, as their type holds them. */
export function convertValues(
  workspace: Workspace,
  format: ValueFormat,
  stored: Address,
  count: number,
): Address {
  if (format.conversion === undefined) return stored;
  const out = workspace.scratch.take(count, widthOf(format.type));
  if (
    workspace.kernels.parquetConvert({
      conversion: format.conversion,
      values: stored,
      count,
      limit: format.limit ?? 0,
      out,
    }) < 0
  )
    return out;
  throw inexactValue(format);
}

/** Reads positions in a dictionary of `size` entries, as Int32s. */
export function storedCodes(workspace: Workspace, { at, end }: Span, size: number): ValueReader {
  const { kernels } = workspace;
  const bits = workspace.bytes[at];
  demand(at < end && bits <= 32, CUT_SHORT);
  const runs = runsIn(workspace, { at: at + 1, end }, bits);
  return (first, count) => {
    const codes = workspace.scratch.take(count, 4);
    demand(kernels.parquetRuns({ runs, first, count, width: 4, out: codes }), CUT_SHORT);
    demand(
      kernels.parquetLargest({ values: codes, count, width: 4 }) < size,
      "a value is not in its dictionary",
    );
    return codes;
  };
}

/**
 * Reads a page of `count` values, one or more, as they are stored. An encoding that cannot start in the middle is
 * decoded now, so the scratch memory in use must last as long as the page.
 */
export function storedValues(
  workspace: Workspace,
  format: ValueFormat,
  encoding: Encoding,
  span: Span,
  count: number,
): ValueReader {
  const { kernels, scratch } = workspace;
  const { physical, size } = format;
  demand(format.type.kind !== "void", "a column that is always NULL has values");
  const wrong = (): Error => unsupportedParquet(`encoding number ${encoding} for ${typeName(format.type)}`);
  const decoded =
    (values: Address): ValueReader =>
    (first) =>
      values + first * storedWidth(format);
  switch (encoding) {
    case Encoding.Plain:
      return plainValues(workspace, format, span, count);
    case Encoding.Runs: {
      if (physical !== Physical.Boolean) throw wrong();
      const [runs, out] = [runsIn(workspace, sizedSpan(workspace, span), 1), scratch.take(count, 1)];
      demand(
        kernels.parquetRuns({ runs, first: 0, count, width: 1, out }) &&
          kernels.parquetLargest({ values: out, count, width: 1 }) <= 1,
        CUT_SHORT,
      );
      return decoded(out);
    }
    case Encoding.Deltas:
      if (physical !== Physical.Int32 && physical !== Physical.Int64) throw wrong();
      return decoded(deltas(workspace, span, count, size)[0]);
    case Encoding.DeltaLengths:
    case Encoding.DeltaBytes:
      if (physical !== Physical.Bytes && physical !== Physical.FixedBytes) throw wrong();
      return decoded((encoding === Encoding.DeltaBytes ? prefixedViews : sizedViews)(workspace, span, count));
    case Encoding.ByteStreams: {
      if (size === 0) throw wrong();
      demand(span.end - span.at === count * size, CUT_SHORT);
      const at = scratch.take(count * size, 1);
      kernels.parquetJoinStreams({ at: span.at, size, count, out: at });
      return plainValues(workspace, format, { at, end: at + count * size }, count);
    }
    default:
      throw wrong();
  }
}

function plainValues(workspace: Workspace, format: ValueFormat, span: Span, total: number): ValueReader {
  const { kernels } = workspace;
  const { physical, size } = format;
  const { at, end } = span;
  const leastSize = physical === Physical.Boolean ? 1 / 8 : size || 4;
  demand(total * leastSize <= end - at, CUT_SHORT);
  if (physical === Physical.Bytes) return plainViews(workspace, span);
  if (physical !== Physical.Boolean && physical !== Physical.FixedBytes) return (first) => at + first * size;
  return (first, count) => {
    const out = workspace.scratch.take(count, storedWidth(format));
    if (physical === Physical.Boolean)
      kernels.bitsToMask({ bits: at + (first >>> 3), offset: first & 7, count, mask: out });
    else kernels.parquetEvenViews({ at: at + first * size, size, count, views: out });
    return out;
  };
}

/** A value is found by walking over those before it, so both ends of the last reading are remembered. */
function plainViews(workspace: Workspace, { at, end }: Span): ValueReader {
  const { kernels } = workspace;
  const start = { index: 0, at };
  let known = [start];
  return (first, count) => {
    const nearest = known.find(({ index }) => index <= first)!;
    const views = workspace.scratch.take(count, 8);
    const from = kernels.parquetPlainViews({ at: nearest.at, end, count: first - nearest.index, views: 0 });
    const to = from && kernels.parquetPlainViews({ at: from, end, count, views });
    demand(to > 0, CUT_SHORT);
    known = [{ index: first + count, at: to }, { index: first, at: from }, nearest, start];
    return views;
  };
}

function deltas(
  workspace: Workspace,
  { at, end }: Span,
  count: number,
  width: number,
): [values: Address, rest: Span] {
  const out = workspace.scratch.take(count, width);
  const next = workspace.kernels.parquetDeltas({ at, end, count, width, out });
  demand(next > 0, CUT_SHORT);
  return [out, { at: next, end }];
}

function sizedViews(workspace: Workspace, span: Span, count: number): Address {
  const [lengths, { at, end }] = deltas(workspace, span, count, 4);
  const views = workspace.scratch.take(count, 8);
  demand(workspace.kernels.parquetSizedViews({ at, end, lengths, count, views }), CUT_SHORT);
  return views;
}

function prefixedViews(workspace: Workspace, span: Span, count: number): Address {
  const [prefixes, rest] = deltas(workspace, span, count, 4);
  const views = sizedViews(workspace, rest, count);
  const size = workspace.kernels.parquetPrefixedSize({ prefixes, suffixes: views, count });
  demand(size >= 0, CUT_SHORT);
  workspace.kernels.parquetJoinPrefixes({
    prefixes,
    views,
    count,
    bytes: workspace.scratch.take(checkedByteLength(size), 1),
  });
  return views;
}
