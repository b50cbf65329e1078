/** Consecutive rows of a table. */
export type RowRange = readonly [start: number, end: number];

/** Each round of ranges takes this much of what is left. */
const ROUND_FRACTION = 0.7;

/**
 * Ranges that cover some rows, in rounds of one for each thread. They shrink, down to about `leastRows`, so that a
 * thread which is late or slow keeps the others waiting for only a small one.
 */
export function splitRows(length: number, threads: number, leastRows: number): RowRange[] {
  const ranges: RowRange[] = [];
  for (let start = 0; ranges.length === 0 || start < length;) {
    const left = length - start;
    const isLast = threads === 1 || left * (1 - ROUND_FRACTION) < threads * leastRows;
    const rows = isLast ? left : Math.floor(left * ROUND_FRACTION);
    const edge = (part: number): number => start + Math.floor((part * rows) / threads);
    for (let part = 0; part < threads; part++) ranges.push([edge(part), edge(part + 1)]);
    start += rows;
  }
  return ranges;
}
