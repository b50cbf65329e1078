// The decimal kernels against BigInt arithmetic, at every precision.
import { expect, test } from "vitest";
import { bround, ceil, col, DataFrame, floor, round } from "../../src/index.js";

const ROWS = 60;
const PRECISIONS = Array.from({ length: 38 }, (_, i) => i + 1);

const ten = (power) => 10n ** BigInt(power);
const magnitude = (n) => (n < 0n ? -n : n);

function seeded(seed) {
  let state = seed * 7919;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

/** Runs of nines and zeros, and fives, make carries and ties common. */
function randomColumn(below, precision) {
  const scale = below(precision + 1);
  const values = Array.from({ length: ROWS }, () => {
    const digits = ["0123456789", "9", "05", "09"][below(4)];
    const length = below(2) ? precision : 1 + below(precision);
    return (
      BigInt(Array.from({ length }, () => digits[below(digits.length)]).join("")) * (below(2) ? 1n : -1n)
    );
  });
  return { type: `decimal(${precision},${scale})`, scale, values, texts: values.map((n) => spell(n, scale)) };
}

function spell(unscaled, scale) {
  const digits = String(magnitude(unscaled)).padStart(scale + 1, "0");
  return (unscaled < 0n ? "-" : "") + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}

function divide(n, d, mode = round) {
  if (d < 0n) return divide(-n, -d, mode);
  const rest = ((n % d) + d) % d;
  const below = (n - rest) / d;
  if (rest === 0n || mode === floor) return below;
  if (mode === ceil || 2n * rest > d) return below + 1n;
  if (2n * rest < d) return below;
  return (mode === round ? n > 0n : below % 2n !== 0n) ? below + 1n : below;
}

/** `fraction` gives a row's exact answer, which is expected at the result's scale, or NULL where it does not fit. */
function expectFractions(frame, result, fraction) {
  const computed = frame.select({ result });
  const [precision, scale] = computed.dtypes[0][1].match(/\d+/g).map(Number);
  const expected = Array.from({ length: ROWS }, (_, row) => {
    const [n, d] = fraction(row);
    const unscaled = d === 0n ? null : divide(n * ten(scale), d);
    return unscaled === null || magnitude(unscaled) >= ten(precision) ? null : spell(unscaled, scale);
  });
  const actual = computed.toArray().map((row) => row.result?.toFixed(scale) ?? null);
  expect(actual, `${result} on ${frame.dtypes.join(" ")}`).toEqual(expected);
}

function frameOf(a, b) {
  return DataFrame.fromColumns({ a: a.texts, b: b.texts })
    .withOptions({ ansi: false })
    .select({ a: col("a").cast(a.type), b: col("b").cast(b.type) });
}

test.each(PRECISIONS)("arithmetic and casts at precision %i", (precision) => {
  const below = seeded(precision);
  for (const other of [precision, 38, 1 + below(38), 1 + below(18)]) {
    const [a, b] = [precision, other].map((digits) => randomColumn(below, digits));
    const frame = frameOf(a, b);
    const unit = ten(a.scale + b.scale);
    const x = (row) => a.values[row] * ten(b.scale);
    const y = (row) => b.values[row] * ten(a.scale);
    expectFractions(frame, col("a").add(col("b")), (row) => [x(row) + y(row), unit]);
    expectFractions(frame, col("a").sub(col("b")), (row) => [x(row) - y(row), unit]);
    expectFractions(frame, col("a").mul(col("b")), (row) => [x(row) * y(row), unit * unit]);
    expectFractions(frame, col("a").div(col("b")), (row) => [x(row), y(row)]);
    expectFractions(frame, col("a").mod(col("b")), (row) => (y(row) ? [x(row) % y(row), unit] : [0n, 0n]));
    expectFractions(frame, col("a").cast(b.type), (row) => [x(row), unit]);
  }
});

// At 38 digits a carry can overflow, which is an error whatever `ansi` says.
test.each(PRECISIONS.slice(0, -1))("rounding at precision %i", (precision) => {
  const below = seeded(precision);
  const a = randomColumn(below, precision);
  const frame = frameOf(a, a);
  for (const mode of [round, bround, floor, ceil]) {
    for (const places of [a.scale + 1, a.scale - 1, a.scale - 1 - below(precision)]) {
      const step = ten(Math.max(0, a.scale - places));
      expectFractions(frame, mode("a", places), (row) => [
        divide(a.values[row], step, mode) * step,
        ten(a.scale),
      ]);
    }
  }
});

test.each(PRECISIONS.slice(0, 15))("a double of %i digits rounds as its spelling does", (precision) => {
  const a = randomColumn(seeded(precision), precision);
  const frame = DataFrame.fromColumns({ a: Float64Array.from(a.texts, Number) });
  for (const mode of [round, bround]) {
    for (let dropped = 0; dropped <= precision; dropped++) {
      const step = ten(dropped);
      const rows = frame.select({ result: mode("a", a.scale - dropped) }).toArray();
      expect(rows.map(({ result }) => result)).toEqual(
        a.values.map((n) => Number(spell(divide(n, step, mode) * step, a.scale))),
      );
    }
  }
});
