import { describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { inMergedParts } from "./merged.js";

describe("percentileApprox", () => {
  const ROWS = 1_200_000;
  const FRACTIONS = [0, 0.0001, ...Array.from({ length: 49 }, (_, i) => (i + 1) / 50), 0.9999, 1];
  // Each value is its own rank.
  const ranks = (length) => new Float64Array(length).map((_, i) => i + 1);

  function shuffled(values) {
    for (let i = values.length - 1, seed = 1; i > 0; i--) {
      seed = (seed * 48_271) % 2_147_483_647;
      const j = seed % (i + 1);
      [values[i], values[j]] = [values[j], values[i]];
    }
    return values;
  }

  function worstError(result, count) {
    const [[found]] = result.toTuples();
    return (
      Math.max(...FRACTIONS.map((fraction, i) => Math.abs(found[i] - Math.ceil(fraction * count)))) / count
    );
  }

  test.each([
    ["sorted", (values) => values],
    ["reversed", (values) => values.reverse()],
    ["random", shuffled],
  ])("keeps its rank error on %s rows, whole and merged", { timeout: 60_000 }, (_, arrange) => {
    const frame = F.DataFrame.fromColumns({ x: arrange(ranks(ROWS)) });
    for (const accuracy of [100, 10_000]) {
      const result = frame.agg(F.percentileApprox("x", FRACTIONS, accuracy));
      // Large parts are summaries by the time they merge; small ones are still buffers.
      for (const one of [result, inMergedParts(result, 550_000), inMergedParts(result, 100_000)]) {
        expect(worstError(one, ROWS)).toBeLessThanOrEqual(1 / accuracy);
      }
    }
  });

  // A sample takes 24 bytes, so one for each row would pass the limit by far.
  test("keeps a bounded number of samples", { timeout: 60_000 }, () => {
    const count = 6_000_000;
    const frame = F.DataFrame.fromColumns({ x: ranks(count) }).withOptions({ memoryLimit: 80e6 });
    expect(worstError(frame.agg(F.percentileApprox("x", FRACTIONS, 1000)), count)).toBeLessThanOrEqual(0.001);
  });
});

describe("CountMinSketch", () => {
  const bytesOf = (x, type, constants = [0.01, 0.99, 7]) =>
    F.DataFrame.fromColumns({ x }, { schema: { x: type } })
      .agg(F.countMinSketch("x", ...constants))
      .toTuples()[0][0];
  const sketchOf = (...args) => F.CountMinSketch.fromBytes(bytesOf(...args));
  // The number n occurs n times.
  const numbers = Array.from({ length: 40 }, (_, n) => Array(n).fill(n)).flat();

  test.each([
    ["int", (n) => -n || 0],
    ["bigint", (n) => 2n ** 55n + BigInt(n)],
    ["string", (n) => "é".repeat(n)],
    ["binary", (n) => Uint8Array.of(n, 255, 128)],
  ])("estimates %s never too low, and within eps", (type, valueOf) => {
    const sketch = sketchOf([...numbers.map(valueOf), null], `${type}?`);
    expect([sketch.depth, sketch.width, sketch.totalCount]).toEqual([7, 200, numbers.length]);
    for (let n = 0; n < 40; n++) {
      const excess = sketch.estimateCount(valueOf(n)) - n;
      expect(excess).toBeGreaterThanOrEqual(0);
      expect(excess).toBeLessThanOrEqual(0.01 * numbers.length);
    }
  });

  test("merges into the sketch of the whole, and leaves the parts as they were", () => {
    const [a, b] = [numbers.slice(0, 300), numbers.slice(300)].map((part) => sketchOf(part, "int"));
    expect(a.merge(b).toBytes()).toEqual(bytesOf(numbers, "int"));
    expect(a.toBytes()).toEqual(bytesOf(numbers.slice(0, 300), "int"));
  });

  test.each([
    [0.02, 0.99, 7],
    [0.01, 0.9, 7],
    [0.01, 0.99, 8],
  ])("does not merge with one of eps %f, confidence %f and seed %i", (...constants) => {
    expectFailure(
      () => sketchOf([1], "int").merge(sketchOf([1], "int", constants)),
      "INVALID_PARAMETER_VALUE",
      /same eps/,
    );
  });

  test("round-trips from the middle of a buffer", () => {
    const bytes = bytesOf(numbers, "int");
    expect(F.CountMinSketch.fromBytes(Uint8Array.of(9, ...bytes).subarray(1)).toBytes()).toEqual(bytes);
  });

  const withByte = (at, value) => (bytes) => bytes.map((byte, i) => (i === at ? value : byte));
  test.each([
    ["null", () => null],
    ["text", () => "sketch"],
    ["no bytes", () => new Uint8Array(0)],
    ["a byte too few", (bytes) => bytes.subarray(0, -1)],
    ["a byte too many", (bytes) => Uint8Array.of(...bytes, 0)],
    ["another version", withByte(3, 2)],
    ["a negative depth", withByte(12, 255)],
    ["a huge width", withByte(16, 127)],
  ])("refuses %s", (_, spoil) => {
    const bytes = spoil(bytesOf([1], "int"));
    expectFailure(
      () => F.CountMinSketch.fromBytes(bytes),
      "INVALID_PARAMETER_VALUE",
      /not a count-min sketch/,
    );
  });
});

test.each([
  ["percentile", [NaN], /fraction/],
  ["percentile", [[0.5, 2]], /fraction/],
  ["percentileApprox", [-0.1], /fraction/],
  ["percentileApprox", [null], /fraction/],
  ["percentileApprox", [0.5, 0], /accuracy/],
  ["percentileApprox", [0.5, 2 ** 31], /accuracy/],
  ["histogramNumeric", [1], /bins/],
  ["approxCountDistinct", [0.5], /relativeSD/],
  ["approxCountDistinct", [0], /relativeSD/],
  ["approxCountDistinct", [-0.05], /relativeSD/],
  ["countMinSketch", [0, 0.9, 1], /eps/],
  ["countMinSketch", [-1, 0.9, 1], /eps/],
  ["countMinSketch", [1e-12, 0.9, 1], /eps/],
  ["countMinSketch", [0.1, 1, 1], /confidence/],
  ["countMinSketch", [0.1, 0.9, 1.5], /seed/],
  ["countMinSketch", [0.1, 0.9, null], /seed/],
])("%s refuses %j", (name, constants, message) => {
  const frame = F.DataFrame.fromColumns({ x: Int32Array.of(1) });
  expectFailure(() => frame.agg(F[name]("x", ...constants)), "DATATYPE_MISMATCH", message);
});
