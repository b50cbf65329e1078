// The values of one page, from any encoding to the storage of their type. There are no NULLs among them.
import type { Address } from "../../kernels/memory/heap.js";
import { checkedByteLength } from "../../kernels/vectors/store.js";
import { widthOf } from "../../kernels/vectors/vector.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { typeName } from "../../types/type-string.js";
import { inexactValue, unsupportedParquet, type ValueFormat } from "./leaf-types.js";
import { sizedSpan, type Span } from "./pages.js";
import { demand, Encoding, Physical } from "./thrift.js";

const CUT_SHORT = "a page's values are cut short or malformed";

/** Decodes `count` values. The result may lie in the page itself, or point into it. */
export function decodeValues(
  workspace: Workspace,
  format: ValueFormat,
  encoding: Encoding,
  span: Span,
  count: number,
): Address {
  if (count === 0) return span.at;
  demand(format.type.kind !== "void", "a column that is always NULL has values");
  return convertValues(workspace, format, storedValues(workspace, format, encoding, span, count), count);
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
  if (workspace.kernels.parquetConvert(format.conversion, stored, count, format.limit ?? 0, out) < 0)
    return out;
  throw inexactValue(format);
}

/** Decodes positions in a dictionary of `size` entries, as Int32s. */
export function decodeCodes(workspace: Workspace, { at, end }: Span, count: number, size: number): Address {
  const { kernels, scratch } = workspace;
  const codes = scratch.take(count, 4);
  if (count === 0) return codes;
  const bits = workspace.bytes[at];
  demand(at < end && bits <= 32 && kernels.parquetRuns(at + 1, end, bits, count, 4, codes), CUT_SHORT);
  demand(kernels.parquetLargest(codes, count, 4) < size, "a value is not in its dictionary");
  return codes;
}

function storedValues(
  workspace: Workspace,
  format: ValueFormat,
  encoding: Encoding,
  span: Span,
  count: number,
): Address {
  const { kernels, scratch } = workspace;
  const { physical, size } = format;
  const wrong = (): Error => unsupportedParquet(`encoding number ${encoding} for ${typeName(format.type)}`);
  switch (encoding) {
    case Encoding.Plain:
      return plainValues(workspace, format, span, count);
    case Encoding.Runs: {
      if (physical !== Physical.Boolean) throw wrong();
      const { at, end } = sizedSpan(workspace, span);
      const out = scratch.take(count, 1);
      demand(
        kernels.parquetRuns(at, end, 1, count, 1, out) && kernels.parquetLargest(out, count, 1) <= 1,
        CUT_SHORT,
      );
      return out;
    }
    case Encoding.Deltas:
      if (physical !== Physical.Int32 && physical !== Physical.Int64) throw wrong();
      return deltas(workspace, span, count, size)[0];
    case Encoding.DeltaLengths:
    case Encoding.DeltaBytes:
      if (physical !== Physical.Bytes && physical !== Physical.FixedBytes) throw wrong();
      return (encoding === Encoding.DeltaBytes ? prefixedViews : sizedViews)(workspace, span, count);
    case Encoding.ByteStreams: {
      if (size === 0) throw wrong();
      demand(span.end - span.at === count * size, CUT_SHORT);
      const at = scratch.take(count * size, 1);
      kernels.parquetJoinStreams(span.at, size, count, at);
      return plainValues(workspace, format, { at, end: at + count * size }, count);
    }
    default:
      throw wrong();
  }
}

function plainValues(
  workspace: Workspace,
  { physical, size }: ValueFormat,
  { at, end }: Span,
  count: number,
): Address {
  const { kernels, scratch } = workspace;
  const leastSize = physical === Physical.Boolean ? 1 / 8 : size || 4;
  demand(count * leastSize <= end - at, CUT_SHORT);
  if (physical !== Physical.Boolean && physical !== Physical.Bytes && physical !== Physical.FixedBytes)
    return at;
  const out = scratch.take(count, physical === Physical.Boolean ? 1 : 8);
  if (physical === Physical.Boolean) kernels.bitsToMask(at, 0, count, out);
  else if (physical === Physical.FixedBytes) kernels.parquetEvenViews(at, size, count, out);
  else demand(kernels.parquetPlainViews(at, end, count, out), CUT_SHORT);
  return out;
}

function deltas(
  workspace: Workspace,
  { at, end }: Span,
  count: number,
  width: number,
): [values: Address, rest: Span] {
  const out = workspace.scratch.take(count, width);
  const next = workspace.kernels.parquetDeltas(at, end, count, width, out);
  demand(next > 0, CUT_SHORT);
  return [out, { at: next, end }];
}

function sizedViews(workspace: Workspace, span: Span, count: number): Address {
  const [lengths, { at, end }] = deltas(workspace, span, count, 4);
  const views = workspace.scratch.take(count, 8);
  demand(workspace.kernels.parquetSizedViews(at, end, lengths, count, views), CUT_SHORT);
  return views;
}

function prefixedViews(workspace: Workspace, span: Span, count: number): Address {
  const [prefixes, rest] = deltas(workspace, span, count, 4);
  const views = sizedViews(workspace, rest, count);
  const size = workspace.kernels.parquetPrefixedSize(prefixes, views, count);
  demand(size >= 0, CUT_SHORT);
  workspace.kernels.parquetJoinPrefixes(
    prefixes,
    views,
    count,
    workspace.scratch.take(checkedByteLength(size), 1),
  );
  return views;
}
