// Linear regression. Each function takes `y` first, and reads only the rows where neither `y` nor `x` is NULL.
import type { Arg, ColumnInput, Returns, Rule } from "../../expr/terms.js";
import { checkArgumentCount } from "../../types/argument-count.js";
import { BIGINT, DOUBLE, nullable } from "../../types/data-type.js";
import type { Family, Numeric } from "../../types/schema.js";
import { AS_DOUBLE, NUMBER } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { Accepts, Parameter } from "../definition.js";
import type { MeanType, Measures } from "./rules.js";
import { meanType } from "./sum-types.js";

const pair = (accepts: Accepts): Parameter[] => ["y", "x"].map((name) => ({ name, accepts }));

for (const name of ["regr_slope", "regr_intercept", "regr_r2", "regr_sxx", "regr_syy", "regr_sxy"]) {
  registerAggregate({ name, parameters: pair(AS_DOUBLE), returns: () => nullable(DOUBLE) });
}
registerAggregate({ name: "regr_count", parameters: pair(NUMBER), returns: () => BIGINT });
registerAggregate({
  name: "regr_avgy",
  parameters: pair(NUMBER),
  returns: ({ args }) => meanType(args[0].type),
});
registerAggregate({
  name: "regr_avgx",
  parameters: pair(NUMBER),
  returns: ({ args }) => meanType(args[1].type),
});

interface PairMeanRule<Name extends string, I extends number> extends Rule<Name, Numeric[]> {
  result: MeanType<Family<Arg<this, I>>>;
}

/**
 * The slope of the least-squares line of `y` on `x`. NULL if `x` is constant.
 *
 * @example
 * ```ts
 * regrSlope("weight", "height");
 * ```
 */
export function regrSlope<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_slope", Measures<"regrSlope">, [A, B]> {
  checkArgumentCount("regrSlope", 2, arguments);
  return buildAggregate("regr_slope", [y, x]);
}

/**
 * Where that line meets the y axis. NULL if `x` is constant.
 *
 * @example
 * ```ts
 * regrIntercept("weight", "height");
 * ```
 */
export function regrIntercept<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_intercept", Measures<"regrIntercept">, [A, B]> {
  checkArgumentCount("regrIntercept", 2, arguments);
  return buildAggregate("regr_intercept", [y, x]);
}

/**
 * The share of `y`'s variance that the line explains. NULL if `x` is constant.
 *
 * @example
 * ```ts
 * regrR2("weight", "height");
 * ```
 */
export function regrR2<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_r2", Measures<"regrR2">, [A, B]> {
  checkArgumentCount("regrR2", 2, arguments);
  return buildAggregate("regr_r2", [y, x]);
}

/**
 * The sum of the squares of `x` about its mean.
 *
 * @example
 * ```ts
 * regrSxx("weight", "height");
 * ```
 */
export function regrSxx<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_sxx", Measures<"regrSxx">, [A, B]> {
  checkArgumentCount("regrSxx", 2, arguments);
  return buildAggregate("regr_sxx", [y, x]);
}

/**
 * The sum of the squares of `y` about its mean.
 *
 * @example
 * ```ts
 * regrSyy("weight", "height");
 * ```
 */
export function regrSyy<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_syy", Measures<"regrSyy">, [A, B]> {
  checkArgumentCount("regrSyy", 2, arguments);
  return buildAggregate("regr_syy", [y, x]);
}

/**
 * The sum of the products of `x` and `y` about their means.
 *
 * @example
 * ```ts
 * regrSxy("weight", "height");
 * ```
 */
export function regrSxy<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_sxy", Measures<"regrSxy">, [A, B]> {
  checkArgumentCount("regrSxy", 2, arguments);
  return buildAggregate("regr_sxy", [y, x]);
}

/**
 * The number of rows where neither is NULL.
 *
 * @example
 * ```ts
 * regrCount("weight", "height");
 * ```
 */
export function regrCount<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_count", Returns<"regrCount", Numeric[], "bigint">, [A, B]> {
  checkArgumentCount("regrCount", 2, arguments);
  return buildAggregate("regr_count", [y, x]);
}

/**
 * The mean of `x`, over the rows where neither is NULL.
 *
 * @example
 * ```ts
 * regrAvgx("weight", "height");
 * ```
 */
export function regrAvgx<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_avgx", PairMeanRule<"regrAvgx", 1>, [A, B]> {
  checkArgumentCount("regrAvgx", 2, arguments);
  return buildAggregate("regr_avgx", [y, x]);
}

/**
 * The mean of `y`, over the rows where neither is NULL.
 *
 * @example
 * ```ts
 * regrAvgy("weight", "height");
 * ```
 */
export function regrAvgy<A extends ColumnInput, B extends ColumnInput>(
  y: A,
  x: B,
): AggregateOf<"regr_avgy", PairMeanRule<"regrAvgy", 0>, [A, B]> {
  checkArgumentCount("regrAvgy", 2, arguments);
  return buildAggregate("regr_avgy", [y, x]);
}
