// A group's state may be a list of items of one width. As a column, it is a view of their bytes.
import { get, makeView, set, View, viewLength } from "../access";

/** A view of each group's items, which are those from `offsets[g]` up to `offsets[g + 1]`. */
export function listsToViews(items: usize, width: i32, offsets: usize, count: i32, views: usize): void {
  for (let group = 0; group < count; group++) {
    const start = get<i32>(offsets, group);
    const size = get<i32>(offsets, group + 1) - start;
    set<View>(views, group, makeView(items + usize(start) * width, size * width));
  }
}

/** For items that lie end to end: where each view's start, and for each item the Int32 that its view has in `into`. */
export function viewsToLists(
  views: usize,
  width: i32,
  into: usize,
  count: i32,
  offsets: usize,
  owners: usize,
): void {
  let item = 0;
  for (let row = 0; row < count; row++) {
    set<i32>(offsets, row, item);
    for (const end = item + viewLength(get<View>(views, row)) / width; item < end; item++)
      set<i32>(owners, item, get<i32>(into, row));
  }
  set<i32>(offsets, count, item);
}
