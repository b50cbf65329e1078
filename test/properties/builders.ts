// Spells the reference's description of a query with Sheaf's public builders.
import * as sheaf from "../../src/index.js";
import { mapValues } from "../reference/verbs.js";

const TO_JAVASCRIPT = {
  tinyint: Number,
  smallint: Number,
  int: Number,
  date: (days) => new Date(Number(days) * 86_400_000),
  timestamp: (micros) => new Date(Number(micros / 1000n)),
};

/** The functions that are not methods of their first argument. */
const FREE_FUNCTIONS = {
  coalesce: (args) => sheaf.coalesce(...args),
  when([condition, value, ...rest]) {
    let built = sheaf.when(condition, value);
    for (; rest.length > 1; rest = rest.slice(2)) built = built.when(rest[0], rest[1]);
    return rest.length > 0 ? built.otherwise(rest[0]) : built;
  },
};

function buildLiteral({ value, type, bare }) {
  const plain = value !== null && type in TO_JAVASCRIPT ? TO_JAVASCRIPT[type](value) : value;
  if (bare) return plain;
  const hasItsType = value !== null && ["boolean", "string", "bigint", "timestamp"].includes(type);
  return hasItsType ? sheaf.lit(plain) : sheaf.lit(plain).cast(type);
}

function build(expression, buildColumn = sheaf.col) {
  if ("column" in expression) return buildColumn(expression.column);
  if ("value" in expression) return buildLiteral(expression);
  if ("cast" in expression) return build(expression.cast, buildColumn).cast(expression.type);
  const args = expression.args.map((arg) => build(arg, buildColumn));
  return FREE_FUNCTIONS[expression.call]?.(args) ?? args[0][expression.call](...args.slice(1));
}

function buildSortKey({ by, descending, nulls }) {
  const key = (descending ? sheaf.desc : sheaf.asc)(build(by));
  return nulls === "first" ? key.nullsFirst() : nulls === "last" ? key.nullsLast() : key;
}

function buildAggregate({ aggregate, args, constants = [], withinGroup, distinct, filter }) {
  let built = sheaf[aggregate](...args.map((arg) => build(arg)), ...constants);
  if (withinGroup) built = built.withinGroup(...withinGroup.map(buildSortKey));
  if (distinct) built = built.distinct();
  return filter ? built.filter(build(filter)) : built;
}

const buildAll = (outputs, buildColumn) => mapValues(outputs, (output) => build(output, buildColumn));

const VERBS = {
  select: (frame, { outputs }) => frame.select(buildAll(outputs)),
  withColumns: (frame, { outputs }) => frame.withColumns(buildAll(outputs)),
  drop: (frame, { name }) => frame.drop(name),
  rename: (frame, { from, to }) => frame.rename({ [from]: to }),
  filter: (frame, { condition }) => frame.filter(build(condition)),
  orderBy: (frame, { keys }) => frame.orderBy(...keys.map(buildSortKey)),
  limit: (frame, { count }) => frame.limit(count),
  distinct: (frame) => frame.distinct(),
  agg(frame, { keys, aggregates, outputs }) {
    const groupKeys = Object.entries(keys).map(([name, key]) => build(key).as(name));
    const calls = mapValues(aggregates, buildAggregate);
    const grouped = groupKeys.length > 0 ? frame.groupBy(...groupKeys) : frame;
    return grouped.agg(outputs ? buildAll(outputs, (name) => calls[name]) : calls);
  },
};

export const buildQuery = (frame, steps) =>
  steps.reduce((built, step) => VERBS[step.verb](built, step), frame);
