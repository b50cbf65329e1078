import type { WindowFunction } from "../../expr/window-function.js";
import { checkFunctionArguments } from "../../types/argument-count.js";
import { DOUBLE, INT } from "../../types/data-type.js";
import { buildWindowFunction } from "../builders.js";
import { registerWindow } from "../catalog.js";
import { checkPositive, COUNT } from "./parameters.js";

for (const name of ["row_number", "rank", "dense_rank"])
  registerWindow({ name, parameters: [], returns: () => INT });
for (const name of ["percent_rank", "cume_dist"])
  registerWindow({ name, parameters: [], returns: () => DOUBLE });

/**
 * Numbers the rows of each partition from 1. Ties keep their input order.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(rowNumber().over({ orderBy: "x" })).show(); // 1, 2, 3, 4
 * ```
 */
export function rowNumber(): WindowFunction<"int", "row_number()"> {
  checkFunctionArguments("rowNumber", 0, arguments);
  return buildWindowFunction("row_number", []);
}

/**
 * One more than the number of rows that sort strictly before this one.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(rank().over({ orderBy: "x" })).show(); // 1, 2, 2, 4
 * ```
 */
export function rank(): WindowFunction<"int", "rank()"> {
  checkFunctionArguments("rank", 0, arguments);
  return buildWindowFunction("rank", []);
}

/**
 * A rank with no gaps after ties.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(denseRank().over({ orderBy: "x" })).show(); // 1, 2, 2, 3
 * ```
 */
export function denseRank(): WindowFunction<"int", "dense_rank()"> {
  checkFunctionArguments("denseRank", 0, arguments);
  return buildWindowFunction("dense_rank", []);
}

/**
 * The rank less one, over the partition's size less one. 0 for a partition of one row.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(percentRank().over({ orderBy: "x" })).show(); // 0, 1/3, 1/3, 1
 * ```
 */
export function percentRank(): WindowFunction<"double", "percent_rank()"> {
  checkFunctionArguments("percentRank", 0, arguments);
  return buildWindowFunction("percent_rank", []);
}

/**
 * The share of the partition that sorts before this row or ties with it.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(cumeDist().over({ orderBy: "x" })).show(); // 0.25, 0.75, 0.75, 1
 * ```
 */
export function cumeDist(): WindowFunction<"double", "cume_dist()"> {
  checkFunctionArguments("cumeDist", 0, arguments);
  return buildWindowFunction("cume_dist", []);
}

registerWindow({
  name: "ntile",
  parameters: [{ name: "buckets", accepts: COUNT, constant: true }],
  prepare: ({ name, args }) => {
    checkPositive(name, "number of buckets", args[0]);
    return args;
  },
  returns: () => INT,
});

/**
 * Deals the rows into that many buckets, numbered from 1. The first buckets take what is left over.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(ntile(3).over({ orderBy: "x" })).show(); // 1, 1, 2, 3
 * ```
 */
export function ntile<K extends number>(buckets: K): WindowFunction<"int", `ntile(${K})`> {
  checkFunctionArguments("ntile", 1, arguments);
  return buildWindowFunction("ntile", [], [buckets]);
}
