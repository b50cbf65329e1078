// Parquet's encodings of byte strings, decoded to views. Each decoder says whether its input was well formed.
import { get, makeView, set, View, viewLength, viewStart } from "../access";
import { copyPadded } from "../views";

/** PLAIN: each value follows its length. Makes views unless `views` is 0. Returns where they end, or 0. */
export function parquetPlainViews(at: usize, end: usize, count: i32, views: usize): f64 {
  for (let i = 0; i < count; i++) {
    if (end - at < 4) return 0;
    const length = <usize>load<u32>(at);
    at += 4;
    if (length > end - at) return 0;
    if (views) set<View>(views, i, makeView(at, <i32>length));
    at += length;
  }
  return <f64>at;
}

/** Values of one size, end to end. */
export function parquetEvenViews(at: usize, size: i32, count: i32, views: usize): void {
  for (let i = 0; i < count; i++, at += size) set<View>(views, i, makeView(at, size));
}

/** Values of the given Int32 lengths, end to end. */
export function parquetSizedViews(at: usize, end: usize, lengths: usize, count: i32, views: usize): bool {
  for (let i = 0; i < count; i++) {
    const length = <usize>get<u32>(lengths, i);
    if (length > end - at) return false;
    set<View>(views, i, makeView(at, <i32>length));
    at += length;
  }
  return true;
}

/** The size of the values that `parquetJoinPrefixes` makes, or -1 if a prefix is longer than the value before. */
export function parquetPrefixedSize(prefixes: usize, suffixes: usize, count: i32): f64 {
  let total: u64 = 0;
  let length: u64 = 0;
  for (let i = 0; i < count; i++) {
    const prefix = <u64>get<u32>(prefixes, i);
    if (prefix > length) return -1;
    length = prefix + <u64>viewLength(get<View>(suffixes, i));
    total += length;
  }
  return <f64>total;
}

/** Puts before each view that many bytes of the value before it. The new values lie in `bytes`. */
export function parquetJoinPrefixes(prefixes: usize, views: usize, count: i32, bytes: usize): void {
  let previous = bytes;
  for (let i = 0; i < count; i++) {
    const prefix = get<i32>(prefixes, i);
    const suffix = get<View>(views, i);
    copyPadded(bytes, previous, prefix);
    copyPadded(bytes + prefix, viewStart(suffix), viewLength(suffix));
    set<View>(views, i, makeView(bytes, prefix + viewLength(suffix)));
    previous = bytes;
    bytes += prefix + viewLength(suffix);
  }
}

/** BYTE_STREAM_SPLIT to PLAIN: the input has the first byte of every value, then the second, and so on. */
export function parquetJoinStreams(at: usize, size: i32, count: i32, out: usize): void {
  for (let stream = 0; stream < size; stream++) {
    for (let i = 0; i < count; i++) store<u8>(out + <usize>i * size + stream, load<u8>(at++));
  }
}

/** Writes views as PLAIN, and points each at its new bytes, length included. */
export function parquetWriteViews(views: usize, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) {
    const view = get<View>(views, i);
    store<i32>(out, viewLength(view));
    copyPadded(out + 4, viewStart(view), viewLength(view));
    set<View>(views, i, makeView(out, 4 + viewLength(view)));
    out += 4 + viewLength(view);
  }
}
