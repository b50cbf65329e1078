import { describe, expect, test } from "vitest";
import { compile, COMPILERS } from "./compiler.js";

describe.each(COMPILERS)("$name", (compiler) => {
  test("checks 30 filtered aggregates on 200 columns cheaply", () => {
    const columns = Array.from({ length: 200 }, (_, i) => `c${i}: "int?"`);
    const results = Array.from(
      { length: 30 },
      (_, i) => `sum("c${i + 1}").filter(col("c${i + 100}").gt(${i})).as("s${i}")`,
    );
    const { cases, instantiations } = compile(compiler, `declare const wide: DataFrame<{ ${columns} }>;`, [
      `wide.groupBy("c0").agg(${results}).toArray()[0].s29`,
    ]);
    expect(cases[0].errors).toEqual([]);
    expect(cases[0].hover()).toBe(compiler.strict ? "number | null" : "number");
    expect(instantiations).toBeLessThan(compiler.strict ? 40_000 : 75_000);
  });
});
