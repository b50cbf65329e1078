// The decimal kernels against BigInt arithmetic, at every precision.
import { Decimal, makeData, makeVector, Table } from "apache-arrow";
import { expect, test } from "vitest";
import { bround, ceil, col, DataFrame, floor, lit, round, sum } from "../../src/index.js";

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

/** A column of one type whose values all have about that many bits. */
function columnOfBits(below, precision, scale, bits) {
  const values = Array.from({ length: ROWS }, () => {
    const size = (1n << BigInt(bits)) - BigInt([0, 1, below(2 ** Math.min(bits, 30))][below(3)]);
    return (size < ten(precision) ? size : ten(precision) - 1n) * (below(2) ? 1n : -1n);
  });
  return { type: `decimal(${precision},${scale})`, scale, values, texts: values.map((n) => spell(n, scale)) };
}

// A batch is computed in 64 bits or not as a whole, so each of these sits on one side of a limit.
test.each([
  [15, 15],
  [18, 18],
  [18, 19],
  [19, 9],
  [32, 16],
  [38, 38],
])("values near 32 and 64 bits, at precisions %i and %i", (left, right) => {
  const below = seeded(left + right);
  for (const bits of [
    [3, 7],
    [24, 7],
    [31, 31],
    [31, 32],
    [32, 32],
    [55, 8],
    [59, 59],
    [62, 1],
    [62, 62],
    [63, 63],
    [64, 2],
  ]) {
    const [a, b] = [columnOfBits(below, left, 2, bits[0]), columnOfBits(below, right, below(4), bits[1])];
    const frame = frameOf(a, b);
    const unit = ten(a.scale + b.scale);
    const x = (row) => a.values[row] * ten(b.scale);
    const y = (row) => b.values[row] * ten(a.scale);
    const first = lit(b.texts[0]).cast(b.type);
    expectFractions(frame, col("a").add(col("b")), (row) => [x(row) + y(row), unit]);
    expectFractions(frame, col("a").mul(col("b")), (row) => [x(row) * y(row), unit * unit]);
    expectFractions(frame, col("a").div(col("b")), (row) => [x(row), y(row)]);
    expectFractions(frame, first.sub(col("a")), (row) => [y(0) - x(row), unit]);
    expectFractions(frame, col("a").mul(first), (row) => [x(row) * y(0), unit * unit]);
    for (const type of ["decimal(18,2)", "decimal(19,2)", "decimal(18,3)", "decimal(9,2)"])
      expectFractions(frame, col("a").cast(type), (row) => [x(row), unit]);
  }
});

/** Arrow's 128-bit decimals, with every bit pattern left in place under the NULLs. */
function arrowDecimals(precision, values, isNull) {
  const words = BigInt64Array.from(values.flatMap((n) => [n, n >> 64n]));
  const nullBitmap = new Uint8Array(Math.ceil(values.length / 8));
  values.forEach((_, row) => (nullBitmap[row >> 3] |= Number(!isNull(row)) << (row & 7)));
  const [type, data] = [new Decimal(0, precision, 128), new Uint32Array(words.buffer)];
  return makeVector(makeData({ type, length: values.length, data, nullBitmap }));
}

test.each([9, 18, 19, 38])("sums and NULL rows of any bits, at precision %i", (precision) => {
  const isNull = (row) => row % 5 === 3;
  for (const [length, size, junk] of [
    [1001, 7n, 0n],
    [1002, 7n, -(2n ** 127n)],
    [1003, ten(Math.min(precision, 19)) - 1004n, 2n ** 63n],
  ]) {
    const values = Array.from({ length }, (_, row) => (isNull(row) ? junk : size + BigInt(row)));
    const key = makeVector(Int32Array.from(values, (_, row) => row % 3));
    const frame = DataFrame.fromArrow(new Table({ key, a: arrowDecimals(precision, values, isNull) }));
    const total = (key, factor) =>
      String(values.reduce((n, value, row) => (isNull(row) || row % 3 !== key ? n : n + value * factor), 0n));
    const totals = frame.groupBy("key").agg({ once: sum("a"), thrice: sum(col("a").mul(3)) });
    expect(
      totals
        .orderBy("key")
        .toArray()
        .map((row) => [row.once.toFixed(), row.thrice.toFixed()]),
    ).toEqual([0, 1, 2].map((key) => [total(key, 1n), total(key, 3n)]));
    const whole = frame
      .filter(col("a").isNotNull())
      .agg({ total: sum("a") })
      .toArray()[0].total;
    expect(BigInt(whole.toFixed())).toBe([0, 1, 2].reduce((n, key) => n + BigInt(total(key, 1n)), 0n));
    const negated = frame
      .select({ a: col("a").neg() })
      .toArrow()
      .getChild("a");
    expect([...negated].map((value) => value && String(value))).toEqual(
      values.map((n, row) => (isNull(row) ? null : String(-n))),
    );
  }
});
