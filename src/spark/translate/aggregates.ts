// Aggregates in terms to which Spark gives Sheaf's answer.
import {
  type Bound,
  type BoundAggregate,
  castTo,
  constantValue,
  literal,
  mapSortKey,
} from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { definitionOf } from "../../functions/catalog.js";
import type { AggregateDefinition } from "../../functions/definition.js";
import { allOf, canFail } from "../../plan/traits.js";
import { asPercentile, template } from "../../sql/write/expressions.js";
import { sqlType } from "../../sql/write/literals.js";
import {
  arrayType,
  BOOLEAN,
  DOUBLE,
  isInterval,
  isOrderable,
  nullable,
  STRING,
} from "../../types/data-type.js";
import { ascending } from "./order.js";
import { refusal } from "./raise.js";
import type { Site } from "./site.js";
import { exactAverage, exactSum } from "./sums.js";

type Translation = (call: BoundAggregate, site: Site) => Bound;

const TRANSLATIONS = new Map<string, Translation>([
  ["any_value", pick],
  ["avg", exactAverage],
  ["collect_list", list],
  ["count", count],
  ["first", pick],
  ["last", pick],
  ["listagg", joined],
  ["max_by", pickByKey],
  ["median", median],
  ["min_by", pickByKey],
  ["mode", mode],
  ["nth_value", nthValue],
  ["percentile_cont", continuous],
  ["percentile_disc", discrete],
  ["sum", exactSum],
  ["try_percentile", (call, { over }) => over(asPercentile(call))],
  ["try_sum", exactSum],
]);

/** The value of an aggregate for Spark to compute. */
export function translateAggregate(given: BoundAggregate, site: Site): Bound {
  if (given.user) return site.over(given);
  const { distinct } = definitionOf(given.name) as AggregateDefinition;
  const call = distinct === "ignored" || distinct === "implied" ? { ...given, distinct: false } : given;
  return TRANSLATIONS.get(call.name)?.(call, site) ?? site.over(call);
}

/** Spark may compute an argument for a row that FILTER leaves out, or for no row if it is constant, and fail there. */
export function withGuardedArguments(call: BoundAggregate): BoundAggregate {
  const { filter } = call;
  if (!filter) return call;
  const guard = (value: Bound): Bound =>
    canFail(value)
      ? { kind: "call", name: "when", args: [filter, value], type: nullable(value.type) }
      : value;
  return { ...call, args: call.args.map(guard), orderBy: call.orderBy.map((key) => mapSortKey(key, guard)) };
}

function whereKnown({ filter }: BoundAggregate, value: Bound): Bound {
  return allOf([
    ...(filter ? [filter] : []),
    { kind: "call", name: "isnotnull", args: [value], type: BOOLEAN },
  ]);
}

/** The values that are not NULL, in no order. */
function valuesOf(call: BoundAggregate, value: Bound, { over }: Site, name: string = "collect_list"): Bound {
  return over({ ...call, name, args: [value], orderBy: [], distinct: false, type: arrayType(value.type) });
}

/** The values by the call's WITHIN GROUP keys, and then in the order of their rows. */
function inOrder(call: BoundAggregate, site: Site, skipsNulls: boolean): Bound {
  const [value] = call.args;
  const position = site.position(call.orderBy.length > 0 ? undefined : call.name);
  const keys = [...call.orderBy, ascending(position ?? literal(0, DOUBLE))];
  const entry = template(
    value.type,
    [value, ...keys.map((key) => key.value)],
    (item, ...by) => `named_struct('item', ${item}, ${by.map((key, i) => `'k${i}', ${key}`).join(", ")})`,
  );
  const entries = valuesOf(
    { ...call, filter: skipsNulls ? whereKnown(call, value) : call.filter },
    entry,
    site,
  );
  return template(arrayType(value.type), [entries], (text) => {
    const items = `array_sort(${text}, (a, b) -> CASE ${keys.map(comparison).join(" ")} ELSE 0 END).item`;
    return call.distinct ? `array_distinct(${items})` : items;
  });
}

/** The branches of a comparator that settle the order of `a` and `b` by their nth key. */
function comparison({ value, descending, nullsFirst }: SortKey<Bound>, n: number): string {
  const [a, b] = [`a.k${n}`, `b.k${n}`];
  const [less, missing] = [descending ? 1 : -1, nullsFirst ? -1 : 1];
  const values = `WHEN ${a} < ${b} THEN ${less} WHEN ${a} > ${b} THEN ${-less}`;
  if (!value.type.nullable) return values;
  return `${values} WHEN isnull(${a}) != isnull(${b}) THEN IF(isnull(${a}), ${missing}, ${-missing})`;
}

function list(call: BoundAggregate, site: Site): Bound {
  return inOrder(call, site, constantValue(call.args[1]) !== false);
}

function nthValue(call: BoundAggregate, site: Site): Bound {
  const values = inOrder(call, site, constantValue(call.args[2]) === true);
  return template(
    call.type,
    [values, call.args[1]],
    (items, n) => `try_element_at(${items}, CAST(${n} AS INT))`,
  );
}

function pick(call: BoundAggregate, site: Site): Bound {
  const [value, ignoresNulls] = call.args;
  const position = site.position(call.name === "any_value" ? undefined : call.name);
  if (!position) return site.over(call);
  if (call.distinct) {
    const values = inOrder(call, site, constantValue(ignoresNulls) === true);
    return template(
      call.type,
      [values],
      (items) => `try_element_at(${items}, ${call.name === "last" ? -1 : 1})`,
    );
  }
  const filter = constantValue(ignoresNulls) ? whereKnown(call, value) : call.filter;
  return site.over({
    ...call,
    name: call.name === "last" ? "max_by" : "min_by",
    args: [value, position],
    filter,
  });
}

/** Of the rows that tie, the last one wins. */
function pickByKey(call: BoundAggregate, site: Site): Bound {
  const [value, key] = call.args;
  const position = !call.distinct && site.position();
  if (!position) return site.over(call);
  const sign = call.name === "min_by" ? "-" : "";
  const both = template(
    key.type,
    [key, position],
    (by, at) => `named_struct('by', ${by}, 'at', ${sign}${at})`,
  );
  return site.over({ ...call, args: [value, both], filter: whereKnown(call, key) });
}

/** Spark's own takes no WITHIN GROUP in a moving frame, nor with a filter beside a DISTINCT aggregate. */
function joined(call: BoundAggregate, site: Site): Bound {
  const [value, delimiter = literal(null, STRING)] = call.args;
  return template(call.type, [inOrder(call, site, true), delimiter], (items, given) => {
    const between = `coalesce(${given}, CAST('' AS ${sqlType(value.type)}))`;
    const text =
      value.type.kind === "string"
        ? `array_join(${items}, ${between})`
        : `aggregate(slice(${items}, 2, size(${items})), ${items}[0], (a, b) -> concat(a, ${between}, b))`;
    return `IF(size(${items}) = 0, NULL, ${text})`;
  });
}

function mode(call: BoundAggregate, { over }: Site): Bound {
  if (isOrderable(call.type)) return over({ ...call, orderBy: call.orderBy.slice(0, 1) });
  throw refusal("The mode of maps", "Cast them to strings, or collectAsync() first.");
}

function count(call: BoundAggregate, site: Site): Bound {
  if (!call.distinct || !site.isWindow || call.args.length !== 1) return site.over(call);
  return template(
    call.type,
    [valuesOf(call, call.args[0], site, "collect_set")],
    (set) => `CAST(size(${set}) AS BIGINT)`,
  );
}

/** Of the interpolating percentiles, Spark lets only `percentile` have a moving frame. */
function median(call: BoundAggregate, { over }: Site): Bound {
  return over({ ...call, name: "percentile", args: [call.args[0], literal(0.5, DOUBLE)] });
}

function continuous(call: BoundAggregate, { over, isWindow }: Site): Bound {
  const [key] = call.orderBy;
  if (!isWindow) return over({ ...call, orderBy: [key] });
  const of = (value: Bound): Bound =>
    over({ ...call, name: "percentile", args: [value, call.args[0]], orderBy: [] });
  if (!key.descending) return of(key.value);
  if (isInterval(call.type)) return negated(of(negated(key.value)));
  // Negating mirrors the order exactly, but for NaN, which stays last.
  if (key.value.type.kind === "double" || key.value.type.kind === "float") return interpolated(call, over);
  return template(DOUBLE, [of(negated(castTo(key.value, DOUBLE)))], (text) => `(0D - ${text})`);
}

function negated(value: Bound): Bound {
  return template(value.type, [value], (text) => `negative(${text})`);
}

/** A percentile from the highest value down, by Spark's own formula. */
function interpolated(call: BoundAggregate, over: Site["over"]): Bound {
  const value = castTo(call.orderBy[0].value, DOUBLE);
  const values = over({ ...call, name: "collect_list", args: [value], orderBy: [], type: arrayType(DOUBLE) });
  return template(DOUBLE, [values, call.args[0]], (items, fraction) => {
    const at = `((size(v) - 1) * ${fraction})`;
    const [low, high] = ["floor", "ceil"].map((round) => `get(v, CAST(${round}(${at}) AS INT))`);
    const between = `${low} + (${at} - floor(${at})) * (${high} - ${low})`;
    return `transform(array(sort_array(${items}, false)), v -> IF(${low} = ${high}, ${low}, ${between}))[0]`;
  });
}

/** Spark's own goes through a double, so it serves only the types that a double holds exactly. */
function discrete(call: BoundAggregate, site: Site): Bound {
  const [key] = call.orderBy;
  if (!site.isWindow && /^(tinyint|smallint|int|float|double)$/.test(call.type.kind))
    return castTo(site.over({ ...call, orderBy: [key], type: DOUBLE }), call.type);
  return template(call.type, [valuesOf(call, key.value, site), call.args[0]], (items, fraction) => {
    const rank = `CAST(greatest(ceil(size(${items}) * ${fraction}), 1) AS INT)`;
    return `try_element_at(sort_array(${items}, ${!key.descending}), ${rank})`;
  });
}

/** Refuses a plain aggregate that Spark does not take with OVER. */
export function checkWindowed(call: BoundAggregate): void {
  if (call.distinct && !call.user)
    throw refusal(
      `${call.name} with both DISTINCT and OVER`,
      "Aggregate with groupBy and join the result, or collectAsync() first.",
    );
}
