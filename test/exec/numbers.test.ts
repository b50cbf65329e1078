import { expect, test } from "vitest";
import { NODE } from "../../src/expr/arguments.js";
import { Expr } from "../../src/expr/expr.js";
import { callNode } from "../../src/expr/nodes.js";
import { col, DataFrame, lit } from "../../src/index.js";
import { expectFailure } from "../failure.js";
import { SPARK_ANSWERS } from "./numbers-in-spark.js";

/** The frame of one call, as SPARK_ANSWERS writes it. Its arguments are columns, so that nothing is folded. */
function evaluate(written, ansi) {
  const [head, ...operands] = written.split(" ");
  const texts = { unused: [0] };
  const args = operands.map((operand, i) => {
    if (operand.startsWith("#")) return lit(Number(operand.slice(1)));
    const [type, text] = operand.split(":");
    texts[`c${i}`] = [text];
    return text === "NULL" ? lit(null).cast(type) : col(`c${i}`).cast(type);
  });
  const [name, target] = head.split(":");
  const result = target
    ? args[0][name === "cast" ? "cast" : "tryCast"](target)
    : new Expr(
        callNode(
          name,
          args.map((arg) => arg[NODE]),
        ),
      );
  return DataFrame.fromColumns(texts).withOptions({ ansi }).select({ result });
}

test.each(SPARK_ANSWERS)("%s, with ansi: %s, gives %j", (written, ansi, answer) => {
  if (typeof answer === "string") return expectFailure(() => evaluate(written, ansi).toArray(), answer);
  const frame = evaluate(written, ansi);
  const [{ text }] = frame.select({ text: col("result").cast("string") }).toArray();
  expect([frame.dtypes[0][1].replace("?", ""), text]).toEqual(answer);
});

test("a logarithm to a base is within the last digit of Spark's", () => {
  expect(evaluate("log int:3 int:81", true).toArray()[0].result).toBeCloseTo(4.000000000000001, 14);
});

test("div of decimals beyond a bigint is an error under ANSI, where Spark wraps", () => {
  expectFailure(() => evaluate("div decimal(38,0):1e30 int:1", true).toArray(), "ARITHMETIC_OVERFLOW");
});

const MONTHS = "interval year to month";
const SECONDS = "interval day to second";
const record = DataFrame.fromRows([{ record: { a: "x" }, texts: ["1", "x"] }]);

function textOf(expression, ansi) {
  return record
    .withOptions({ ansi })
    .select({ text: expression.cast("string") })
    .toArray()[0].text;
}

test.each([
  [lit(14n).cast(MONTHS), true, "INTERVAL '1-2' YEAR TO MONTH"],
  [lit(14n).cast(MONTHS).cast("int"), true, "14"],
  [lit(1.5).cast("decimal(2,1)").cast(SECONDS), true, "INTERVAL '0 00:00:01.5' DAY TO SECOND"],
  [lit(1.5).cast("decimal(2,1)").cast(SECONDS).cast("decimal(5,1)"), true, "1.5"],
  [lit([1.5, null]).cast("array<int>"), true, "[1, null]"],
  [col("texts").tryCast("array<int>"), true, "[1, null]"],
  [lit([300n]).tryCast("array<tinyint>"), true, "[null]"],
  [col("record").tryCast("struct<b:int>"), true, "{null}"],
  [lit(["x", "1"]).cast("array<int>"), false, "[null, 1]"],
  [lit([300n]).cast("array<tinyint>"), false, "[44]"],
])("interval and nested casts give Spark's text: case %#", (expression, ansi, text) => {
  expect(textOf(expression, ansi)).toBe(text);
});

test("interval and nested casts fail as Spark's do", () => {
  expectFailure(() => textOf(lit(["x"]).cast("array<int>"), true), "CAST_INVALID_INPUT");
  expectFailure(() => textOf(lit(3000000000n).cast(MONTHS), false), "CAST_OVERFLOW");
});
