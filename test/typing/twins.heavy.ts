// The rules are written twice, for the compiler and for run time. Whatever compiles must agree.
import { beforeAll, describe, expect, test } from "vitest";
import { compile, COMPILERS, evaluator } from "./compiler.js";

const SIMPLE = [
  "boolean",
  "tinyint",
  "smallint",
  "int",
  "bigint",
  "float",
  "double",
  "string",
  "binary",
  "date",
  "timestamp",
  "timestamp_ntz",
  "decimal(9,2)",
  "interval year to month",
  "interval day to second",
];
const COMPOUND = ["array<int>", "struct<a:int>", "map<string,int>"];
const TYPES = [...SIMPLE, ...COMPOUND];

const withNulls = (types) => types.flatMap((type) => [type, `${type}?`]);

/** Expressions, by the types that `X` and `Y` range over. Each column is named after its type. */
const TABLE = [
  {
    x: withNulls(["int", "bigint", "double", "string", "date", "timestamp", "timestamp_ntz"]),
    expressions: [
      `year(X)`,
      `hour(X)`,
      `dateTrunc("day", X)`,
      `trunc(X, "month")`,
      `lastDay(X)`,
      `dateAdd(X, 1)`,
      `dateSub(X, 1)`,
      `addMonths(X, 1)`,
      `datediff(X, X)`,
      `monthsBetween(X, X)`,
      `makeDate(X, 1, 1)`,
      `dateFormat(X, "yyyy")`,
      `toDate(X)`,
      `toTimestamp(X, "yyyy")`,
      `toTimestampNtz(X)`,
      `tryToTimestamp(X)`,
      `unixTimestamp(X)`,
      `unixMillis(X)`,
      `timestampSeconds(X)`,
      `timestampMillis(X)`,
      `col(X).add(interval("1 month"))`,
      `col(X).sub(interval("1 hour"))`,
      `quarter(X)`,
      `month(X)`,
      `dayofmonth(X)`,
      `dayofweek(X)`,
      `weekday(X)`,
      `dayofyear(X)`,
      `weekofyear(X)`,
      `minute(X)`,
      `second(X)`,
    ],
  },
  {
    x: withNulls(TYPES),
    expressions: [
      `col(X)`,
      `col(X).isNull()`,
      `col(X).isNotNull()`,
      `col(X).eq(1)`,
      `col(X).neq(null)`,
      `col(X).lt("2024-01-01")`,
      `col(X).lte(1.5)`,
      `col(X).gt(new Date(0))`,
      `col(X).gte(col(X))`,
      `col(X).between(1, 2)`,
      `col(X).isIn(1, 2)`,
      `col(X).isIn([1, null])`,
      `col(X).like("a%")`,
      `col(X).ilike("a%")`,
      `col(X).rlike("a")`,
      `col(X).contains("a")`,
      `col(X).startsWith("a")`,
      `col(X).endsWith("a")`,
      `col(X).getItem(0)`,
      `col(X).getField("a")`,
      `upper(X)`,
      `lower(X)`,
      `trim(X)`,
      `ltrim(X)`,
      `rtrim(X)`,
      `length(X)`,
      `substring(X, 1, 2)`,
      `concat(X, X)`,
      `concatWs("-", X)`,
      `split(X, ",")`,
      `replace(X, "a")`,
      `lpad(X, 3)`,
      `rpad(X, 3, "x")`,
      `regexpExtract(X, "a", 0)`,
      `regexpReplace(X, "a", "b")`,
      `regexpCount(X, "a")`,
      `array(X, X)`,
      `struct({ a: X })`,
      `size(X)`,
      `elementAt(X, 1)`,
      `arrayContains(X, 1)`,
      `sortArray(X)`,
      `col(X).and(true)`,
      `col(X).or(null)`,
      `col(X).not()`,
      `coalesce(X, 0)`,
      `coalesce(X, null)`,
      `coalesce(X, X)`,
      `coalesce(X, "date?")`,
      `when("boolean", col(X)).otherwise(col("date"))`,
      `when(X, 1).otherwise(2)`,
      `when("boolean?", col(X))`,
      `when("boolean", col(X)).when("boolean?", 1).otherwise(0.5)`,
      `count(X)`,
      `count().filter(X).filter("boolean")`,
      `countIf(X)`,
      `min(X)`,
      `max(X).distinct()`,
      `percentileDisc(0.5).withinGroup(desc(X))`,
      `percentileDisc(1).withinGroup(asc(X).nullsLast(), "int")`,
    ],
  },
  {
    x: withNulls(SIMPLE),
    expressions: [
      `col(X).add(1)`,
      `col(X).add(null)`,
      `col(X).sub(0.5)`,
      `col(X).mul(3000000000)`,
      `col(X).mul(2n)`,
      `col(X).mul(Number("2"))`,
      `col(X).add(lit(1).add(2))`,
      `col(X).add(lit(1).neg())`,
      `col(X).add(coalesce(1, 2))`,
      `col(X).div(2)`,
      `col(X).mod(-2)`,
      `col(X).neg()`,
      `round(X)`,
      `bround(X)`,
      `floor(X)`,
      `ceil(X)`,
      `signum(X)`,
      `sqrt(X)`,
      `cbrt(X)`,
      `exp(X)`,
      `ln(X)`,
      `log(X)`,
      `log2(X)`,
      `log10(X)`,
      `sin(X)`,
      `cos(X)`,
      `tan(X)`,
      `isnan(X)`,
      `round(X, 1)`,
      `floor(X, 1)`,
      `ceil(X, -1)`,
      `log(2, X)`,
      `pow(X, 2)`,
      `nullif(X, 0)`,
      `nvl(X, 0)`,
      `nanvl(X, X)`,
      `nanvl(X, 0)`,
      `greatest(X, 0)`,
      `least(X, X)`,
      `col(X).eqNullSafe(1)`,
      `col(X).tryCast("bigint")`,
      `count(X, "int").distinct()`,
      `sum(X)`,
      `sum(X).distinct().filter("boolean")`,
      `sum(X).filter("boolean").distinct()`,
      `avg(X)`,
      `median(X)`,
      `max(X).sub(min(X))`,
      `percentileCont(0.25).withinGroup(X)`,
    ],
  },
  {
    x: [...TYPES, "int?"],
    expressions: [
      `any(X)`,
      `some(X)`,
      `boolOr(X)`,
      `every(X)`,
      `boolAnd(X)`,
      `bitAnd(X)`,
      `bitOr(X)`,
      `bitXor(X)`,
      `mean(X)`,
      `trySum(X)`,
      `tryAvg(X)`,
      `first(X)`,
      `lastValue(X)`,
      `anyValue(X)`,
      `mode(X)`,
      `collectList(X)`,
      `arrayAgg(X)`,
      `collectSet(X)`,
      `listagg(X)`,
      `listagg(X, new Uint8Array(1)).as("a")`,
      `variance(X)`,
      `varSamp(X)`,
      `varPop(X)`,
      `stddev(X)`,
      `std(X)`,
      `stddevSamp(X)`,
      `stddevPop(X)`,
      `skewness(X)`,
      `kurtosis(X)`,
      `approxCountDistinct(X)`,
      `firstValue(X, true)`,
      `last(X, false)`,
      `maxBy(X, "int")`,
      `minBy("string", X)`,
      `mode().withinGroup(desc(X))`,
      `stringAgg(X, ", ").withinGroup("int")`,
      `corr(X, "int")`,
      `covarPop(X, "int")`,
      `regrSlope(X, "int")`,
      `regrR2(X, "int")`,
      `regrSxx(X, "int")`,
      `regrCount(X, "int")`,
      `regrAvgy(X, "int")`,
      `covarSamp("double?", X)`,
      `regrIntercept("double?", X)`,
      `regrSyy("double?", X)`,
      `regrSxy("double?", X)`,
      `regrAvgx("double?", X)`,
      `percentile(X, 0.5)`,
      `percentile(X, [0.25, 0.5], 2)`,
      `percentile("int", 0.5, X)`,
      `tryPercentile(X, 0.5)`,
      `percentileApprox(X, 0.5)`,
      `approxPercentile(X, [0.25, 0.5], 100)`,
      `histogramNumeric(X, 3)`,
      `countMinSketch(X, 0.1, 0.9, 1)`,
      `udf((value) => String(value), "string")(X)`,
      `defineAggregate({ init: () => 0, update: (n, value) => n + Number(value), merge: (a, b) => a + b, finish: (n) => n })(X)`,
    ],
  },
  {
    x: [...SIMPLE, "int?"],
    expressions: [
      `tryAdd(X, 1)`,
      `tryAdd(X, X)`,
      `trySubtract(X, X)`,
      `tryMultiply(X, 2)`,
      `tryDivide(X, 2)`,
      `tryMod(X, 2)`,
    ],
  },
  { x: [...SIMPLE, "int?"], y: SIMPLE, expressions: [`col(X).cast(Y)`] },
  { x: SIMPLE, y: [...SIMPLE, "int?"], expressions: [`col(X).add(col(Y))`] },
  { x: TYPES, y: [...TYPES, "int?"], expressions: [`coalesce(X, Y)`] },
  {
    x: ["int"],
    expressions: [
      `count()`,
      `count("*")`,
      `lit(1)`,
      `lit(1e21)`,
      `lit(1e-7)`,
      `lit(2n)`,
      `lit("a")`,
      `lit(true)`,
      `lit(null)`,
      `lit(new Date(0)).as("a")`,
      `lit([1, 2]).as("a")`,
      `sum(lit(1))`,
      `sum(lit(null))`,
      `lit(null).neg()`,
    ],
  },
];

const SCHEMA = Object.fromEntries(withNulls(TYPES).map((type) => [type, type]));
const PRELUDE = `const frame = DataFrame.fromRows([], { schema: ${JSON.stringify(SCHEMA)} }).select(${Object.keys(SCHEMA).map((name) => `"${name}"`)});`;

const GROUPS = TABLE.flatMap(({ x, y = [""], expressions }) =>
  expressions.map((expression) => ({
    expression,
    snippets: x.flatMap((first) =>
      y.map(
        (second) =>
          `frame.select(${expression.replace(/\bX\b/g, `"${first}"`).replace(/\bY\b/g, `"${second}"`)})`,
      ),
    ),
  })),
);
const SNIPPETS = GROUPS.flatMap(({ snippets }) => snippets);

/** The compiler may allow a NULL that never comes, and does not work out a decimal's digits. */
function covers(promised, actual) {
  const spellings = [actual, actual.replace(/^decimal\(.*\)/, "decimal")];
  return spellings.some((type) => promised === type || promised === `${type}?`);
}

/** `parts` are the known pieces of a name, with any text between them. */
function spells(parts, name) {
  return new RegExp(`^${parts.map((part) => part.replace(/\W/g, "\\$&")).join(".*")}$`).test(name);
}

const evaluate = evaluator(PRELUDE);

function disagreement(snippet, [promised]) {
  let name, type;
  try {
    [[name, type]] = evaluate(snippet).dtypes;
  } catch (error) {
    return [`${snippet} compiles, but throws: ${error.message}`];
  }
  const agrees = promised && spells(promised.name, name) && promised.types.some((one) => covers(one, type));
  return agrees
    ? []
    : [`${snippet} is ${name}: ${type}, not ${promised?.name.join("…")}: ${promised?.types.join(" | ")}`];
}

/** The snippets that compile, each with its columns. */
function accepted(compiler, snippets) {
  const { cases } = compile(compiler, PRELUDE, snippets);
  return new Map(
    cases.flatMap(({ errors, columns }, i) => (errors.length === 0 ? [[snippets[i], columns()]] : [])),
  );
}

describe("the compiler and run time agree", () => {
  const [current, oldest] = COMPILERS;
  let promises;
  beforeAll(() => void (promises = accepted(current, SNIPPETS)), 300_000);

  test.each(GROUPS)("$expression", ({ snippets }) => {
    const compiling = snippets.filter((snippet) => promises.has(snippet));
    expect(compiling).not.toEqual([]);
    expect(compiling.flatMap((snippet) => disagreement(snippet, promises.get(snippet)))).toEqual([]);
  });

  test(`every seventh case, under ${oldest.name}`, () => {
    // Without `strict` the compiler cannot see a `null`.
    const sample = GROUPS.filter(({ expression }) => !expression.includes("null")).flatMap(
      ({ snippets }, group) => snippets.filter((_, i) => (i + group) % 7 === 0),
    );
    const found = accepted(oldest, sample);
    expect(sample.filter((snippet) => found.has(snippet) !== promises.has(snippet))).toEqual([]);
    expect([...found].flatMap(([snippet, columns]) => disagreement(snippet, columns))).toEqual([]);
  });
});
