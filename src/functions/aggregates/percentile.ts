import { OrderedSetExpr } from "../../expr/aggregate-expr.js";
import type { Bound } from "../../expr/bound.js";
import { aggregateNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import type { ColumnInput, Invalid, Returns } from "../../expr/terms.js";
import { DOUBLE, nullable } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Numeric, Orderable } from "../../types/schema.js";
import { AS_DOUBLE, NUMBER, ORDERABLE } from "../accepts.js";
import { type AggregateOf, argumentNodes, buildAggregate } from "../builders.js";
import { registerAggregate } from "../catalog.js";
import type { CallSite, Parameter } from "../definition.js";
import type { Picks } from "./rules.js";

const FRACTION: Parameter = { name: "fraction", accepts: AS_DOUBLE, constant: true };

function checkFraction({ name, args }: CallSite): readonly Bound[] {
  const [fraction] = args;
  const value = fraction.kind === "literal" ? fraction.value : null;
  if (typeof value === "number" && value >= 0 && value <= 1) return args;
  throw new SheafError(
    "DATATYPE_MISMATCH",
    `The fraction of ${name} must be from 0 to 1, not ${spell(fraction)}.`,
  );
}

type NeedsOrder<Name extends string> = Invalid<`${Name} needs an order: add .withinGroup(column)`>;

registerAggregate({
  name: "percentile_cont",
  parameters: [FRACTION],
  withinGroup: { required: true, accepts: NUMBER },
  distinct: "refused",
  prepare: checkFraction,
  returns: () => nullable(DOUBLE),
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
  Returns<"percentileCont", [Numeric, ...Orderable[]], "double?">,
  NeedsOrder<"percentileCont">,
  `percentile_cont(${P})`
> {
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
  return new OrderedSetExpr(
    aggregateNode("percentile_disc", argumentNodes("percentile_disc", [], [fraction])),
  );
}

registerAggregate({
  name: "median",
  parameters: [{ name: "value", accepts: NUMBER }],
  returns: () => nullable(DOUBLE),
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
): AggregateOf<"median", Returns<"median", [Numeric], "double?">, [A]> {
  return buildAggregate("median", [column]);
}
