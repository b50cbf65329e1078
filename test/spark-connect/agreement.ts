import { afterAll, expect, inject } from "vitest";
import { SheafError } from "../../src/index.js";
import { connect } from "../../src/spark/index.js";
import { recorded } from "../spark/answers.js";

/** A connection that lasts for one file of tests. */
export async function connectForFile() {
  const spark = await connect(inject("url"));
  afterAll(() => spark.close());
  return spark;
}

/** A frame's types and its values by column, or the code of its error. */
export async function outcomeOf(frame) {
  try {
    const result = await frame.collectAsync();
    const rows = result.toTuples({ bigint: true });
    return {
      types: result.dtypes,
      columns: result.columns.map((_, i) => rows.map((row) => recorded(row[i]))),
    };
  } catch (error) {
    if (!(error instanceof SheafError)) throw error;
    return { error: error.code, message: error.message };
  }
}

/** These add doubles in an order that depends on the partitioning. */
const ROUNDED = /^(std|var|skewness|kurtosis|covar|corr|regr_(s|r2|intercept|avg))/;
const isClose = (a, b) => typeof a === "number" && Math.abs(a - b) <= 1e-11 * Math.max(1, Math.abs(b));
const asSet = (items) => items?.map((item) => JSON.stringify(item)).sort();

/** Holds a query on remote frames to the same on local ones. Each column is named for the call that makes it. */
export async function expectAgreement(build, local, remote, label = "") {
  const [ours, theirs] = [await outcomeOf(build(local)), await outcomeOf(build(remote))];
  if (ours.error || theirs.error)
    return expect.soft(theirs.error, `${label} ${theirs.message}`).toBe(ours.error);
  expect.soft(theirs.types).toEqual(ours.types);
  ours.types.forEach(([name], i) => {
    const settle = (value, row) => {
      if (name.startsWith("collect_set")) return asSet(value);
      return ROUNDED.test(name) && isClose(value, ours.columns[i][row]) ? ours.columns[i][row] : value;
    };
    expect.soft(theirs.columns[i].map(settle), `${label} ${name}`).toEqual(ours.columns[i].map(settle));
  });
}

/** The same frames, on the server. */
export async function shipAll(spark, frames) {
  const entries = Object.entries(frames).map(async ([name, frame]) => [name, await spark.from(frame)]);
  return Object.fromEntries(await Promise.all(entries));
}
