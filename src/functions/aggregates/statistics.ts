import type { ColumnInput } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { type DataType, DOUBLE, nullable } from "../../types/data-type.js";
import { AS_DOUBLE } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { Measures } from "./rules.js";

const returns = (): DataType => nullable(DOUBLE);
const one = [{ name: "value", accepts: AS_DOUBLE }];
const two = ["x", "y"].map((name) => ({ name, accepts: AS_DOUBLE }));

registerAggregate({ name: "var_samp", aliases: ["variance"], parameters: one, returns });
registerAggregate({ name: "stddev_samp", aliases: ["stddev", "std"], parameters: one, returns });
for (const name of ["var_pop", "stddev_pop", "skewness", "kurtosis"])
  registerAggregate({ name, parameters: one, returns });
for (const name of ["corr", "covar_pop", "covar_samp"]) registerAggregate({ name, parameters: two, returns });

/**
 * The sample variance. NULL for fewer than two values.
 *
 * @example
 * ```ts
 * variance("salary");
 * ```
 */
export function variance<A extends ColumnInput>(
  column: A,
): AggregateOf<"variance", Measures<"variance">, [A]> {
  checkFunctionArguments("variance", 1, arguments);
  return buildAggregate("variance", [column]);
}

/**
 * Another name for `variance`.
 *
 * @example
 * ```ts
 * varSamp("salary");
 * ```
 */
export function varSamp<A extends ColumnInput>(column: A): AggregateOf<"var_samp", Measures<"varSamp">, [A]> {
  checkFunctionArguments("varSamp", 1, arguments);
  return buildAggregate("var_samp", [column]);
}

/**
 * The population variance.
 *
 * @example
 * ```ts
 * varPop("salary");
 * ```
 */
export function varPop<A extends ColumnInput>(column: A): AggregateOf<"var_pop", Measures<"varPop">, [A]> {
  checkFunctionArguments("varPop", 1, arguments);
  return buildAggregate("var_pop", [column]);
}

/**
 * The sample standard deviation. NULL for fewer than two values.
 *
 * @example
 * ```ts
 * stddev("salary");
 * ```
 */
export function stddev<A extends ColumnInput>(column: A): AggregateOf<"stddev", Measures<"stddev">, [A]> {
  checkFunctionArguments("stddev", 1, arguments);
  return buildAggregate("stddev", [column]);
}

/**
 * Another name for `stddev`.
 *
 * @example
 * ```ts
 * std("salary");
 * ```
 */
export function std<A extends ColumnInput>(column: A): AggregateOf<"std", Measures<"std">, [A]> {
  checkFunctionArguments("std", 1, arguments);
  return buildAggregate("std", [column]);
}

/**
 * Another name for `stddev`.
 *
 * @example
 * ```ts
 * stddevSamp("salary");
 * ```
 */
export function stddevSamp<A extends ColumnInput>(
  column: A,
): AggregateOf<"stddev_samp", Measures<"stddevSamp">, [A]> {
  checkFunctionArguments("stddevSamp", 1, arguments);
  return buildAggregate("stddev_samp", [column]);
}

/**
 * The population standard deviation.
 *
 * @example
 * ```ts
 * stddevPop("salary");
 * ```
 */
export function stddevPop<A extends ColumnInput>(
  column: A,
): AggregateOf<"stddev_pop", Measures<"stddevPop">, [A]> {
  checkFunctionArguments("stddevPop", 1, arguments);
  return buildAggregate("stddev_pop", [column]);
}

/**
 * The population skewness. NULL if all the values are equal.
 *
 * @example
 * ```ts
 * skewness("salary");
 * ```
 */
export function skewness<A extends ColumnInput>(
  column: A,
): AggregateOf<"skewness", Measures<"skewness">, [A]> {
  checkFunctionArguments("skewness", 1, arguments);
  return buildAggregate("skewness", [column]);
}

/**
 * The population kurtosis, less 3. NULL if all the values are equal.
 *
 * @example
 * ```ts
 * kurtosis("salary");
 * ```
 */
export function kurtosis<A extends ColumnInput>(
  column: A,
): AggregateOf<"kurtosis", Measures<"kurtosis">, [A]> {
  checkFunctionArguments("kurtosis", 1, arguments);
  return buildAggregate("kurtosis", [column]);
}

/**
 * Pearson's correlation, over the rows where neither is NULL. NULL if either is constant.
 *
 * @example
 * ```ts
 * corr("height", "weight");
 * ```
 */
export function corr<A extends ColumnInput, B extends ColumnInput>(
  x: A,
  y: B,
): AggregateOf<"corr", Measures<"corr">, [A, B]> {
  checkArgumentCount("corr", 2, arguments);
  return buildAggregate("corr", [x, y]);
}

/**
 * The population covariance, over the rows where neither is NULL.
 *
 * @example
 * ```ts
 * covarPop("height", "weight");
 * ```
 */
export function covarPop<A extends ColumnInput, B extends ColumnInput>(
  x: A,
  y: B,
): AggregateOf<"covar_pop", Measures<"covarPop">, [A, B]> {
  checkArgumentCount("covarPop", 2, arguments);
  return buildAggregate("covar_pop", [x, y]);
}

/**
 * The sample covariance, over the rows where neither is NULL.
 *
 * @example
 * ```ts
 * covarSamp("height", "weight");
 * ```
 */
export function covarSamp<A extends ColumnInput, B extends ColumnInput>(
  x: A,
  y: B,
): AggregateOf<"covar_samp", Measures<"covarSamp">, [A, B]> {
  checkArgumentCount("covarSamp", 2, arguments);
  return buildAggregate("covar_samp", [x, y]);
}
