// Rows are in window order. `partitions` marks the first row of each partition, and `peers` of each run of ties.
import { Ranking } from "../../codes";
import { endOfRun, set } from "../access";

function bucketOf(row: i32, size: i32, buckets: i32): i32 {
  const least = size / buckets;
  const inLarger = (size % buckets) * (least + 1);
  return 1 + (row < inLarger ? row / (least + 1) : (size % buckets) + (row - inLarger) / least);
}

/** Writes Float64s for the two ratios, and Int32s for the rest. */
export function rankInWindow(
  ranking: Ranking,
  buckets: i32,
  partitions: usize,
  peers: usize,
  count: i32,
  out: usize,
): void {
  for (let first = 0; first < count;) {
    const end = endOfRun(partitions, first, count);
    const size = end - first;
    for (let run = first, dense = 1; run < end; dense++) {
      const runEnd = endOfRun(peers, run, end);
      for (let row = run; row < runEnd; row++) {
        if (ranking == Ranking.RowNumber) set<i32>(out, row, row - first + 1);
        else if (ranking == Ranking.Rank) set<i32>(out, row, run - first + 1);
        else if (ranking == Ranking.DenseRank) set<i32>(out, row, dense);
        else if (ranking == Ranking.Ntile) set<i32>(out, row, bucketOf(row - first, size, buckets));
        else if (ranking == Ranking.CumeDist) set<f64>(out, row, f64(runEnd - first) / f64(size));
        else set<f64>(out, row, size == 1 ? 0 : f64(run - first) / f64(size - 1));
      }
      run = runEnd;
    }
    first = end;
  }
}
