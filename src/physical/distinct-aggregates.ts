// The different values of one large group can be neither divided among threads nor spilled. So they become groups
// themselves, as in Spark:
//
//     count(DISTINCT x), sum(y) BY k    →    count(x'), first(s) FILTER (set = 0) BY k
//                                              sum(y) FILTER (set = 0) AS s BY k, set, x'
//                                                each row twice: (set = 0, x' = NULL) and (set = 1, x' = x)
import { accumulatorClassesOf } from "../compute/aggregates/aggregation.js";
import { type Bound, type BoundAggregate, fingerprint, literal, newField } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { estimateGroups, estimateRows } from "../optimizer/estimates.js";
import { output } from "../plan/build.js";
import type { Aggregate, Plan } from "../plan/nodes.js";
import { allOf } from "../plan/traits.js";
import { expressionsOf } from "../plan/tree.js";
import { BIGINT, BOOLEAN, hasOpaque, INT, nullable } from "../types/data-type.js";
import type { Settings } from "../types/options.js";
import { callsUser } from "./expressions.js";

/** With this many groups, partitioning the rows by key divides the work well enough. */
const ENOUGH_GROUPS = 16;
/** These skip NULLs, and do not care in what order their values come. */
const ORDER_FREE = new Set(["count", "sum", "try_sum", "avg", "try_avg"]);
const COUNTS = new Set(["count", "count_if", "regr_count", "approx_count_distinct"]);

/** An aggregate with `DISTINCT` as two that have none, if it is large and may have large groups. */
export function asTwoLevels(plan: Aggregate, settings: Settings): Plan | undefined {
  const distinct = plan.aggregates.filter(({ value }) => value.distinct);
  if (distinct.length === 0 || !pays(plan, settings) || !plan.aggregates.every(({ value }) => canMove(value)))
    return undefined;
  const plain = plan.aggregates.filter(({ value }) => !value.distinct);
  const sets = [...new Map(distinct.map(({ value }) => [setOf(value), argumentsOf(value)])).entries()];
  const slots = sets.map(([, values]) => values.map((value) => newField(spell(value), nullable(value.type))));
  const set = newField("set", INT);
  const variantOf = (chosen: number): Bound[] => [
    literal(chosen + 1, INT),
    ...sets.flatMap(([, values], i) =>
      values.map((value) => (i === chosen ? value : literal(null, value.type))),
    ),
  ];
  const variants = [...(plain.length > 0 ? [-1] : []), ...sets.keys()].map(variantOf);
  const added = [set, ...slots.flat()];
  const isPlainRow: Bound = { kind: "call", name: "=", args: [set, literal(0, INT)], type: BOOLEAN };
  const partials = plain.map(({ field, value }) =>
    output(field.name, { ...value, filter: allOf(value.filter ? [isPlainRow, value.filter] : [isPlainRow]) }),
  );
  const keys = plan.keys.map(({ field, value }) => output(field.name, value));
  const inner: Aggregate = {
    kind: "aggregate",
    input: { kind: "expand", input: plan.input, added, variants },
    keys: [
      ...keys,
      ...(variants.length > 1 ? added : slots.flat()).map((field) => ({ field, value: field })),
    ],
    aggregates: partials,
  };
  const outerOf = (given: Aggregate["aggregates"][number]): BoundAggregate => {
    const { value } = given;
    if (value.distinct)
      return {
        ...value,
        distinct: false,
        filter: undefined,
        args: slots[sets.findIndex(([key]) => key === setOf(value))],
      };
    const args = [partials[plain.indexOf(given)].field, literal(false, BOOLEAN)];
    return {
      kind: "aggregate",
      name: "first",
      args,
      distinct: false,
      orderBy: [],
      filter: isPlainRow,
      type: nullable(value.type),
    };
  };
  const outer: Aggregate = {
    kind: "aggregate",
    input: inner,
    keys: plan.keys.map(({ field }, i) => ({ field, value: keys[i].field })),
    aggregates: plan.aggregates.map((given) => output(given.field.name, outerOf(given))),
  };
  const results = plan.aggregates.map(({ field, value }, i) => {
    const result = outer.aggregates[i].field;
    // With no rows at all there is no partial count to pass on.
    const orZero: Bound = {
      kind: "call",
      name: "coalesce",
      args: [result, literal(0n, BIGINT)],
      type: value.type,
    };
    return { field, value: COUNTS.has(value.name) && !value.distinct ? orZero : result };
  });
  return {
    kind: "project",
    input: outer,
    outputs: [...plan.keys.map(({ field }) => ({ field, value: field })), ...results],
  };
}

function pays(plan: Aggregate, { tuning, memoryLimit }: Settings): boolean {
  if (expressionsOf(plan).some(callsUser)) return false;
  if (Math.min(memoryLimit, tuning.plannedMemory) < Infinity) return true;
  const keys = plan.keys.map(({ value }) => value);
  return (
    estimateRows(plan.input) >= 2 * tuning.morselRows && estimateGroups(plan.input, keys) < ENOUGH_GROUPS
  );
}

/** The upper level must be able to tell what an aggregate gives for no rows. */
function canMove(call: BoundAggregate): boolean {
  if (call.distinct) return ORDER_FREE.has(call.name) && call.orderBy.length === 0;
  return (
    (COUNTS.has(call.name) || call.type.nullable) &&
    !hasOpaque(call.type) &&
    accumulatorClassesOf(call).every(({ ignoresOrder }) => ignoresOrder) &&
    call.name !== "count_min_sketch"
  );
}

/** A row that fails the filter gets NULLs, which are skipped. */
function argumentsOf({ args, filter }: BoundAggregate): Bound[] {
  return args.map((arg) =>
    filter ? { kind: "call", name: "when", args: [filter, arg], type: nullable(arg.type) } : arg,
  );
}

function setOf(call: BoundAggregate): string {
  return JSON.stringify(argumentsOf(call).map(fingerprint));
}
