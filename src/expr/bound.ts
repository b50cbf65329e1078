import { castResult } from "../types/castability.js";
import type { DataType, Member } from "../types/data-type.js";
import { sameNamedType } from "../types/member-names.js";
import type { Scalar } from "../types/scalar.js";
import { formatType } from "../types/type-string.js";
import type {
  AggregateNode,
  CallNode,
  CastNode,
  FrameEdge,
  LiteralNode,
  SortKey,
  WindowFrame,
  WindowNode,
} from "./nodes.js";

/** A column of a plan node. It is known by its id, so renaming and pruning never break a reference. */
export interface Field extends Member {
  readonly kind: "field";
  readonly id: number;
}

/** A call whose arguments already have the types that the function takes. */
export interface BoundCall extends CallNode<Bound> {
  readonly type: DataType;
}

/** A cast. Its `type` allows NULL if the result may be NULL. */
export interface BoundCast extends CastNode<Bound> {
  readonly kind: "cast";
}

/** An aggregate whose arguments already have the types that the function takes. */
export interface BoundAggregate extends AggregateNode<Bound> {
  readonly type: DataType;
  /** Lets an exact percentile keep only the values near it. Set by an executor that can run the call again. */
  readonly bracketed?: boolean;
}

/** A window whose frame is spelt out, with literals for offsets. */
export interface BoundWindow extends WindowNode<Bound> {
  readonly call: BoundAggregate;
  readonly frame: WindowFrame<Bound>;
  readonly type: DataType;
}

/** An expression after analysis: names are resolved, casts are explicit and every node has a type. */
export type Bound = Field | LiteralNode | BoundCall | BoundCast | BoundAggregate | BoundWindow;

let lastFieldId = 0;

/** Makes this thread's new fields differ from any in a plan that it is sent. */
export function reserveFieldIds(): void {
  lastFieldId = 2 ** 48;
}

/** A field that no plan has used. */
export function newField(name: string, type: DataType): Field {
  return Object.freeze({ kind: "field", id: ++lastFieldId, name, type });
}

/** A constant of a given type. */
export function literal(value: Scalar, type: DataType): LiteralNode {
  return Object.freeze({ kind: "literal", value, type: { ...type, nullable: value === null } });
}

/** The expression as another type. The cast must exist. */
export function castTo(input: Bound, type: DataType, lenient: boolean = false): Bound {
  if (sameNamedType(input.type, type) && input.type.kind !== "struct") return input;
  if (input.kind === "literal" && input.value === null) return literal(null, type);
  return Object.freeze({ kind: "cast", input, type: castResult(input.type, type), lenient });
}

/** A sort key over another value. */
export function mapSortKey<A, B>(key: SortKey<A>, change: (value: A) => B): SortKey<B> {
  return { ...key, value: change(key.value) };
}

/** The same node over changed children: the one place that knows where each kind keeps them. */
export function mapChildren(node: Bound, change: (child: Bound) => Bound): Bound {
  switch (node.kind) {
    case "field":
    case "literal":
      return node;
    case "cast":
      return Object.freeze({ ...node, input: change(node.input) });
    case "call":
      return Object.freeze({ ...node, args: node.args.map((arg) => change(arg)) });
    case "aggregate":
      return Object.freeze({
        ...node,
        args: node.args.map((arg) => change(arg)),
        orderBy: node.orderBy.map((key) => mapSortKey(key, change)),
        filter: node.filter && change(node.filter),
      });
    case "window":
      return Object.freeze({
        ...node,
        call: mapChildren(node.call, change) as BoundAggregate,
        partitionBy: node.partitionBy.map((key) => change(key)),
        orderBy: node.orderBy.map((key) => mapSortKey(key, change)),
      });
  }
}

/** The expressions directly inside a node. */
export function childrenOf(node: Bound): readonly Bound[] {
  if (node.kind === "call") return node.args;
  const children: Bound[] = [];
  mapChildren(node, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** Whether the node, or any node inside it, passes the test. */
export function contains(node: Bound, test: (node: Bound) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** Replaces the outermost nodes for which `replacement` has an answer. */
export function replaceNodes(node: Bound, replacement: (node: Bound) => Bound | undefined): Bound {
  return replacement(node) ?? mapChildren(node, (child) => replaceNodes(child, replacement));
}

/** The fields that an expression reads, with repeats. */
export function fieldsIn(value: Bound): Field[] {
  return value.kind === "field" ? [value] : childrenOf(value).flatMap(fieldsIn);
}

/** Adds the ids of the fields that the expressions read to `ids`. */
export function fieldIdsIn(nodes: readonly Bound[], ids: Set<number> = new Set()): Set<number> {
  for (const node of nodes) {
    if (node.kind === "field") ids.add(node.id);
    else fieldIdsIn(childrenOf(node), ids);
  }
  return ids;
}

const COMMUTATIVE = new Set(["+", "*", "&", "|", "^", "=", "<=>"]);

const fingerprints = new WeakMap<Bound, string>();

/**
 * Text that two expressions share exactly when they compute the same thing in the same way. It is the JSON of a tree
 * that holds every part of the expression, so it can be read back in only one way.
 */
export function fingerprint(node: Bound): string {
  if (node.kind === "field") return String(node.id);
  let text = fingerprints.get(node);
  if (text === undefined) {
    const children = childrenOf(node).map(fingerprint);
    const commutes = node.kind === "call" && !node.user && COMMUTATIVE.has(node.name);
    text = `[${[JSON.stringify(labelOf(node)), ...(commutes ? children.sort() : children)].join()}]`;
    fingerprints.set(node, text);
  }
  return text;
}

type Label = null | boolean | number | string | readonly Label[];

/** Labels the named properties of a node. Leaving one out does not compile, so a new property cannot be forgotten. */
function labelled<Node>(labels: Record<keyof Node, Label>): Label {
  return Object.values<Label>(labels);
}

/** All of a node but its children. A list of children appears as its length, which says where the next list starts. */
function labelOf(node: Exclude<Bound, Field>): Label {
  const { kind } = node;
  const type = formatType(node.type);
  switch (node.kind) {
    case "literal":
      return labelled<Omit<LiteralNode, "flexible">>({ kind, type, value: scalarLabel(node.value) });
    case "cast":
      return labelled<Omit<BoundCast, "input">>({ kind, type, lenient: node.lenient });
    case "call":
      return labelled<Omit<BoundCall, "args">>({ kind, type, name: node.name, user: node.user?.id ?? null });
    case "aggregate":
      // `bracketed` changes how the answer is found, not what it is.
      return labelled<Omit<BoundAggregate, "bracketed">>({
        kind,
        type,
        name: node.name,
        user: node.user?.id ?? null,
        args: node.args.length,
        distinct: node.distinct,
        orderBy: node.orderBy.map(directionOf),
        filter: node.filter !== undefined,
      });
    case "window":
      return labelled<BoundWindow>({
        kind,
        type,
        call: labelOf(node.call),
        partitionBy: node.partitionBy.length,
        orderBy: node.orderBy.map(directionOf),
        frame: [node.frame.unit, edgeLabel(node.frame.start), edgeLabel(node.frame.end)],
      });
  }
}

function directionOf({ descending, nullsFirst }: SortKey<Bound>): Label {
  return [descending, nullsFirst];
}

function edgeLabel(edge: FrameEdge<Bound>): Label {
  return typeof edge === "string" ? edge : [fingerprint(edge.offset)];
}

/** Tagged with its form, since JSON has no bytes, `bigint`, NaN or -0. */
function scalarLabel(value: Scalar): Label {
  if (value === null) return null;
  if (value instanceof Uint8Array) return ["bytes", value.join()];
  if (typeof value === "object") return ["list", value.map(scalarLabel)];
  return [typeof value, Object.is(value, -0) ? "-0" : String(value)];
}

/** The value of an argument that analysis has made a literal, or undefined if it was left out. */
export function constantValue<T extends Scalar = Scalar>(arg: Bound | undefined): T | undefined {
  return arg?.kind === "literal" ? (arg.value as T) : undefined;
}
