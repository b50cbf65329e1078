import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DataFrame } from "../../src/index.js";
import { binsOf } from "../../src/plot/bins.js";
import { ChartInput } from "../../src/plot/columns.js";
import { boxesOf } from "../../src/plot/quartiles.js";

function channels(rows, type = "double?") {
  const input = new ChartInput("test", DataFrame.fromRows(rows, { schema: { v: type, k: "string?" } }));
  return [input, input.channel("v", "v", "number"), input.channel("k", "k", "category")];
}

const rowsOf = (values) =>
  fc.array(fc.record({ v: values, k: fc.constantFrom("a", "b", null) }), { maxLength: 60 });
const undrawable = fc.constantFrom(null, NaN, Infinity, -Infinity);
const hundredths = fc.integer({ min: -300, max: 300 }).map((n) => n / 100);

describe("bins", () => {
  it.each([
    ["values on the edges", hundredths],
    ["any doubles", fc.double()],
    ["large values close together", fc.integer({ min: 0, max: 9 }).map((n) => 1e18 + 128 * n)],
  ])("count each row once, between their edges: %s", (_, values) => {
    fc.assert(
      fc.property(
        rowsOf(fc.oneof({ arbitrary: values, weight: 8 }, undrawable)),
        fc.integer({ min: 1, max: 600 }),
        (rows, wanted) => {
          const { bins, leftOut } = binsOf(...channels(rows), wanted);
          const drawn = rows.filter(({ v }) => Number.isFinite(v));
          expect(leftOut).toBe(rows.length - drawn.length);
          expect(bins.reduce((sum, bin) => sum + bin.rows, 0)).toBe(drawn.length);
          for (const { from, to, color, rows: count } of bins) {
            const holds = (v) => v >= from && (v < to || to === Number.MAX_VALUE);
            expect(count).toBe(drawn.filter(({ v, k }) => (k ?? "NULL") === color && holds(v)).length);
          }
        },
      ),
    );
  });

  it("have edges when the values span more than a double holds", () => {
    const rows = [-1.5e308, 1.5e308].map((v) => ({ v, k: "a" }));
    expect(binsOf(...channels(rows), 1).bins).toEqual([
      { from: -Number.MAX_VALUE, to: -1e308, color: "a", rows: 1 },
      { from: 1e308, to: Number.MAX_VALUE, color: "a", rows: 1 },
    ]);
  });

  it("have round edges, and whole ones for integers", () => {
    const edges = (values, wanted, type) => {
      const [input, x] = channels(
        values.map((v) => ({ v, k: "a" })),
        type,
      );
      return binsOf(input, x, undefined, wanted).bins.map(({ from, to }) => [from, to]);
    };
    expect(edges([0.01, 0.29], 28)).toEqual([
      [0.01, 0.02],
      [0.29, 0.3],
    ]);
    expect(edges([3, 97], 5)).toEqual([
      [0, 20],
      [80, 100],
    ]);
    expect(edges([1, 2], 30, "int")).toEqual([
      [1, 2],
      [2, 3],
    ]);
  });
});

describe("boxes", () => {
  function quantile(sorted, fraction) {
    const at = fraction * (sorted.length - 1);
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  }

  function tukey(category, values) {
    const sorted = values.sort((a, b) => a - b);
    const [q1, median, q3] = [0.25, 0.5, 0.75].map((fraction) => quantile(sorted, fraction));
    const isInside = (v) => v >= q1 - 1.5 * (q3 - q1) && v <= q3 + 1.5 * (q3 - q1);
    const inside = sorted.filter(isInside);
    const outliers = [...new Set(sorted.filter((v) => !isInside(v)))];
    return {
      category,
      q1,
      median,
      q3,
      low: Math.min(q1, ...inside),
      high: Math.max(q3, ...inside),
      outliers,
    };
  }

  it("are Tukey's, for each category or for all rows", () => {
    const values = fc.oneof(
      { arbitrary: fc.integer({ min: 100, max: 110 }), weight: 6 },
      fc.nat(300),
      undrawable,
    );
    fc.assert(
      fc.property(rowsOf(values), fc.boolean(), (rows, hasKey) => {
        const [input, y, x] = channels(rows);
        const { boxes, leftOut } = boxesOf(input, y, hasKey ? x : undefined);
        const drawn = rows.filter(({ v }) => Number.isFinite(v));
        const groups = hasKey
          ? [null, "a", "b"].map((key) => [key ?? "NULL", drawn.filter(({ k }) => k === key)])
          : [["", drawn]];
        for (const { outliers } of boxes) outliers.sort((a, b) => a - b);
        expect(leftOut).toBe(rows.length - drawn.length);
        expect(boxes).toEqual(
          groups
            .filter(([, own]) => own.length > 0)
            .map(([name, own]) =>
              tukey(
                name,
                own.map(({ v }) => v),
              ),
            ),
        );
      }),
    );
  });

  it("thin a crowd of outliers, and keep the furthest", () => {
    const [input, y] = channels(
      Array.from({ length: 100_000 }, (_, i) => ({ v: i < 90_000 ? 0 : i, k: "a" })),
    );
    const [{ outliers }] = boxesOf(input, y, undefined).boxes;
    expect(outliers.length).toBeLessThan(1000);
    expect([Math.min(...outliers), Math.max(...outliers)]).toEqual([90_000, 99_999]);
  });
});
