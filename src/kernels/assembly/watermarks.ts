import { get, set } from "./access";
import { floorDiv } from "./scalars/floor";

/**
 * Windows are numbered by their start, `offset + number * slide`, and close when the latest time is `delay` past their
 * end. For each Int64 time, gives as Float64s the first and last of its windows that were open when it came, and
 * whether it missed any. `firstOpen` is a Float64 that carries the first open window from one batch to the next.
 */
export function openWindows(
  times: usize,
  validity: usize,
  count: i32,
  size: i64,
  slide: i64,
  offset: i64,
  delay: i64,
  firstOpen: usize,
  firsts: usize,
  lasts: usize,
  late: usize,
): void {
  let open = load<f64>(firstOpen);
  for (let row = 0; row < count; row++) {
    if (validity && !get<bool>(validity, row)) continue;
    const time = get<i64>(times, row) - offset;
    const first = <f64>(floorDiv(time - size, slide) + 1);
    set<f64>(firsts, row, max(first, open));
    set<f64>(lasts, row, <f64>floorDiv(time, slide));
    set<bool>(late, row, first < open);
    open = max(open, <f64>(floorDiv(time - delay - size, slide) + 1));
  }
  store<f64>(firstOpen, open);
}
