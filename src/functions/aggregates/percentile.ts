import { AggregateExpr, OrderedSetExpr } from "../../expr/aggregate-expr.js";
import { toColumn, toOperand } from "../../expr/arguments.js";
import { type Bound, constantValue, literal } from "../../expr/bound.js";
import { aggregateNode } from "../../expr/nodes.js";
import type { Arg, Call, ColumnInput, Invalid, NamesOf, Returns, Rule } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import {
  BIGINT,
  type DataType,
  DOUBLE,
  isIntegral,
  isInterval,
  isNumeric,
  nullable,
  withOrigin,
} from "../../types/data-type.js";
import type { Family, Integral, Interval, Numeric, Orderable, OrNull } from "../../types/schema.js";
import { ANY_VALUE, castingTo, NUMBER_OR_INTERVAL, ORDERABLE } from "../accepts.js";
import { type AggregateOf, argumentNodes, buildAggregate, type MixedTerms, toMixed } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { CallSite, Parameter } from "../definition.js";
import { checkFractions, FRACTION, FRACTIONS, isFraction, type OneOrMany, oneOrMany } from "./fractions.js";
import type { Picks } from "./rules.js";

function checkFraction({ name, args }: CallSite): readonly Bound[] {
  checkFractions(name, args[0]);
  return args;
}

function interpolated({ type }: Bound): DataType {
  return nullable(isInterval(type) ? withOrigin(type, undefined) : DOUBLE);
}

type Interpolated<T> = string extends T ? string : Family<T> extends Interval ? OrNull<T> : "double?";

interface InterpolationRule<
  Name extends string,
  Accepts extends readonly string[],
  Fractions = number,
> extends Rule<Name, Accepts> {
  result: OneOrMany<Interpolated<Arg<this, 0>>, Fractions>;
}

type NeedsOrder<Name extends string> = Invalid<`${Name} needs an order: add .withinGroup(column)`>;

registerAggregate({
  name: "percentile_cont",
  parameters: [FRACTION],
  withinGroup: { required: true, accepts: NUMBER_OR_INTERVAL },
  distinct: "refused",
  prepare: checkFraction,
  returns: ({ orderBy }) => interpolated(orderBy[0].value),
});

/**
 * The exact percentile of the first key of `withinGroup`, interpolated between the two nearest values.
 *
 * @example
 * ```ts
 * const pays = DataFrame.fromColumns({ pay: [10, 20, 30, 40] });
 * pays.agg(percentileCont(0.25).withinGroup(desc("pay"))).show(); // 32.5
 * ```
 */
export function percentileCont<P extends number>(
  fraction: P,
): OrderedSetExpr<
  InterpolationRule<"percentileCont", [Numeric | Interval, ...Orderable[]]>,
  NeedsOrder<"percentileCont">,
  `percentile_cont(${P})`
> {
  checkFunctionArguments("percentileCont", 1, arguments);
  return new OrderedSetExpr(
    aggregateNode("percentile_cont", argumentNodes("percentile_cont", [], [fraction])),
  );
}

registerAggregate({
  name: "percentile_disc",
  parameters: [FRACTION],
  withinGroup: { required: true, accepts: ORDERABLE },
  distinct: "refused",
  prepare: checkFraction,
  returns: ({ orderBy }) => nullable(orderBy[0].value.type),
});

/**
 * The first value, in the order of `withinGroup`, that has at least that fraction of the values at or before it.
 *
 * @example
 * ```ts
 * const pays = DataFrame.fromColumns({ pay: [10, 20, 30] });
 * pays.agg(percentileDisc(0.7).withinGroup("pay")).show(); // 30
 * ```
 */
export function percentileDisc<P extends number>(
  fraction: P,
): OrderedSetExpr<
  Picks<"percentileDisc", Orderable[]>,
  NeedsOrder<"percentileDisc">,
  `percentile_disc(${P})`
> {
  checkFunctionArguments("percentileDisc", 1, arguments);
  return new OrderedSetExpr(
    aggregateNode("percentile_disc", argumentNodes("percentile_disc", [], [fraction])),
  );
}

registerAggregate({
  name: "median",
  parameters: [{ name: "value", accepts: NUMBER_OR_INTERVAL }],
  returns: ({ args }) => interpolated(args[0]),
});

/**
 * The middle value, or the mean of the two middle ones.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [3, 8] }).agg(median("a")).show(); // 5.5
 * ```
 */
export function median<A extends ColumnInput>(
  column: A,
): AggregateOf<"median", InterpolationRule<"median", [Numeric | Interval]>, [A]> {
  checkFunctionArguments("median", 1, arguments);
  return buildAggregate("median", [column]);
}

const FREQUENCY: Parameter = {
  name: "frequency",
  accepts: castingTo("an integer", BIGINT, isIntegral),
  optional: true,
};

registerAggregate({
  name: "percentile",
  parameters: [{ name: "value", accepts: NUMBER_OR_INTERVAL }, FRACTIONS, FREQUENCY],
  prepare: ({ name, args }) => {
    checkFractions(name, args[1]);
    return args;
  },
  returns: ({ args }) => oneOrMany(interpolated(args[0]), args[1]),
});

registerAggregate({
  name: "try_percentile",
  parameters: [{ name: "value", accepts: ANY_VALUE }, FRACTIONS, FREQUENCY],
  prepare: ({ args: [value, ...rest] }) => [
    isNumeric(value.type) && isFraction(constantValue(rest[0])) ? value : literal(null, DOUBLE),
    ...rest,
  ],
  returns: ({ args }) => oneOrMany(DOUBLE, args[1]),
});

function buildPercentile<T, N extends string>(
  name: string,
  column: unknown,
  fraction: unknown,
  frequency: unknown,
): AggregateExpr<T, N> {
  const weights =
    frequency === undefined
      ? []
      : [toMixed(Number.isInteger(frequency) ? BigInt(frequency as number) : frequency)];
  return new AggregateExpr(aggregateNode(name, [toColumn(column, name), toOperand(fraction), ...weights]));
}

/**
 * The exact, interpolated percentile at one fraction or at each of several. A row counts `frequency` times.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [1, 2, 3, 4, 5] }).agg({ q: percentile("x", [0.25, 0.75]) }).show(); // [2, 4]
 * ```
 */
export function percentile<
  A extends ColumnInput,
  P extends number | readonly number[],
  F extends [frequency?: number | ColumnInput],
>(
  column: A,
  fraction: P,
  ...frequency: F
): AggregateExpr<
  Call<InterpolationRule<"percentile", [Numeric | Interval, Integral], P>, MixedTerms<[A, ...F]>>,
  `percentile(${NamesOf<[A, P, ...F]>})`
> {
  checkArgumentCount("percentile", 3, arguments);
  return buildPercentile("percentile", column, fraction, frequency[0]);
}

/**
 * As `percentile`, but NULL for a fraction outside 0 to 1, or for a column that is not numeric.
 *
 * @example
 * ```ts
 * tryPercentile("items", 1.5);
 * ```
 */
export function tryPercentile<
  A extends ColumnInput,
  P extends number | readonly number[],
  F extends [frequency?: number | ColumnInput],
>(
  column: A,
  fraction: P,
  ...frequency: F
): AggregateExpr<
  Call<Returns<"tryPercentile", [string, Integral], OneOrMany<"double", P>>, MixedTerms<[A, ...F]>>,
  `try_percentile(${NamesOf<[A, P, ...F]>})`
> {
  checkArgumentCount("tryPercentile", 3, arguments);
  return buildPercentile("try_percentile", column, fraction, frequency[0]);
}
