import {
  type Bound,
  type BoundAggregate,
  type BoundCall,
  type BoundWindow,
  castTo,
  constantValue,
  type Field,
  literal,
  mapSortKey,
} from "../../expr/bound.js";
import type { FrameEdge, LiteralNode, SortKey } from "../../expr/nodes.js";
import { INFIX, spellCase, spellDirection } from "../../expr/spelling.js";
import { definitionOf } from "../../functions/catalog.js";
import type { AggregateDefinition } from "../../functions/definition.js";
import { distanceOf, measuresDateInHours } from "../../functions/windows/frame.js";
import { arrayType, type DataType, DOUBLE, MAX_PRECISION, TIMESTAMP } from "../../types/data-type.js";
import { MICROS_PER_DAY } from "../../types/time/calendar.js";
import { noSql, sqlLiteral, sqlName, sqlType } from "./literals.js";

const EPOCH = "TIMESTAMP_NTZ '1970-01-01 00:00:00'";

/** How the fields in scope are written. */
export type FieldText = (field: Field) => string;

/** The calls that SQL does not write as `name(args)`, or that Spark knows by another name. */
const SPECIAL_FORMS = new Map<string, (args: string[], call: BoundCall) => string>([
  ["not", ([operand]) => `(NOT ${operand})`],
  ["isnull", ([operand]) => `(${operand} IS NULL)`],
  ["isnotnull", ([operand]) => `(${operand} IS NOT NULL)`],
  ["like", ([text, pattern]) => `(${text} LIKE ${pattern})`],
  ["in", ([value, ...list]) => (list.length > 0 ? `(${value} IN (${list.join(", ")}))` : "false")],
  ["get_item", ([collection, key]) => `${collection}[${key}]`],
  ["get_field", ([struct], { args }) => `(${struct}).${sqlName(constantValue<string>(args[1])!)}`],
  [
    "item_positions",
    ([list], { args }) =>
      `transform(${args[0].type.kind === "map" ? `map_keys(${list})` : list}, (item, at) -> at)`,
  ],
  ["when", spellCase],
  ["window_edge", windowEdge],
  ["utc_clock", ([time]) => `(${EPOCH} + INTERVAL '0.000001' SECOND * unix_micros(${time}))`],
]);

/** A call that only Spark computes, and that knows its own text. */
interface Template extends BoundCall {
  readonly spell: (...args: string[]) => string;
}

/** An expression that is written as `spell` says, given the text of its arguments. Sheaf cannot run it. */
export function template(type: DataType, args: readonly Bound[], spell: Template["spell"]): Template {
  return { kind: "call", name: "template", args, type, spell };
}

/** An expression as Spark SQL. Every cast that analysis added is spelt out. */
export function sqlExpression(node: Bound, fieldText: FieldText): string {
  const write = (child: Bound): string => sqlExpression(child, fieldText);
  const called = node.kind === "window" ? node.call : node;
  if ("user" in called && called.user)
    throw noSql("A JavaScript function", "Use the built-in functions, or collect() first.");
  switch (node.kind) {
    case "field":
      return fieldText(node);
    case "literal":
      return sqlLiteral(node.value, node.type);
    case "cast":
      return sqlCast(node, write(node.input));
    case "call":
      return sqlCall(node, node.args.map(write));
    case "aggregate":
      return withOwnType(node, sqlAggregate(node, write));
    case "window":
      return withOwnType(node.call, `${sqlAggregate(node.call, write)} OVER (${sqlWindow(node, write)})`);
  }
}

/** Sort keys, with their direction and the place of NULLs. */
export function sqlOrder(keys: readonly SortKey<Bound>[], write: (value: Bound) => string): string {
  return keys.map((key) => write(key.value) + spellDirection(key)).join(", ");
}

function sqlCast({ input, type, lenient }: Extract<Bound, { kind: "cast" }>, operand: string): string {
  const text = `${lenient ? "TRY_CAST" : "CAST"}(${operand} AS ${sqlType(type)})`;
  // Spark takes this cast for exact, and skips it before a cast to DOUBLE. An addition keeps the two apart.
  const rounds = type.kind === "float" && (input.type.kind === "int" || input.type.kind === "bigint");
  return rounds ? `(${text} + 0F)` : text;
}

function sqlCall(call: BoundCall | Template, args: string[]): string {
  if ("spell" in call) return call.spell(...args);
  if (!INFIX.has(call.name))
    return SPECIAL_FORMS.get(call.name)?.(args, call) ?? `${call.name}(${args.join(", ")})`;
  const text = `(${args.join(` ${call.name.toUpperCase()} `)})`;
  // To Spark, a date plus an interval down to seconds is a timestamp, and a date less a date is INTERVAL DAY.
  const kinds = [call, ...call.args].map(({ type }) => type.kind);
  const countsDays = kinds.includes("date") && kinds.includes("interval day to second");
  return countsDays ? `CAST(${text} AS ${sqlType(call.type)})` : text;
}

/** The last multiple of a step past an origin, plus a shift, counted in microseconds. */
function windowEdge([time, step, origin, shift]: string[], { type }: BoundCall): string {
  const isLocal = type.kind === "timestamp_ntz";
  const micros = isLocal
    ? `CAST(CAST(${time} - ${EPOCH} AS DECIMAL(20,6)) * 1000000 AS BIGINT)`
    : `unix_micros(${time})`;
  const edge = `(${micros} - pmod(${micros} - ${origin}, ${step}) + ${shift})`;
  return isLocal ? `(${EPOCH} + INTERVAL '0.000001' SECOND * ${edge})` : `timestamp_micros(${edge})`;
}

/** A sum's precision follows `sumPrecisionCap`, which the reader of the text does not know. */
function withOwnType({ name, args, type }: BoundAggregate, text: string): string {
  const given = args[0]?.type;
  const isCapped =
    /^(try_)?sum$/.test(name) &&
    type.kind === "decimal" &&
    given.kind === "decimal" &&
    type.precision < Math.min(given.precision + 10, MAX_PRECISION);
  return isCapped ? `${name === "sum" ? "CAST" : "TRY_CAST"}(${text} AS ${sqlType(type)})` : text;
}

function sqlAggregate(call: BoundAggregate, write: (value: Bound) => string): string {
  if (call.name === "try_percentile") return sqlAggregate(asPercentile(call), write);
  const { name, orderBy, filter } = call;
  const definition = definitionOf(name);
  const flagAt = definition.parameters.findIndex((parameter) => parameter.name === "ignoreNulls");
  const ignoresNulls = flagAt < 0 ? undefined : constantValue(call.args[flagAt]);
  const args = (flagAt < 0 ? call.args : call.args.slice(0, flagAt)).map(write);
  // Spark breaks a tie as Sheaf does only when it is asked to.
  if (name === "mode" && orderBy.length === 0 && args.length > 0) args[1] = "true";
  const distinct = call.distinct && (definition as AggregateDefinition).distinct !== "implied";
  return [
    `${name}(${distinct ? "DISTINCT " : ""}${args.join(", ")})`,
    orderBy.length > 0 && `WITHIN GROUP (ORDER BY ${sqlOrder(orderBy, write)})`,
    filter && `FILTER (WHERE ${write(filter)})`,
    ignoresNulls !== undefined && `${ignoresNulls ? "IGNORE" : "RESPECT"} NULLS`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** Analysis has already put NULL in place of the values of a call that cannot have an answer. */
export function asPercentile(call: BoundAggregate): BoundAggregate {
  const [value, fraction, ...rest] = call.args;
  const valid = fraction.type.kind === "array" ? literal([0.5], arrayType(DOUBLE)) : literal(0.5, DOUBLE);
  return {
    ...call,
    name: "percentile",
    args: [value, constantValue(value) === null ? valid : fraction, ...rest],
  };
}

function sqlWindow(window: BoundWindow, write: (value: Bound) => string): string {
  const { call, partitionBy, frame } = window;
  const definition = definitionOf(call.name);
  const orderBy = measuresDateInHours(window)
    ? window.orderBy.map((key) => mapSortKey(key, (date) => castTo(date, TIMESTAMP)))
    : window.orderBy;
  const [start, end] = [frame.start, frame.end].map((edge) => sqlEdge(edge, orderBy[0]?.value.type));
  return [
    partitionBy.length > 0 && `PARTITION BY ${partitionBy.map(write).join(", ")}`,
    orderBy.length > 0 && `ORDER BY ${sqlOrder(orderBy, write)}`,
    (definition.kind !== "window" || definition.framed) &&
      `${frame.unit.toUpperCase()} BETWEEN ${start} AND ${end}`,
  ]
    .filter(Boolean)
    .join(" ");
}

function sqlEdge(edge: FrameEdge<Bound>, key: DataType | undefined): string {
  if (typeof edge === "string") return edge.toUpperCase();
  const { value, type } = edge.offset as LiteralNode;
  const precedes = distanceOf(edge) < 0;
  const length = precedes ? -(value as number | bigint) : value;
  const countsDays = key?.kind === "date" && type.kind === "interval day to second";
  const text = countsDays ? String((length as bigint) / MICROS_PER_DAY) : sqlLiteral(length, type);
  return `${text} ${precedes ? "PRECEDING" : "FOLLOWING"}`;
}
