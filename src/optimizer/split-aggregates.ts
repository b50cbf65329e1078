// Some aggregates can be taken in two steps: first over parts of each group, then over the parts' results.
//
//     avg(x)                        is   sum(s) / sum(n)              over   s = sum(x), n = count(x)
//     sum(CASE WHEN c THEN x END)   is   sum(CASE WHEN c THEN s END)  over   s = sum(x), if `c` is the same within a part
//
// The first step never fails, since it may take in rows that the second never sees.
import { type Bound, type BoundAggregate, castTo, fingerprint, literal, newField } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import type { Output } from "../plan/nodes.js";
import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  nullable,
} from "../types/data-type.js";

/** A sum with this many more digits than its values cannot overflow before ten billion rows. */
const SPARE_DIGITS = 10;

/** The digits of the largest `bigint`. */
const BIGINT_DIGITS = 19;

/** Some aggregates in two steps. */
export interface SplitAggregates {
  readonly first: readonly Output<BoundAggregate>[];
  /** These read the fields of the first step, and those of the conditions that were left to this one. */
  readonly second: readonly Output<BoundAggregate>[];
  /** The given aggregates' fields, from those of the second step. */
  readonly results: readonly Output[];
}

/** Splits aggregates, if all of them can be. With `defersConditions`, a CASE or a FILTER waits for the second step. */
export function splitAggregates(
  aggregates: readonly Output<BoundAggregate>[],
  defersConditions: boolean,
): SplitAggregates | undefined {
  if (!aggregates.every(({ value }) => canSplit(value))) return undefined;
  const [first, second] = [0, 1].map(() => new Map<string, Output<BoundAggregate>>());
  const fieldIn = (step: typeof first, call: BoundAggregate): Bound => {
    // A partial result may pass an outer join, and so be NULL whatever its aggregate.
    if (!step.has(fingerprint(call)))
      step.set(fingerprint(call), { field: newField(spell(call), nullable(call.type)), value: call });
    return step.get(fingerprint(call))!.field;
  };

  /** An aggregate of `call`'s argument in both steps. */
  const twice = (call: BoundAggregate, name: string, type: DataType, as?: DataType): Bound => {
    const [arg] = call.args;
    const given = (value: Bound): Bound => (as ? castTo(value, as) : value);
    const partType =
      name === "count" ? BIGINT : nullable(name === "sum" ? partialSumType(as ?? arg.type) : arg.type);
    const [early, late] = defersConditions ? [undefined, call.filter] : [call.filter, undefined];
    const part = (value: Bound): Bound =>
      value.kind === "literal" && value.value === null
        ? literal(null, partType)
        : fieldIn(first, { ...call, name, args: [given(value)], filter: early, type: partType });
    const parts = defersConditions ? mapBranches(arg, part, partType) : part(arg);
    return fieldIn(second, {
      ...call,
      name: name === "count" ? "sum" : name,
      args: [parts],
      filter: late,
      type: nullable(type),
    });
  };

  const results = aggregates.map(({ field, value: call }): Output => {
    const { name, type } = call;
    if (name === "count")
      return {
        field,
        value: {
          kind: "call",
          name: "coalesce",
          args: [twice(call, name, BIGINT), literal(0n, BIGINT)],
          type,
        },
      };
    if (name !== "avg") return { field, value: twice(call, name, type) };
    // Spark sums bigints as doubles for a mean.
    const as = call.args[0].type.kind === "bigint" ? DOUBLE : undefined;
    const total = twice(call, "sum", partialSumType(as ?? call.args[0].type), as);
    const count = twice(call, "count", BIGINT);
    const args =
      type.kind === "decimal"
        ? [total, castTo(count, decimalType(20, 0))]
        : [total, count].map((value) => castTo(value, DOUBLE));
    return { field, value: { kind: "call", name: "try_divide", args, type } };
  });
  return { first: [...first.values()], second: [...second.values()], results };
}

function canSplit({ name, args, distinct, user }: BoundAggregate): boolean {
  if (distinct || user || args.length !== 1) return false;
  const { type } = args[0];
  if (name !== "sum" && name !== "avg") return name === "count" || name === "min" || name === "max";
  return (
    isIntegral(type) ||
    isFloating(type) ||
    (type.kind === "decimal" && type.precision + SPARE_DIGITS <= MAX_PRECISION)
  );
}

function partialSumType(type: DataType): DataType {
  if (type.kind === "decimal") return decimalType(type.precision + SPARE_DIGITS, type.scale);
  if (type.kind === "bigint") return decimalType(BIGINT_DIGITS + SPARE_DIGITS, 0);
  return isIntegral(type) ? BIGINT : DOUBLE;
}

/** Changes each value that a CASE may give, or the value itself if it is no CASE. */
function mapBranches(value: Bound, change: (branch: Bound) => Bound, type: DataType): Bound {
  if (value.kind !== "call" || value.name !== "when") return change(value);
  const isBranch = (i: number): boolean => i % 2 === 1 || i === value.args.length - 1;
  return {
    ...value,
    args: value.args.map((arg, i) => (isBranch(i) ? change(arg) : arg)),
    type: nullable(type),
  };
}
