// A task is some consecutive morsels, which one thread takes through a pipeline into a sink of their own.
import type { Morsel } from "./pipeline.js";

/** Each round of tasks takes this much of what is left. */
const ROUND_FRACTION = 0.7;

/**
 * The first morsel of each task, and then the number of morsels. Tasks come in rounds of one for each thread, and
 * shrink down to about `leastRows`, so that a thread which is late or slow keeps the others waiting for only a small one.
 */
export function cutIntoTasks(morsels: readonly Morsel[], threads: number, leastRows: number): number[] {
  const edges = [0];
  let left = morsels.reduce((total, { rows }) => total + rows, 0);
  let next = 0;
  while (next < morsels.length) {
    const isLast = threads === 1 || left * (1 - ROUND_FRACTION) <= threads * leastRows;
    const rows = isLast ? left : left * ROUND_FRACTION;
    let taken = 0;
    for (let part = 1; part <= threads && next < morsels.length; part++) {
      const end = isLast && part === threads ? Infinity : (part * rows) / threads;
      do taken += morsels[next++].rows;
      while (next < morsels.length && taken + morsels[next].rows / 2 <= end);
      edges.push(next);
    }
    left -= taken;
  }
  // A sink hears of an input that has no rows, too.
  return morsels.length > 0 ? edges : [0, 0];
}
