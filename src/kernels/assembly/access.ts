// Typed access to arrays in kernel memory. Every helper here is inlined.

/** The address of item `index` of an array of `T`. */
export function addressOf<T>(array: usize, index: i32): usize {
  return array + ((<usize>index) << alignof<T>());
}

/** Item `index` of an array of `T`. */
export function get<T>(array: usize, index: i32): T {
  return load<T>(addressOf<T>(array, index));
}

/** Sets item `index` of an array of `T`. */
export function set<T>(array: usize, index: i32, value: T): void {
  store<T>(addressOf<T>(array, index), value);
}

/** The 16 bytes that start at item `index` of an array of `T`. */
export function getLanes<T>(array: usize, index: i32): v128 {
  return v128.load(addressOf<T>(array, index));
}

/** Sets the 16 bytes that start at item `index` of an array of `T`. */
export function setLanes<T>(array: usize, index: i32, lanes: v128): void {
  v128.store(addressOf<T>(array, index), lanes);
}

/** How many values of `T` one SIMD register holds. */
export function laneCount<T>(): i32 {
  return 16 / <i32>sizeof<T>();
}

/** Four bytes of a mask as 32-bit lanes: all ones where the mask is set. */
export function maskLanes(mask: usize, index: i32): v128 {
  const bytes = v128.load32_zero(mask + index);
  return i32x4.neg(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes)));
}

/** A value of `Storage.Bytes`: an address in the low half, a length in the high half. */
export type View = u64;

/** The view of `length` bytes at `start`. */
export function makeView(start: usize, length: i32): View {
  return ((<u64>length) << 32) | (<u64>start);
}

/** Where a view's bytes are. */
export function viewStart(view: View): usize {
  return <usize>view;
}

/** How many bytes a view has. */
export function viewLength(view: View): i32 {
  return <i32>(view >> 32);
}

/** Writes the sign of each lane to a mask, from row `index` on. It may touch the two bytes that follow. */
export function setMaskLanes<T>(mask: usize, index: i32, lanes: v128): void {
  const signs = sizeof<T>() == 4 ? i32x4.bitmask(lanes) : i64x2.bitmask(lanes);
  // The product puts bit n of `signs` at the bottom of byte n.
  store<u32>(mask + index, (signs * 0x00204081) & 0x01010101);
}

/** Whether a row has a value. A `validity` of 0 says that all do. */
export function hasValue(validity: usize, row: i32): bool {
  return validity == 0 || load<bool>(validity + row);
}

/** The state of the group that `groups` gives for `row`. Group -1 has a spare state before the first. */
export function stateOf(states: usize, stateBytes: usize, groups: usize, row: i32): usize {
  return states + <usize>get<i32>(groups, row) * stateBytes;
}

/** Where the run that begins at `start` ends, given a mask of the rows that begin one. */
export function endOfRun(starts: usize, start: i32, count: i32): i32 {
  let end = start + 1;
  while (end < count && !get<bool>(starts, end)) end++;
  return end;
}
