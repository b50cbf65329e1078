import { type Bound, castTo, type Field, literal, mapSortKey } from "../expr/bound.js";
import {
  type AggregateNode,
  type CallNode,
  type CastNode,
  type ColumnNode,
  type ExprNode,
  type FrameEdge,
  operandsOf,
  type SortKey,
  type WindowNode,
} from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import { withMemberNames } from "../expr/struct-members.js";
import { analyzeAggregate, analyzeCall, analyzeUserCall } from "../functions/call-analysis.js";
import type { Analysis } from "../functions/definition.js";
import { analyzeWindow } from "../functions/windows/analysis.js";
import { canCast } from "../types/castability.js";
import { type DataType, innerTypes, INT, isNumeric, withoutOrigins } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { typeName } from "../types/type-string.js";
import type { Extent } from "./extent.js";
import { namedColumns, SqlNames, unresolvedColumn } from "./sql-names.js";
import "../functions/index.js";

/** How deeply an expression may nest. A chain of ANDs or of ORs counts as one level. */
export const MAX_EXPRESSION_DEPTH = 400;

/** How many nodes one verb's expressions may have, counting a reused part each time. */
export const MAX_EXPRESSION_NODES = 2_000_000;

/** The names that an expression can see. */
export interface Scope {
  /** What `*` stands for. */
  readonly fields: readonly Field[];
  resolve(column: ColumnNode): Bound;
}

/** The scope of a frame's columns, whose names must match exactly. */
export function scopeOf(fields: readonly Field[]): Scope {
  const byName = new Map<string, Field | "ambiguous">();
  for (const field of fields) byName.set(field.name, byName.has(field.name) ? "ambiguous" : field);
  return {
    fields,
    resolve({ name }) {
      const field = byName.get(name);
      if (field === undefined) throw unresolvedColumn(name, [...byName.keys()]);
      if (field !== "ambiguous") return field;
      throw new SheafError(
        "AMBIGUOUS_REFERENCE",
        `Several columns are named ${quote(name)}. Give each its own name.`,
      );
    },
  };
}

/** Resolves the names in expressions and gives each node a type. */
export class Binder {
  private depth = 0;
  private nodes = 0;
  private sqlNames: SqlNames | undefined;
  protected enclosingAggregate: string | undefined;

  constructor(
    private readonly scope: Scope,
    protected readonly analysis: Analysis,
  ) {}

  /** The typed twin of an expression. Aggregates stay where they stand. */
  bind(node: ExprNode): Bound {
    this.admit({ depth: 1, nodes: 1 });
    this.depth++;
    try {
      return this.bindNode(node);
    } finally {
      this.depth--;
    }
  }

  /** Counts a part that is about to go into the expression, and refuses one that is too much. */
  protected admit({ depth, nodes }: Extent): void {
    this.nodes += nodes;
    if (this.depth + depth <= MAX_EXPRESSION_DEPTH && this.nodes <= MAX_EXPRESSION_NODES) return;
    throw new SheafError(
      "EXPRESSION_TOO_COMPLEX",
      `An expression may nest ${MAX_EXPRESSION_DEPTH} deep and have ${MAX_EXPRESSION_NODES} parts. ` +
        "Compute some of it first, as a column of its own.",
    );
  }

  protected bindNode(node: ExprNode): Bound {
    switch (node.kind) {
      case "column":
        return node.path ? this.bindPath(node.path) : this.scope.resolve(node);
      case "literal":
        return node;
      case "alias":
        return this.bind(node.input);
      case "cast":
        return this.bindCast(node);
      case "call":
        if (node.name === "struct") return this.bind(withMemberNames(node));
        return this.bindCall(node);
      case "aggregate":
        return this.bindAggregate(node);
      case "window":
        return this.bindWindow(node);
      case "star":
        throw new SheafError("INVALID_USAGE_OF_STAR_OR_REGEX", "'*' is not a value. Name a column.");
    }
  }

  private bindPath(path: readonly string[]): Bound {
    const names = (this.sqlNames ??= new SqlNames(namedColumns(this.scope.fields)));
    const value = names.find(path, this.analysis);
    if (value) return value;
    throw names.unresolved(path);
  }

  private bindCall(node: CallNode): Bound {
    const args = operandsOf(node).map((arg) => this.bind(arg));
    return node.user ? analyzeUserCall(node.user, args) : analyzeCall(node.name, args, this.analysis);
  }

  private bindCast({ input, type, lenient }: CastNode): Bound {
    const value = this.bind(input);
    if (canCast(value.type, type)) {
      refuseDateDifference(value, value.type, type);
      return castTo(pinned(value), type, lenient);
    }
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${quote(spell(value))} is ${typeName(value.type)}, which cannot be cast to ${typeName(type)}. Try going through a string.`,
    );
  }

  private bindAggregate(node: AggregateNode): Bound {
    if (this.enclosingAggregate) {
      throw new SheafError(
        "NESTED_AGGREGATE_FUNCTION",
        `The aggregate ${node.name} is inside the aggregate ${this.enclosingAggregate}. Aggregate in two steps instead.`,
      );
    }
    this.enclosingAggregate = node.name;
    try {
      return analyzeAggregate(this.bindParts(node), this.analysis);
    } finally {
      this.enclosingAggregate = undefined;
    }
  }

  private bindWindow({ call, partitionBy, orderBy, frame }: WindowNode): Bound {
    if (this.enclosingAggregate) {
      throw new SheafError(
        "UNSUPPORTED_EXPR_FOR_OPERATOR",
        `The aggregate ${this.enclosingAggregate} cannot hold a window function. Compute that as a column first.`,
      );
    }
    const bindEdge = (edge: FrameEdge): FrameEdge<Bound> =>
      typeof edge === "string" ? edge : { offset: this.bind(edge.offset) };
    const window: WindowNode<Bound> = {
      kind: "window",
      call: this.bindParts(call),
      partitionBy: partitionBy.map((key) => this.bind(key)),
      orderBy: this.bindOrder(orderBy),
      frame: frame && { unit: frame.unit, start: bindEdge(frame.start), end: bindEdge(frame.end) },
    };
    return analyzeWindow(window, this.analysis);
  }

  private bindParts(node: AggregateNode): AggregateNode<Bound> {
    const everyColumn: readonly Bound[] = node.distinct ? this.scope.fields : [literal(1, INT)];
    const args = node.args.flatMap((arg) =>
      arg.kind === "star" && node.name === "count" && node.args.length === 1 && !arg.owner?.length
        ? everyColumn
        : [this.bind(arg)],
    );
    return {
      ...node,
      args,
      orderBy: this.bindOrder(node.orderBy),
      filter: node.filter && this.bind(node.filter),
    };
  }

  /** The typed twins of some sort keys. */
  bindOrder(keys: readonly SortKey[]): SortKey<Bound>[] {
    return keys.map((key) => mapSortKey(key, (value) => this.bind(value)));
  }
}

/** A cast to a value's own type pins it: a number or a `Date` stops following its neighbours. */
function pinned(value: Bound): Bound {
  const type = withoutOrigins(value.type);
  if (value.kind === "literal") return literal(value.value, type);
  return type === value.type ? value : Object.freeze({ ...value, type });
}

/** As a number, Spark would count its days. Sheaf's intervals have no such unit, and would count seconds. */
function refuseDateDifference(value: Bound, from: DataType, to: DataType): void {
  if (from.kind === to.kind)
    innerTypes(from).forEach((inner, i) => refuseDateDifference(value, inner, innerTypes(to)[i]));
  if (from.origin !== "date difference" || !isNumeric(to)) return;
  throw new SheafError(
    "UNSUPPORTED_FEATURE",
    `${quote(spell(value))} comes from one date less another, which cannot be cast to a number. ` +
      "Use datediff(end, start) for days, or cast it to interval day to second first for seconds.",
  );
}
