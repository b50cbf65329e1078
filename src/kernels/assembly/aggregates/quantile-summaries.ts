// Greenwald and Khanna's summary. A sample is an ordinal, then two Float64s: its `gap` in rank from the sample
// before, and the `slack` by which its rank may be higher. `offsets` bounds each group's samples.
import { addressOf, get, set } from "../access";
import { ordinalToDouble } from "../order";
import { radixSort } from "../sorting/radix-sort";

const SAMPLE_BYTES: usize = 24;

function sampleAt(samples: usize, index: i32): usize {
  return samples + usize(index) * SAMPLE_BYTES;
}

function gapOf(sample: usize): f64 {
  return load<f64>(sample, 8);
}

function slackOf(sample: usize): f64 {
  return load<f64>(sample, 16);
}

function writeSample(sample: usize, ordinal: i64, gap: f64, slack: f64): void {
  store<i64>(sample, ordinal);
  store<f64>(sample, gap, 8);
  store<f64>(sample, slack, 16);
}

function rowsIn(samples: usize, start: i32, end: i32): f64 {
  let rows: f64 = 0;
  for (let i = start; i < end; i++) rows += gapOf(sampleAt(samples, i));
  return rows;
}

/**
 * Sorts each group's ordinals into samples. With an `error` of 0 they are exact; with another they have the slack
 * that Spark gives a first buffer. `rows`, `spare` and `counts` are working room for `radixSort`.
 */
export function sampleOrdinals(
  ordinals: usize,
  offsets: usize,
  groupCount: i32,
  error: f64,
  rows: usize,
  spare: usize,
  counts: usize,
  samples: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    for (let i = start; i < end; i++) set<i64>(ordinals, i, get<i64>(ordinals, i) ^ i64.MIN_VALUE);
    radixSort(addressOf<i64>(ordinals, start), rows, end - start, spare, counts);
    for (let i = start; i < end; i++) {
      const slack = i == start || i == end - 1 ? 0 : floor(2 * error * f64(i - start + 1));
      writeSample(sampleAt(samples, i), get<i64>(ordinals, i) ^ i64.MIN_VALUE, 1, slack);
    }
  }
}

/** Folds samples into their successors while the error allows. Returns where the samples end then. */
function compress(samples: usize, start: i32, end: i32, error: f64): i32 {
  if (end - start <= 2) return end;
  const threshold = i64(ceil(2 * error * rowsIn(samples, start, end)));
  let keeper = end - 1;
  // The keeper is held as integers, which can be selected without a branch.
  let ordinal = load<i64>(sampleAt(samples, keeper));
  let gap = i64(gapOf(sampleAt(samples, keeper)));
  let slack = i64(slackOf(sampleAt(samples, keeper)));
  for (let i = end - 2; i > start; i--) {
    const sample = sampleAt(samples, i);
    const ownGap = i64(gapOf(sample));
    const folds = ownGap + gap + slack < threshold;
    keeper -= i32(!folds);
    ordinal = select(ordinal, load<i64>(sample), folds);
    gap = ownGap + select(gap, 0, folds);
    slack = select(slack, i64(slackOf(sample)), folds);
    writeSample(sampleAt(samples, keeper), ordinal, f64(gap), f64(slack));
  }
  memory.copy(sampleAt(samples, start + 1), sampleAt(samples, keeper), usize(end - keeper) * SAMPLE_BYTES);
  return start + 1 + end - keeper;
}

/** Merges into each group the `others` of the group that `sources` names (-1 for none). Returns the samples in all. */
export function mergeSummaries(
  samples: usize,
  offsets: usize,
  others: usize,
  otherOffsets: usize,
  sources: usize,
  groupCount: i32,
  error: f64,
  out: usize,
  outOffsets: usize,
): i32 {
  let size = 0;
  set<i32>(outOffsets, 0, 0);
  for (let group = 0; group < groupCount; group++) {
    const source = get<i32>(sources, group);
    let a = sampleAt(samples, get<i32>(offsets, group));
    let b: usize = source < 0 ? 0 : sampleAt(others, get<i32>(otherOffsets, source));
    const endA = sampleAt(samples, get<i32>(offsets, group + 1));
    const endB: usize = source < 0 ? 0 : sampleAt(others, get<i32>(otherOffsets, source + 1));
    const start = size;
    const changes = b < endB;
    // Which side comes next is a coin toss, so it is selected without a branch.
    while (a < endA && b < endB) {
      const takesA = load<i64>(a) <= load<i64>(b);
      const taken = select(a, b, takesA);
      const rival = select(b, a, takesA);
      // The other summary's next sample hides that many values which may lie before this one.
      const hidden = gapOf(rival) + slackOf(rival) - 1;
      writeSample(sampleAt(out, size++), load<i64>(taken), gapOf(taken), slackOf(taken) + hidden);
      a += usize(takesA) * SAMPLE_BYTES;
      b += usize(!takesA) * SAMPLE_BYTES;
    }
    const restBytes = endA - a + (endB - b);
    memory.copy(sampleAt(out, size), a < endA ? a : b, restBytes);
    size += i32(restBytes / SAMPLE_BYTES);
    if (changes) size = compress(out, start, size, error);
    set<i32>(outOffsets, group + 1, size);
  }
  return size;
}

function findSample(samples: usize, start: i32, end: i32, fraction: f64, error: f64): i32 {
  if (fraction <= error) return start;
  if (fraction >= 1 - error) return end - 1;
  let widest: f64 = 0;
  for (let i = start; i < end; i++)
    widest = max(widest, gapOf(sampleAt(samples, i)) + slackOf(sampleAt(samples, i)));
  const allowed = floor(widest / 2);
  const rank = ceil(fraction * rowsIn(samples, start, end));
  for (let i = start, least: f64 = 0; i < end - 1; i++) {
    least += gapOf(sampleAt(samples, i));
    if (least + slackOf(sampleAt(samples, i)) - allowed <= rank && rank <= least + allowed) return i;
  }
  return end - 1;
}

/** Each group's approximate percentile, as Float64s. */
export function querySummaries(
  samples: usize,
  offsets: usize,
  groupCount: i32,
  fraction: f64,
  error: f64,
  out: usize,
  validity: usize,
): void {
  for (let group = 0; group < groupCount; group++) {
    const start = get<i32>(offsets, group);
    const end = get<i32>(offsets, group + 1);
    set<bool>(validity, group, start < end);
    set<f64>(
      out,
      group,
      start < end
        ? ordinalToDouble(load<i64>(sampleAt(samples, findSample(samples, start, end, fraction, error))))
        : 0,
    );
  }
}
