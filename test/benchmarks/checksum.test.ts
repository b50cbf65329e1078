import { describe, expect, it } from "vitest";
import { Checksum, checksum, difference } from "../../benchmarks/checksum.js";

const ROWS = 100_000;
const column = (valueAt) => Array.from({ length: ROWS }, (_, row) => valueAt(row));
const answer = () => ({
  key: column((i) => `id${i}`),
  total: column((i) => i % 977),
  mean: column((i) => i / 7),
});
const expected = checksum(answer(), ["mean"]);

function differenceAfter(change) {
  const changed = answer();
  change(changed);
  return difference(checksum(changed, ["mean"]), expected);
}

const swap = (values) => ([values[500], values[501]] = [values[501], values[500]]);

describe("the benchmark's checksum", () => {
  it.each([
    ["the order of rows", (columns) => Object.values(columns).forEach((values) => values.reverse())],
    ["rounding", (columns) => (columns.mean = columns.mean.map((mean) => mean * (1 + 1e-13)))],
    ["whole numbers as BigInt", (columns) => (columns.total = columns.total.map(BigInt))],
  ])("ignores %s", (_, change) => expect(differenceAfter(change)).toBeUndefined());

  it.each([
    ["one wrong total", ({ total }) => total[500]++, "whole numbers"],
    ["totals under each other's keys", ({ total }) => swap(total), "whole numbers"],
    ["means under each other's keys", ({ mean }) => swap(mean), "values in mean"],
    ["one mean that is slightly off", ({ mean }) => (mean[90_000] *= 1 + 1e-6), "values in mean"],
    ["NULL for zero", ({ mean }) => (mean[0] = null), "NULLs"],
    ["NaN for zero", ({ mean }) => (mean[0] = NaN), "NULLs"],
    ["a missing row", (columns) => Object.values(columns).forEach((values) => values.pop()), "99999 rows"],
    ["a missing column", (columns) => delete columns.total, "columns key,mean"],
  ])("notices %s", (_, change, words) => expect(differenceAfter(change)).toContain(words));
});

describe("a checksum of an answer in parts", () => {
  const sumOf = (ordered, ...parts) =>
    parts.reduce(
      (sum, ids) => sum.add({ id: ids, half: ids.map((id) => id / 2) }),
      new Checksum({ ordered, inexact: ["half"] }),
    );

  it("does not depend on where the parts end", () => {
    expect(difference(sumOf(true, [1], [], [2, 3]), sumOf(true, [1, 2, 3]))).toBeUndefined();
  });

  it("sees the order of the parts only if asked to", () => {
    expect(difference(sumOf(false, [3], [1, 2]), sumOf(false, [1, 2, 3]))).toBeUndefined();
    expect(difference(sumOf(true, [3], [1, 2]), sumOf(true, [1, 2, 3]))).toBeDefined();
  });
});
