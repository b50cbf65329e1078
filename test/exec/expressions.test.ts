// The kernels of expressions against plain JavaScript, on batches long enough for every path.
import { Binary, makeData, makeVector, Table, Utf8, vectorFromArray } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { DataFrame, length, SqlSession } from "../../src/index.js";

const ROWS = 1237;

function seeded(seed) {
  let state = seed * 7919;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

const columnOf = (valueAt) => Array.from({ length: ROWS }, (_, row) => valueAt(row));

/** Checks SQL expressions against functions of a row, over the columns. */
function checker(columns, schema) {
  const session = new SqlSession();
  session.register("t", DataFrame.fromColumns(columns, { schema }));
  const rows = columnOf((row) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
  );
  return (expression, naive) =>
    expect(
      session
        .sql(`SELECT ${expression} FROM t`)
        .toTuples()
        .map(([value]) => value),
      expression,
    ).toEqual(rows.map(naive));
}

const strictly = (compute, ...values) => (values.includes(null) ? null : compute(...values));

describe("text", () => {
  const below = seeded(1);
  const textOf = (length) => {
    const letters = [..."ab", ...(below(2) ? "ab@Z[`z{" : "é€😀ß")];
    return Array.from({ length }, () => letters[below(letters.length)]).join("");
  };
  const check = checker(
    {
      s: columnOf(() => (below(20) ? textOf(below(50)) : null)),
      part: columnOf(() => textOf(below(4))),
      at: columnOf(() => [below(90) - 45, 2 ** 31 - 1, -(2 ** 31)][below(40) ? 0 : 1 + below(2)]),
      n: columnOf(() => [below(45) - 3, 2 ** 31 - 1, -(2 ** 31)][below(10) ? 0 : 1 + below(2)]),
    },
    { at: "int", n: "int" },
  );
  const substring = (s, at, n = 2 ** 31 - 1) => {
    const start = at < 0 ? [...s].length + at : Math.max(at - 1, 0);
    return [...s].slice(Math.max(start, 0), Math.max(start + n, 0)).join("");
  };

  test("lengths and substrings count characters", () => {
    check("length(s)", ({ s }) => strictly((s) => [...s].length, s));
    check("length(CAST(s AS BINARY))", ({ s }) => strictly(Buffer.byteLength, s));
    check("substring(s, at, n)", ({ s, at, n }) => strictly(substring, s, at, n));
    check("substring(s, at)", ({ s, at }) => strictly(substring, s, at));
    check("substring(s, 16, 17)", ({ s }) => strictly(substring, s, 16, 17));
    check("substring('aé€😀b', at, 2)", ({ at }) => substring("aé€😀b", at, 2));
  });

  test("case and concatenation", () => {
    check("upper(s)", ({ s }) => s && s.toUpperCase());
    check("lower(s)", ({ s }) => s && s.toLowerCase());
    check("concat(part, '€', s)", ({ s, part }) => strictly((s) => `${part}€${s}`, s));
  });

  test("searches do not see past a value's end", () => {
    check("contains(s, part)", ({ s, part }) => strictly((s) => s.includes(part), s));
    check("startswith(s, part)", ({ s, part }) => strictly((s) => s.startsWith(part), s));
    check("endswith(s, part)", ({ s, part }) => strictly((s) => s.endsWith(part), s));
    check("contains('ab€a', part)", ({ part }) => "ab€a".includes(part));
    check("part >= 'a€'", ({ part }) => Buffer.compare(Buffer.from(part), Buffer.from("a€")) >= 0);
    check("part <> ''", ({ part }) => part !== "");
  });

  test.each(["%", "%%", "a%", "%é", "a%a", "ab%ba", "%aba%", "%ab%ab%", "a%😀%€%b", "%a_b%", "%b%b", ""])(
    "LIKE '%s'",
    (pattern) => {
      const regex = new RegExp(`^${pattern.replaceAll("%", ".*").replaceAll("_", ".")}$`, "u");
      check(`s LIKE '${pattern}'`, ({ s }) => strictly((s) => regex.test(s), s));
      check(`part LIKE '${pattern}'`, ({ part }) => regex.test(part));
    },
  );
});

test("in malformed UTF-8, a character is as long as its first byte says", () => {
  const below = seeded(5);
  const bytes = [0x61, 0x61, 0x80, 0xc1, 0xc2, 0xe0, 0xf4, 0xf5];
  const values = columnOf(() => Uint8Array.from({ length: below(40) }, () => bytes[below(below(4) ? 4 : 8)]));
  const [{ valueOffsets, values: data }] = vectorFromArray(values, new Binary()).data;
  const s = makeVector(makeData({ type: new Utf8(), length: ROWS, valueOffsets, data }));
  const lengths = DataFrame.fromArrow(new Table({ s }))
    .select({ n: length("s") })
    .toTuples()
    .flat();
  const sizes = { 0xc2: 2, 0xe0: 3, 0xf4: 4 };
  const count = (value, at) => (at < value.length ? 1 + count(value, at + (sizes[value[at]] ?? 1)) : 0);
  expect(lengths).toEqual(values.map((value) => count(value, 0)));
});

test.each(["int", "bigint", "double", "decimal(18,0)", "decimal(19,0)"])("constants beside %s", (type) => {
  const below = seeded(2);
  const check = checker({ x: columnOf(() => (below(9) ? below(21) - 10 : null)) }, { x: "int?" });
  const [x, three] = [`CAST(x AS ${type})`, `CAST(3 AS ${type})`];
  const relations = {
    "=": (n) => n === 0,
    "<": (n) => n < 0,
    "<=": (n) => n <= 0,
    ">": (n) => n > 0,
    ">=": (n) => n >= 0,
  };
  for (const [operator, holds] of Object.entries(relations)) {
    check(`${x} ${operator} ${three}`, ({ x }) => strictly(() => holds(x - 3), x));
    check(`${three} ${operator} ${x}`, ({ x }) => strictly(() => holds(3 - x), x));
  }
  check(`CAST((${three} - ${x}) * ${three} + ${three} AS INT)`, ({ x }) =>
    strictly(() => (3 - x) * 3 + 3, x),
  );
  check(`CAST(CASE WHEN x < 0 THEN ${three} WHEN x > 5 THEN NULL ELSE ${x} END AS INT)`, ({ x }) =>
    x === null || x > 5 ? null : x < 0 ? 3 : x,
  );
  check(`${x} IN (-1, 2, NULL)`, ({ x }) => [-1, 2].includes(x) || null);
  check(`${x} IN (1, 2, 3, 4, 5, 6, 7, 8, -9)`, ({ x }) => strictly(() => (x > 0 && x < 9) || x === -9, x));
});

test.each([3, 16, 17])("predicates on a dictionary of %i entries", (entries) => {
  const check = checker({ s: columnOf((row) => (row % 31 ? `v${row % entries}` : null)) });
  check("s = 'v2'", ({ s }) => s && s === "v2");
  check("s IN ('v0', 'v15', 'v16', 'w')", ({ s }) => s && ["v0", "v15", "v16"].includes(s));
  check("s NOT IN ('v1', NULL)", ({ s }) => (s === "v1" ? false : null));
  check("s LIKE 'v1%'", ({ s }) => s && s.startsWith("v1"));
});

describe("when few rows are open", () => {
  const below = seeded(3);
  const check = checker(
    {
      k: columnOf(() => (below(60) ? below(40) : null)),
      d: columnOf(() => below(3)),
      s: columnOf((row) => (below(4) ? `${row}` : null)),
    },
    { k: "int?", d: "int" },
  );
  const and = (...values) => (values.includes(false) ? false : values.includes(null) ? null : true);
  const not = (value) => (value === null ? null : !value);
  const has = (s, digit) => s && s.includes(digit);

  test("AND and OR keep three-valued logic", () => {
    const naive = ({ k, s }) =>
      and(
        strictly(() => k === 7, k),
        has(s, "1"),
        not(has(s, "2")),
      );
    check("k = 7 AND s LIKE '%1%' AND s NOT LIKE '%2%'", naive);
    check("k <> 7 OR s NOT LIKE '%1%' OR s LIKE '%2%'", (row) => not(naive(row)));
  });

  test("only an open row can fail", () => {
    check("CASE WHEN k = 7 AND d > 0 THEN length(s) / d ELSE -1 END", ({ k, d, s }) =>
      k === 7 && d > 0 ? s && s.length / d : -1,
    );
    expect(() => check("CASE WHEN k = 7 THEN length(s) / d END", () => 0)).toThrow("divides by zero");
  });

  test("a branch of text or of arrays lands in its own rows", () => {
    check("CASE WHEN k = 7 THEN concat(s, '!') ELSE 'no' END", ({ k, s }) => (k === 7 ? s && `${s}!` : "no"));
    check("CASE WHEN k = 7 THEN array(s, 'x') END", ({ k, s }) => (k === 7 ? [s, "x"] : null));
  });
});

test.each([
  ["close together", (below) => 10_800 + below(500)],
  ["of any size", (below) => (below(2 ** 31 - 1) >> below(16)) * (below(2) ? 1 : -1)],
])("parts of dates %s", (_, dayOf) => {
  const below = seeded(4);
  const days = columnOf(() => dayOf(below));
  const check = checker({ days }, { days: "int" });
  // The calendar repeats every 400 years, and a JavaScript date does not reach as far.
  const near = (days) => new Date((days % 146_097) * 86_400_000);
  const date = "date_add(DATE '1970-01-01', days)";
  check(`year(${date})`, ({ days }) => near(days).getUTCFullYear() + 400 * Math.trunc(days / 146_097));
  check(`quarter(${date})`, ({ days }) => Math.floor(near(days).getUTCMonth() / 3) + 1);
  check(`month(${date})`, ({ days }) => near(days).getUTCMonth() + 1);
  check(`day(${date})`, ({ days }) => near(days).getUTCDate());
});
