import { isDatetime } from "../types/data-type.js";
import { scalarFormatter } from "../types/text/format.js";
import { typeName } from "../types/type-string.js";
import type { Bound } from "./bound.js";
import {
  type AggregateNode,
  type ExprNode,
  type FrameEdge,
  type LiteralNode,
  operandsOf,
  type SortKey,
  type WindowFrame,
  type WindowNode,
} from "./nodes.js";

type AnyNode = ExprNode | Bound;

/** The operators that stand between their operands. */
export const INFIX = new Set([
  "+",
  "-",
  "*",
  "/",
  "%",
  "=",
  "<=>",
  "<",
  "<=",
  ">",
  ">=",
  "&",
  "|",
  "^",
  "div",
  "and",
  "or",
]);

/** The calls that SQL does not write as `name(args)`. */
const SPECIAL_FORMS = new Map<string, (args: string[]) => string>([
  ["not", ([operand]) => `(NOT ${operand})`],
  ["negative", ([operand]) => `(- ${operand})`],
  ["~", ([operand]) => `~${operand}`],
  ["isnull", ([operand]) => `(${operand} IS NULL)`],
  ["isnotnull", ([operand]) => `(${operand} IS NOT NULL)`],
  ["like", ([text, pattern]) => `${text} LIKE ${pattern}`],
  ["in", ([value, ...list]) => `(${value} IN (${list.join(", ")}))`],
  ["get_item", ([collection, key]) => `${collection}[${key}]`],
  ["get_field", ([struct, name]) => `${struct}.${name}`],
  ["[]", ([collection, key]) => `${collection}[${key}]`],
  [".", ([struct, name]) => `${struct}.${name}`],
  ["when", spellCase],
]);

/** An expression in Spark's words, such as `sum(salary)`: the name of an unnamed result. */
export function spell(node: AnyNode): string {
  switch (node.kind) {
    case "column":
    case "field":
    case "alias":
      return node.name;
    case "star":
      return "*";
    case "literal":
      return spellLiteral(node);
    case "cast":
      return `${node.lenient ? "TRY_CAST" : "CAST"}(${spell(node.input)} AS ${typeName(node.type).toUpperCase()})`;
    case "call":
      return spellCall(node.name, operandsOf<AnyNode>(node).map(spell));
    case "aggregate":
      return spellAggregate(node);
    case "window":
      return spellWindow(node);
  }
}

/** A sort key, with only the clauses that differ from the default. */
export function spellSortKey(key: SortKey<AnyNode>): string {
  return spell(key.value) + spellDirection(key);
}

/** What follows the value in a sort key. */
export function spellDirection({ descending, nullsFirst }: SortKey<AnyNode>): string {
  const nulls = nullsFirst !== descending ? "" : nullsFirst ? " NULLS FIRST" : " NULLS LAST";
  return `${descending ? " DESC" : ""}${nulls}`;
}

function spellLiteral({ value, type, flexible }: LiteralNode): string {
  if (value === null) return "NULL";
  if (flexible) return String(value);
  const text = scalarFormatter(type, "UTC")(value);
  return isDatetime(type) ? `${type.kind.toUpperCase()} '${text}'` : text;
}

function spellCall(name: string, args: string[]): string {
  if (INFIX.has(name)) return args.reduce((left, right) => `(${left} ${name.toUpperCase()} ${right})`);
  return SPECIAL_FORMS.get(name)?.(args) ?? `${name}(${args.join(", ")})`;
}

/** CASE, from its conditions and values in turn. */
export function spellCase(args: string[]): string {
  const words = args.map(
    (arg, i) => `${i % 2 === 1 ? "THEN" : i === args.length - 1 ? "ELSE" : "WHEN"} ${arg}`,
  );
  return `CASE ${words.join(" ")} END`;
}

function spellAggregate({ name, args, distinct, orderBy, filter }: AggregateNode<AnyNode>): string {
  const countsRows = args[0]?.kind === "star" && !distinct;
  return [
    `${name}(${distinct ? "DISTINCT " : ""}${countsRows ? "1" : args.map(spell).join(", ")})`,
    ...(orderBy.length > 0 ? [`WITHIN GROUP (ORDER BY ${orderBy.map(spellSortKey).join(", ")})`] : []),
    ...(filter ? [`FILTER (WHERE ${spell(filter)})`] : []),
  ].join(" ");
}

function spellWindow({ call, partitionBy, orderBy, frame }: WindowNode<AnyNode>): string {
  const clauses = [
    ...(partitionBy.length > 0 ? [`PARTITION BY ${partitionBy.map(spell).join(", ")}`] : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${orderBy.map(spellSortKey).join(", ")}`] : []),
    ...(frame ? [spellFrame(frame)] : []),
  ];
  return `${spellAggregate(call)} OVER (${clauses.join(" ")})`;
}

/** A window's frame. */
export function spellFrame({ unit, start, end }: WindowFrame<AnyNode>): string {
  const spellEdge = (edge: FrameEdge<AnyNode>): string => {
    if (typeof edge === "string") return edge.toUpperCase();
    const offset = spell(edge.offset);
    return offset.startsWith("-") ? `${offset.slice(1)} PRECEDING` : `${offset} FOLLOWING`;
  };
  return `${unit.toUpperCase()} BETWEEN ${spellEdge(start)} AND ${spellEdge(end)}`;
}
