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
