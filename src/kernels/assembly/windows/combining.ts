// Plans for aggregating frames with an accumulator's own `combine`. A plan is a list of steps, each of which adds
// state `from[i]` to state `into[i]`. Nothing is ever subtracted, so a value that has left a frame leaves no residue.
// States 0 up to `frames` are the results. The rows' own states come next, from the first frame's start on.
import { get, set } from "../access";

function addStep(from: usize, into: usize, steps: i32, source: i32, target: i32): i32 {
  set<i32>(from, steps, source);
  set<i32>(into, steps, target);
  return steps + 1;
}

/**
 * Two stacks: a frame is a suffix of the rows before `middle`, plus a running total of the rows from there on.
 * Takes at most two steps for each row and two for each frame. Returns how many it took.
 * It needs one more spare state for each frame, after the rows' own.
 */
export function planSlidingFrames(starts: usize, ends: usize, frames: i32, from: usize, into: usize): i32 {
  const origin = get<i32>(starts, 0);
  const rowState = frames - origin;
  let total = rowState + get<i32>(ends, frames - 1);
  let middle = origin;
  let added = origin;
  let steps = 0;
  for (let frame = 0; frame < frames; frame++) {
    const start = get<i32>(starts, frame);
    const end = get<i32>(ends, frame);
    if (start > middle) {
      for (let row = end - 1; row > start; row--)
        steps = addStep(from, into, steps, rowState + row, rowState + row - 1);
      middle = added = end;
      total++;
    }
    for (; added < end; added++) steps = addStep(from, into, steps, rowState + added, total);
    if (start < middle) steps = addStep(from, into, steps, rowState + start, frame);
    if (end > middle) steps = addStep(from, into, steps, total, frame);
  }
  return steps;
}

/** For each row, the last row before it with the same id, or -1. `latest` holds -1 for every id. */
export function previousWithId(ids: usize, count: i32, latest: usize, out: usize): void {
  for (let row = 0; row < count; row++) {
    set<i32>(out, row, get<i32>(latest, get<i32>(ids, row)));
    set<i32>(latest, get<i32>(ids, row), row);
  }
}

function firstAbove(edges: usize, frames: i32, row: i32): i32 {
  let low = 0;
  for (let high = frames; low < high;) {
    const middle = (low + high) >>> 1;
    if (get<i32>(edges, middle) > row) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Node `n` of a tree over the frames has the children 2n and 2n + 1. Its leaves are the results. */
function treeState(node: i32, frames: i32, spare: i32): i32 {
  return node >= frames ? node - frames : spare + node;
}

/**
 * For DISTINCT. A row is the first with its value in a run of frames, so it is added to the few nodes of a tree
 * that cover that run. Plans `count` rows from `first` on, in at most 64 steps each, and returns how many it took.
 */
export function planDistinctRows(
  starts: usize,
  ends: usize,
  frames: i32,
  previous: usize,
  first: i32,
  count: i32,
  from: usize,
  into: usize,
): i32 {
  const rowState = frames - get<i32>(starts, 0);
  const spare = rowState + get<i32>(ends, frames - 1);
  let steps = 0;
  for (let row = first; row < first + count; row++) {
    let low =
      frames + max(firstAbove(ends, frames, row), firstAbove(starts, frames, get<i32>(previous, row)));
    for (let high = frames + firstAbove(starts, frames, row); low < high; low >>= 1, high >>= 1) {
      if (low & 1) steps = addStep(from, into, steps, rowState + row, treeState(low++, frames, spare));
      if (high & 1) steps = addStep(from, into, steps, rowState + row, treeState(--high, frames, spare));
    }
  }
  return steps;
}

/** Hands each node of that tree down to its children, in two steps for each frame. Returns how many it took. */
export function planTreeDescent(starts: usize, ends: usize, frames: i32, from: usize, into: usize): i32 {
  const spare = frames - get<i32>(starts, 0) + get<i32>(ends, frames - 1);
  let steps = 0;
  for (let node = 2; node < 2 * frames; node++) {
    steps = addStep(from, into, steps, treeState(node >> 1, frames, spare), treeState(node, frames, spare));
  }
  return steps;
}
