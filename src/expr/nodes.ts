import type { DataType } from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";
import type { UserFunction } from "./user-function.js";

/** A column, by name. */
export interface ColumnNode {
  readonly kind: "column";
  readonly name: string;
  /** Present if SQL wrote it: a table's alias, the column and members, which all ignore case. */
  readonly path?: readonly string[];
}

/** Every column, as in `count(*)`. */
export interface StarNode {
  readonly kind: "star";
  /** The table or struct in SQL's `owner.*`. */
  readonly owner?: readonly string[];
  readonly except?: readonly ColumnNode[];
}

/** A constant. */
export interface LiteralNode {
  readonly kind: "literal";
  readonly value: Scalar;
  readonly type: DataType;
  /** A JavaScript number: a double, unless it stands beside an integer or a decimal that can hold it. */
  readonly flexible?: boolean;
}

/** A scalar function or an operator, by its SQL name. */
export interface CallNode<Child = ExprNode> {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Child[];
  readonly user?: UserFunction;
}

/** `CAST`, or `TRY_CAST` when `lenient`. */
export interface CastNode<Child = ExprNode> {
  readonly kind: "cast";
  readonly input: Child;
  readonly type: DataType;
  readonly lenient: boolean;
}

/** One key of an ordering. */
export interface SortKey<Child = ExprNode> {
  readonly value: Child;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Any aggregate, with its `DISTINCT`, `WITHIN GROUP` and `FILTER`. */
export interface AggregateNode<Child = ExprNode> {
  readonly kind: "aggregate";
  readonly name: string;
  readonly args: readonly Child[];
  readonly distinct: boolean;
  readonly orderBy: readonly SortKey<Child>[];
  readonly filter: Child | undefined;
  readonly user?: UserFunction;
}

/** One end of a window's frame. A negative offset precedes the current row. */
export type FrameEdge<Child = ExprNode> =
  "unbounded preceding" | "current row" | "unbounded following" | { readonly offset: Child };

/** Which rows of its partition a row sees. Both edges are included. */
export interface WindowFrame<Child = ExprNode> {
  readonly unit: "rows" | "range";
  readonly start: FrameEdge<Child>;
  readonly end: FrameEdge<Child>;
}

/** `call OVER (...)`. The call, an aggregate or a window function, is part of this node and not a child of it. */
export interface WindowNode<Child = ExprNode> {
  readonly kind: "window";
  readonly call: AggregateNode<Child>;
  readonly partitionBy: readonly Child[];
  readonly orderBy: readonly SortKey<Child>[];
  readonly frame: WindowFrame<Child> | undefined;
}

/** An expression with a name for its result. */
export interface AliasNode {
  readonly kind: "alias";
  readonly input: ExprNode;
  readonly name: string;
}

/** An expression as it was written: frozen plain data that knows nothing of any frame. */
export type ExprNode =
  ColumnNode | StarNode | LiteralNode | CallNode | CastNode | AggregateNode | WindowNode | AliasNode;

/** `name` as a column. */
export function columnNode(name: string): ColumnNode {
  return Object.freeze({ kind: "column", name });
}

/** `name(args)`. */
export function callNode(name: string, args: readonly ExprNode[]): CallNode {
  return Object.freeze({ kind: "call", name, args: Object.freeze(args) });
}

/** `CAST(input AS type)`. */
export function castNode(input: ExprNode, type: DataType, lenient: boolean = false): CastNode {
  return Object.freeze({ kind: "cast", input, type, lenient });
}

/** `name(args)` as an aggregate with no clauses yet. */
export function aggregateNode(name: string, args: readonly ExprNode[]): AggregateNode {
  const orderBy = Object.freeze([]);
  return Object.freeze({
    kind: "aggregate",
    name,
    args: Object.freeze(args),
    distinct: false,
    orderBy,
    filter: undefined,
  });
}

/** A call's arguments, with a chain such as `a OR b OR c` as one list, so that its length costs no stack. */
export function operandsOf<Node extends { readonly kind: string }>(call: CallNode<Node>): readonly Node[] {
  if (call.name !== "and" && call.name !== "or") return call.args;
  const continuesChain = (node: Node | CallNode<Node> | undefined): node is CallNode<Node> =>
    node?.kind === "call" && (node as CallNode<Node>).name === call.name;
  const tails: (readonly Node[])[] = [];
  let link = call;
  for (let first = link.args[0]; continuesChain(first); first = link.args[0]) {
    tails.push(link.args.slice(1));
    link = first;
  }
  return [link.args, ...tails.reverse()].flat() as Node[];
}
