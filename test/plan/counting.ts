import { udf } from "../../src/index.js";

/** A function that gives back its number. Its `calls` show how many rows a step of the plan was given. */
export function counting() {
  const counter = { calls: 0, of: udf((value: number) => (counter.calls++, value), "double?") };
  return counter;
}
