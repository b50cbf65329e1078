// The values of each type, by spread: `narrow` ones repeat, `wide` ones hardly do, and `edge` ones hurt.
import { MICROS_PER_DAY, TYPES, rangeOf } from "../reference/types.js";
import { scramble } from "./choices.js";

const among = (values) => (n) => values[n % values.length];
const small = (n) => BigInt(among([1, 2, 0, 3, -1, 5, -2])(n));

function integers(type) {
  const [least, most] = rangeOf(type);
  const landmarks = [127n, -129n, 255n, 2n ** 15n, 2n ** 24n + 1n, 2n ** 31n, 2n ** 32n, 2n ** 53n + 1n];
  const inside = landmarks.filter((value) => value > least && value < most);
  return {
    narrow: small,
    medium: (n) => BigInt.asIntN(TYPES[type].bits, BigInt((n % 3000) - 1000)),
    // A narrow range at the very end of the type.
    offset: (n) => most - BigInt(n % 5),
    wide: (n) => BigInt.asIntN(TYPES[type].bits, scramble(n)),
    edge: among([0n, 1n, -1n, most, least, most - 1n, least + 1n, most / 2n + 1n, ...inside]),
  };
}

function floats(round, largest, smallest) {
  const landmarks = [0.1, 127.5, -128.5, 2 ** 31, -(2 ** 31), 2 ** 53, 2 ** 63, -(2 ** 63)].map(round);
  return {
    narrow: (n) => Number(small(n)) / 2,
    medium: (n) => round((n % 3000) / 10 - 100),
    special: among([1, 0, -0, NaN, Infinity, -Infinity, -1]),
    wide: (n) => round(Number(BigInt.asIntN(64, scramble(n))) * 2 ** ((n % 80) - 90)),
    edge: among([0, -0, NaN, Infinity, -Infinity, largest, -largest, smallest, -smallest, ...landmarks]),
  };
}

// U+FFFD sorts before the emoji in UTF-8, and after it in UTF-16.
export const LETTERS = ["a", "b", "B", "é", "\uFFFD", "😀", "%", "_", "\\", ".", "\n", "\0"];

function word(n) {
  const bits = scramble(n);
  return Array.from({ length: n % 15 }, (_, i) => among(LETTERS)(Number((bits >> BigInt(4 * i)) & 15n))).join(
    "",
  );
}

/** 0001-01-01 and 9999-12-31. */
const [FIRST_DAY, LAST_DAY] = [-719_162n, 2_932_896n];
const anyDay = (n) => FIRST_DAY + (scramble(n) % (LAST_DAY - FIRST_DAY));

export const VALUES = {
  boolean: { narrow: among([true, false]), rare: (n) => n % 16 === 15 },
  tinyint: integers("tinyint"),
  smallint: integers("smallint"),
  int: integers("int"),
  bigint: integers("bigint"),
  float: floats(Math.fround, (2 - 2 ** -23) * 2 ** 127, 2 ** -149),
  double: floats(Number, Number.MAX_VALUE, Number.MIN_VALUE),
  string: {
    narrow: among(["a", "b", "", "ab", "B", "é"]),
    numeric: among(["1", "-2", "007", " 3 ", "+4", "128", "1.5", "9223372036854775808"]),
    // Alike in more bytes than a sort prefix or an inline view holds.
    prefixed: (n) => `a long shared beginning ${word(n % 45)}`,
    wide: word,
    edge: among([
      "",
      "\0",
      "a",
      "a\0",
      "\uFFFD",
      "😀",
      "a😀b",
      "null",
      "12345678",
      "123456789012",
      "1234567890123",
    ]),
  },
  date: { narrow: small, wide: anyDay, edge: among([0n, -1n, FIRST_DAY, LAST_DAY, 11_016n, -141_428n]) },
  timestamp: {
    narrow: (n) => (small(n) * MICROS_PER_DAY) / 2n,
    wide: (n) => anyDay(n) * MICROS_PER_DAY + (scramble(n + 1) % MICROS_PER_DAY),
    edge: among([
      0n,
      1n,
      -1n,
      999n,
      -1000n,
      FIRST_DAY * MICROS_PER_DAY,
      (LAST_DAY + 1n) * MICROS_PER_DAY - 1n,
    ]),
  },
};

/** Picks a spread of a type, narrow more often than not, as a function from any whole number to a value. */
export const pickSpread = (choices, type) =>
  choices.oneIn(2) ? choices.pick(Object.values(VALUES[type])) : VALUES[type].narrow;

/** A value that a column of few values is unlikely to hold. */
export const strayValue = (type, n) => (VALUES[type].wide ?? VALUES[type].narrow)(1000 + n);
