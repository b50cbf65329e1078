import { beforeAll, describe, expect, test } from "vitest";
import { SheafError } from "../../src/index.js";
import { compile, COMPILERS, evaluator } from "./compiler.js";
import { PAYS } from "./pays.js";

const MISSPELT = [
  `pays.select("name", "salry")`,
  `pays.select(col("salry").add(1).as("more"))`,
  `pays.select({ pay: "salry" })`,
  `pays.select({ who: "name", pay: col("salry") })`,
  `pays.select(...[col("name"), col("salry")])`,
  `pays.select(coalesce("salry", 0))`,
  `pays.select(when("active", col("salry")).otherwise(0))`,
  `pays.withColumn("pay", "salry")`,
  `pays.withColumn("pay", col("salary").mul(col("salry")))`,
  `pays.withColumns({ pay: col("salry") })`,
  `pays.withColumns({ pay: "salry" })`,
  `pays.drop("salry")`,
  `pays.rename({ salry: "pay" })`,
  `pays.filter("salry")`,
  `pays.filter(col("salry").gt(1))`,
  `pays.orderBy("salry")`,
  `pays.orderBy("name", desc("salry").nullsFirst())`,
  `pays.groupBy("salry")`,
  `pays.rollup("name", "salry")`,
  `pays.groupingSets([["name"], ["salry"]])`,
  `pays.groupBy(window("salry", "1 day"))`,
  `pays.groupBy("name").pivot("salry", [1])`,
  `pays.select(rank().over({ orderBy: desc("salry") }))`,
  `pays.select(count().over({ partitionBy: ["name", "salry"] }))`,
  `pays.join(pays.select("salary"), { on: "salry", suffix: "2" })`,
  `pays.groupBy({ rich: col("salry").gt(1) })`,
  `pays.agg(sum("salry"))`,
  `pays.agg({ paid: sum("salry") })`,
  `pays.agg(count("name", "salry"))`,
  `pays.agg(count().filter(col("salry").gt(1)))`,
  `pays.agg(percentileCont(0.5).withinGroup(desc("salry")))`,
  `pays.groupBy("name").agg(count(), sum("salry").as("paid"))`,
  `pays.groupBy("name").agg({ people: count(), paid: sum("salry") })`,
];

const [MISMATCH, NO_ORDER, NESTED] = [
  "DATATYPE_MISMATCH",
  "INVALID_WITHIN_GROUP_EXPRESSION",
  "NESTED_AGGREGATE_FUNCTION",
];

/** A snippet, the compiler's message, and the code at run time. */
const MISTAKES = [
  ...MISSPELT.map((snippet) => [snippet, "no column named 'salry'", "UNRESOLVED_COLUMN"]),
  [`pays.drop("salary").select("salary")`, "no column named 'salary'", "UNRESOLVED_COLUMN"],
  [`pays.agg(sum("active"))`, "sum cannot take a boolean", MISMATCH],
  [`pays.agg({ total: sum("hired") })`, "sum cannot take a date", MISMATCH],
  [
    `pays.agg(sum("name")).toArray()`,
    "sum cannot take a string: convert it first with .cast(...)",
    "CAST_INVALID_INPUT",
  ],
  [`pays.agg(countIf("salary"))`, "countIf cannot take an int", MISMATCH],
  [`pays.filter("salary")`, "filter cannot take an int", MISMATCH],
  [`pays.filter(col("salary").add(1))`, "filter cannot take an int", MISMATCH],
  [`open.filter("salary")`, "filter cannot take an int", MISMATCH],
  [`pays.agg(count().filter("name"))`, "filter cannot take a string", MISMATCH],
  [`pays.agg(sum("salary").filter(col("salary")))`, "filter cannot take an int", MISMATCH],
  [`pays.filter(col("active").eq(col("hired")))`, "a boolean does not mix with a date", MISMATCH],
  [
    `pays.select(when("active", col("hired")).otherwise(true))`,
    "a date does not mix with a boolean",
    MISMATCH,
  ],
  [`pays.agg(percentileCont(0.5))`, "percentileCont needs an order: add .withinGroup", NO_ORDER],
  [`pays.agg(percentileCont(0.5).filter("active").as("p"))`, "percentileCont needs an order", NO_ORDER],
  [`pays.agg({ p: percentileDisc(0.5) })`, "percentileDisc needs an order", NO_ORDER],
  [`pays.agg(percentileCont(0.5).withinGroup("hired"))`, "percentileCont cannot take a date", MISMATCH],
  [`pays.agg(sum(max("salary")))`, "an aggregate cannot be used inside another aggregate", NESTED],
  [
    `pays.agg(count().filter(max("salary").gt(1)))`,
    "an aggregate cannot be used inside another aggregate",
    NESTED,
  ],
  [`pays.groupBy(max("salary"))`, "an aggregate cannot be used inside groupBy()", "GROUP_BY_AGGREGATE"],
  [
    `pays.filter(max("salary").gt(1))`,
    "an aggregate cannot be used inside filter()",
    "INVALID_WHERE_CONDITION",
  ],
  [`pays.groupBy("department").agg(col("salary"))`, "column 'salary' is not grouped", "MISSING_AGGREGATION"],
  [
    `pays.groupBy("name", "active").agg({ gap: max("salary").sub(col("salary")) })`,
    "column 'salary' is not grouped",
    "MISSING_AGGREGATION",
  ],
  [
    `pays.groupBy(col("salary").gt(1)).agg("salary")`,
    "column 'salary' is not grouped",
    "MISSING_AGGREGATION",
  ],
  [`pays.agg("name", count())`, "column 'name' is not grouped", "MISSING_GROUP_BY"],
  [`pays.select("name", count())`, "column 'name' is not grouped", "MISSING_GROUP_BY"],
];

describe.each(COMPILERS)("$name refuses", (compiler) => {
  let cases;
  beforeAll(
    () =>
      void ({ cases } = compile(
        compiler,
        PAYS,
        MISTAKES.map(([snippet]) => snippet),
      )),
    120_000,
  );

  MISTAKES.forEach(([snippet, message], i) =>
    test(snippet, () => expect(cases[i].errors).toEqual([expect.stringContaining(message)])),
  );
});

describe("JavaScript refuses", () => {
  const evaluate = evaluator(PAYS);
  test.each(MISTAKES)("%s", (snippet, _, code) => {
    const suggestion = MISSPELT.includes(snippet) && {
      message: expect.stringMatching(/Did you mean .salary/),
    };
    expect(() => evaluate(snippet)).toThrow(SheafError);
    expect(() => evaluate(snippet)).toThrow(expect.objectContaining({ code, ...suggestion }));
  });
});
