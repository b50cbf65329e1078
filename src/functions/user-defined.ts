import { AggregateExpr } from "../expr/aggregate-expr.js";
import { Expr } from "../expr/expr.js";
import { aggregateNode, callNode } from "../expr/nodes.js";
import type { ColumnInput, Invalid, Rule, Settled } from "../expr/terms.js";
import { type AggregateSteps, UserFunction } from "../expr/user-function.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { checkOptions, FLAG, type OptionRule } from "../types/options.js";
import type { NotNull, TypeName, ValueOf } from "../types/schema.js";
import { parseType } from "../types/type-string.js";
import type { BigintAs, ValueOptions } from "../types/value-options.js";
import { type AggregateOf, argumentNodes, type ScalarOf } from "./builders.js";

/** The columns that a function of `Values` is called on: one for each parameter. */
type ColumnsFor<Values extends unknown[]> = { [I in keyof Values]: ColumnInput };

/** What a function may return for a declared type. */
type ResultOf<T> =
  | ValueOf<T, number | bigint>
  | (T extends `${string}?` ? undefined : never)
  | (T extends `decimal${string}` ? string | number : never);

type Misfit<Name extends string, T, Wanted, Big> = T extends string
  ? string extends T
    ? never
    : [ValueOf<T, Big>] extends [Wanted]
      ? never
      : Invalid<`${Name} is given a ${T}, which its parameter's type does not allow`>
  : never;

type Misfits<Name extends string, Types, Values extends unknown[], Big> = Types extends unknown[]
  ? {
      [I in keyof Types]: Misfit<
        Name,
        Name extends "udaf" ? NotNull<Settled<Types[I]>> : Settled<Types[I]>,
        I extends keyof Values ? Values[I] : Values[number],
        Big
      >;
    }[number]
  : never;

/** Each column's values must fit the parameter that receives them. An aggregate never receives NULL. */
interface UserRule<Name extends string, Values extends unknown[], T, Big> extends Rule<Name> {
  result: [Misfits<Name, this["operands"], Values, Big>] extends [never]
    ? T
    : Misfits<Name, this["operands"], Values, Big>;
}

function userFunction<Code>(
  owner: string,
  code: Code,
  type: unknown,
  options: ValueOptions | undefined,
): UserFunction<Code> {
  return new UserFunction(
    code,
    parseType(type),
    checkOptions(owner, options, { bigint: FLAG }).bigint ?? false,
  );
}

/**
 * Makes a function of columns from a function of values. It receives NULL as `null`, and its result must be
 * of `type`. It should give the same result for the same values: it is not promised one call for each row.
 *
 * @example
 * ```ts
 * const initial = udf((name: string) => name.slice(0, 1), "string");
 * DataFrame.fromColumns({ name: ["Ada", "Al", "Bo"] }).groupBy({ initial: initial("name") }).agg(count()).show();
 * ```
 */
export function udf<Values extends unknown[], const T extends TypeName, Big extends boolean = false>(
  compute: (...values: Values) => ResultOf<T>,
  type: T,
  options?: ValueOptions<Big>,
): <A extends ColumnsFor<Values>>(
  ...columns: A
) => ScalarOf<"udf", UserRule<"udf", Values, T, BigintAs<Big>>, A> {
  checkArgumentCount("udf", 3, arguments);
  if (typeof compute !== "function")
    throw invalidArgument(`udf takes a function, not ${describeValue(compute)}.`);
  const user = userFunction("udf", compute, type, options);
  return (...columns) => new Expr({ ...callNode("udf", argumentNodes("udf", columns)), user });
}

const STEP: OptionRule = ["a function", (value) => typeof value === "function"];
const STEPS = { init: STEP, update: STEP, merge: STEP, finish: STEP };

/**
 * Makes an aggregate from four steps. Like the built-in ones it skips the rows where an argument is NULL, and takes
 * `.filter`, `.distinct` and the rest. The result of `finish` must be of `type`, which is `"double?"` unless given.
 *
 * @example
 * ```ts
 * const product = defineAggregate({
 *   init: () => 1,
 *   update: (state, value: number) => state * value,
 *   merge: (earlier, later) => earlier * later,
 *   finish: (state) => state,
 * });
 * DataFrame.fromColumns({ x: [2, 3, 4] }).agg({ product: product("x") }).show(); // 24
 * ```
 */
export function defineAggregate<
  State,
  Values extends unknown[],
  const T extends TypeName = "double?",
  Big extends boolean = false,
>(
  steps: AggregateSteps<State, Values, ResultOf<T>>,
  type: T = "double?" as T,
  options?: ValueOptions<Big>,
): <A extends ColumnsFor<Values>>(
  ...columns: A
) => AggregateOf<"udaf", UserRule<"udaf", Values, T, BigintAs<Big>>, A> {
  checkArgumentCount("defineAggregate", 3, arguments);
  const given = checkOptions("defineAggregate", steps, STEPS);
  const missing = Object.keys(STEPS).filter((step) => !(step in given));
  if (missing.length > 0)
    throw invalidArgument(
      `defineAggregate needs init, update, merge and finish, but has no ${missing.join(" or ")}.`,
    );
  const user = userFunction("defineAggregate", given, type, options);
  return (...columns) =>
    new AggregateExpr({ ...aggregateNode("udaf", argumentNodes("udaf", columns)), user });
}
