import { literal } from "../../expr/bound.js";
import type { Arg, ColumnInput, Returns, Rule } from "../../expr/terms.js";
import {
  arrayType,
  BIGINT,
  BINARY,
  DOUBLE,
  INT,
  isDatetime,
  isIntegral,
  isInterval,
  isNumeric,
  nullable,
  structType,
} from "../../types/data-type.js";
import { fitsBits } from "../../types/scalar.js";
import type { Datetime, Integral, Interval, Numeric, OrNull } from "../../types/schema.js";
import { ANY_VALUE, AS_DOUBLE, AS_INT, castingTo, keeping } from "../accepts.js";
import { type AggregateOf, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import { checkConstant } from "../constants.js";
import { checkFractions, FRACTIONS, oneOrMany, type OneOrMany } from "./fractions.js";
import { MAX_SKETCH_CELLS, registerBits, sketchShape } from "./sketch-sizes.js";

const MEASURABLE = keeping(
  "a number, a date, a timestamp or an interval",
  (type) => isNumeric(type) || isDatetime(type) || isInterval(type),
  DOUBLE,
);
const WHOLE = castingTo("a whole number", BIGINT, (type) => isIntegral(type) || type.kind === "double");
/** A builder's numbers are doubles. They stay so until checked, since a cast would drop a fraction unseen. */
const SEED = keeping("a whole number", (type) => isIntegral(type) || type.kind === "double", BIGINT);

registerAggregate({
  name: "percentile_approx",
  aliases: ["approx_percentile"],
  parameters: [
    { name: "value", accepts: MEASURABLE },
    FRACTIONS,
    { name: "accuracy", accepts: WHOLE, optional: true, constant: true },
  ],
  prepare({ name, args: [value, fractions, accuracy = literal(10_000n, BIGINT)] }) {
    checkFractions(name, fractions);
    checkConstant(
      name,
      "accuracy",
      accuracy,
      "from 1 to 2^31 - 1",
      (given: bigint) => given >= 1n && fitsBits(given, 32),
    );
    return [value, fractions, accuracy];
  },
  returns: ({ args }) => oneOrMany(args[0].type, args[1]),
});

registerAggregate({
  name: "histogram_numeric",
  parameters: [
    { name: "value", accepts: MEASURABLE },
    { name: "bins", accepts: AS_INT, constant: true },
  ],
  prepare: ({ name, args }) => {
    checkConstant(name, "number of bins", args[1], "at least 2", (bins: number) => bins >= 2);
    return args;
  },
  returns: ({ args }) =>
    nullable(
      arrayType(
        structType([
          { name: "x", type: nullable(args[0].type) },
          { name: "y", type: DOUBLE },
        ]),
      ),
    ),
});

registerAggregate({
  name: "approx_count_distinct",
  parameters: [
    { name: "value", accepts: ANY_VALUE },
    { name: "relativeSD", accepts: AS_DOUBLE, optional: true, constant: true },
  ],
  prepare({ name, args: [value, relativeSD = literal(0.05, DOUBLE)] }) {
    const fits = (given: number): boolean =>
      registerBits(given) >= 4 && 2 ** registerBits(given) <= MAX_SKETCH_CELLS;
    checkConstant(name, "relativeSD", relativeSD, "from 0.00028 to 0.39", fits);
    return [value, relativeSD];
  },
  returns: () => BIGINT,
  distinct: "ignored",
});

registerAggregate({
  name: "count_min_sketch",
  parameters: [
    {
      name: "value",
      accepts: keeping(
        "an integer, text or binary",
        (type) => isIntegral(type) || type.kind === "string" || type.kind === "binary",
        INT,
      ),
    },
    { name: "eps", accepts: AS_DOUBLE, constant: true },
    { name: "confidence", accepts: AS_DOUBLE, constant: true },
    { name: "seed", accepts: SEED, constant: true },
  ],
  prepare({ name, args }) {
    const confidence = checkConstant(
      name,
      "confidence",
      args[2],
      "above 0 and below 1",
      (given: number) => given > 0 && given < 1,
    );
    checkConstant(
      name,
      "eps",
      args[1],
      `above 0, and large enough for ${MAX_SKETCH_CELLS} counters`,
      (eps: number) => {
        const { depth, width } = sketchShape(eps, confidence);
        return width >= 1 && depth * width <= MAX_SKETCH_CELLS;
      },
    );
    const seed = checkConstant(name, "seed", args[3], "a whole number", (given: number | bigint) =>
      Number.isInteger(Number(given)),
    );
    return [...args.slice(0, 3), literal(BigInt.asIntN(64, BigInt(seed)), BIGINT)];
  },
  returns: () => BINARY,
});

interface ApproximationRule<Name extends string, Fractions> extends Rule<
  Name,
  [Numeric | Datetime | Interval]
> {
  result: OneOrMany<Arg<this, 0>, Fractions>;
}

interface HistogramRule extends Rule<"histogramNumeric", [Numeric | Datetime | Interval]> {
  result: `array<struct<x:${OrNull<Arg<this, 0>> & string},y:double>>?`;
}

/**
 * A value whose rank is within `1 / accuracy` (10,000 by default) of the fraction, in bounded memory.
 *
 * @example
 * ```ts
 * percentileApprox("latency", [0.5, 0.99]);
 * ```
 */
export function percentileApprox<
  A extends ColumnInput,
  Rest extends [fraction: number | readonly number[], accuracy?: number],
>(
  column: A,
  ...rest: Rest
): AggregateOf<"percentile_approx", ApproximationRule<"percentileApprox", Rest[0]>, [A], Rest> {
  return buildAggregate("percentile_approx", [column], rest);
}

/**
 * Another name for `percentileApprox`.
 *
 * @example
 * ```ts
 * approxPercentile("latency", [0.5, 0.99]);
 * ```
 */
export function approxPercentile<
  A extends ColumnInput,
  Rest extends [fraction: number | readonly number[], accuracy?: number],
>(
  column: A,
  ...rest: Rest
): AggregateOf<"approx_percentile", ApproximationRule<"approxPercentile", Rest[0]>, [A], Rest> {
  return buildAggregate("approx_percentile", [column], rest);
}

/**
 * An approximate histogram with uneven bins: each has its centre `x` and its height `y`.
 *
 * @example
 * ```ts
 * histogramNumeric("age", 10);
 * ```
 */
export function histogramNumeric<A extends ColumnInput, Rest extends [bins: number]>(
  column: A,
  ...rest: Rest
): AggregateOf<"histogram_numeric", HistogramRule, [A], Rest> {
  return buildAggregate("histogram_numeric", [column], rest);
}

/**
 * Spark's HyperLogLog++ estimate of the number of different values. `relativeSD` is 0.05 by default.
 *
 * @example
 * ```ts
 * approxCountDistinct("visitor", 0.01);
 * ```
 */
export function approxCountDistinct<A extends ColumnInput, Rest extends [relativeSD?: number]>(
  column: A,
  ...rest: Rest
): AggregateOf<"approx_count_distinct", Returns<"approxCountDistinct", [string], "bigint">, [A], Rest> {
  return buildAggregate("approx_count_distinct", [column], rest);
}

/**
 * A count-min sketch of how often each value occurs, in Spark's bytes. `CountMinSketch` reads them.
 *
 * @example
 * ```ts
 * countMinSketch("word", 0.001, 0.99, 42);
 * ```
 */
export function countMinSketch<
  A extends ColumnInput,
  Rest extends [eps: number, confidence: number, seed: number | bigint],
>(
  column: A,
  ...rest: Rest
): AggregateOf<
  "count_min_sketch",
  Returns<"countMinSketch", [Integral | "string" | "binary"], "binary">,
  [A],
  Rest
> {
  return buildAggregate("count_min_sketch", [column], rest);
}
