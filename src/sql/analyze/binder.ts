import { type Bound, type BoundWindow, childrenOf, fieldsIn, literal } from "../../expr/bound.js";
import {
  type AggregateNode,
  aggregateNode,
  type CallNode,
  type ColumnNode,
  type ExprNode,
} from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import { measuresDateInHours } from "../../functions/windows/frame.js";
import { Binder, scopeOf } from "../../plan/binder.js";
import { refuseAggregates } from "../../plan/build.js";
import { measuring } from "../../plan/extent.js";
import { type NamedColumn, SqlNames } from "../../plan/sql-names.js";
import { isOuterField } from "../../plan/subqueries/outer-fields.js";
import { STRING } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { ROW_MAKERS } from "../parse/calls.js";
import { blaming } from "../places.js";
import { type ClockNode, isSubquery, type SubqueryNode } from "../syntax.js";
import { type Context, visibleColumns } from "./context.js";
import { OuterScope } from "./outer-scope.js";
import { columnsExcept } from "./star-except.js";
import { hasSubquery } from "./subqueries.js";

const extentOf = measuring(childrenOf);

/** A name whose value is already known. */
interface KnownColumn extends ColumnNode {
  readonly value: Bound;
}

/** What a clause sees besides the columns of FROM. */
export interface ClauseNames {
  /** The results of the select list. */
  readonly results?: SqlNames;
  /** Whether a result hides a column of the same name, outside an aggregate. */
  readonly resultHides?: (column: Bound) => boolean;
  /** The query's time window, which is both a call and a column. */
  readonly timeWindow?: { readonly spelling: string; readonly value: Bound };
}

/** Binds one clause's expressions by SQL's rules, and points its errors at the text. */
export class SqlBinder extends Binder {
  constructor(
    private readonly context: Context,
    private readonly names: SqlNames,
    private readonly clause: ClauseNames = {},
  ) {
    super(scopeOf([]), context.analysis);
  }

  override bind(node: ExprNode): Bound {
    return node.kind === "literal" ? node : blaming(node, () => super.bind(node));
  }

  /** The columns that a star stands for, or else the node itself. */
  expand(node: ExprNode): readonly ExprNode[] {
    if (node.kind !== "star") return [this.columnBehind(node) ?? node];
    const { owner = [], except = [] } = node;
    const kept = blaming(node, () => {
      const columns = owner.length === 0 ? visibleColumns(this.names) : this.columnsOf(owner);
      // A name is first one of the star's own columns.
      const own = new SqlNames(columns);
      const dropped = except.map(
        (column) => blaming(column, () => own.find(column.path!, this.analysis)) ?? this.bind(column),
      );
      return columnsExcept(columns, dropped, this.analysis);
    });
    return kept.map(({ name, value }): KnownColumn => ({ kind: "column", name, value }));
  }

  protected override bindNode(node: ExprNode): Bound {
    const column = node.kind === "column" ? node : this.columnBehind(node);
    if (column) return this.bindName(column);
    if (node.kind === "window")
      return checkDateRange(super.bindNode({ ...node, call: this.withoutStars(node.call) }));
    if (node.kind === "aggregate") return this.bindAggregateCall(node);
    if (node.kind !== "call") return super.bindNode(node);
    if (!ROW_MAKERS.test(node.name)) return super.bindNode(this.withoutStars(node));
    const { timeWindow } = this.clause;
    if (timeWindow?.spelling === foldCase(spell(node))) return timeWindow.value;
    throw new SheafError(
      "UNSUPPORTED_EXPR_FOR_OPERATOR",
      `${node.name} makes rows, so a query may have one, as a whole item of SELECT${/window/.test(node.name) ? " or GROUP BY" : " without GROUP BY"}. Put it in a subquery.`,
    );
  }

  /** The column that a bare `current_date` or `current_timestamp` names, if there is one. */
  private columnBehind(node: ExprNode): ColumnNode | undefined {
    const { word } = node as Partial<ClockNode>;
    if (!word || this.names.candidates([word]).columns.length === 0) return undefined;
    return { kind: "column", name: word, path: [word] };
  }

  private withoutStars<Node extends CallNode | AggregateNode>(call: Node): Node {
    const stars = call.args.filter((arg) => arg.kind === "star");
    if (stars.length === 0) return call;
    const countsRows = call.name === "count" && call.args.length === 1 && !(call as AggregateNode).distinct;
    if (countsRows && stars[0].owner?.length)
      refuseStar("count(table.*) is unclear. Write count(*) for the rows, or list the columns.");
    return countsRows ? call : { ...call, args: call.args.flatMap((arg) => this.expand(arg)) };
  }

  private bindName(node: ColumnNode): Bound {
    if ("value" in node) return (node as KnownColumn).value;
    if (isSubquery(node)) return this.bindSubquery(node);
    const path = node.path ?? [node.name];
    const value = this.lookUp(path, this.enclosingAggregate !== undefined);
    if (value && this.enclosingAggregate)
      refuseAggregates(this.enclosingAggregate, value, "NESTED_AGGREGATE_FUNCTION");
    return value ?? this.bindUnknown(path);
  }

  private lookUp(path: readonly string[], inAggregate: boolean): Bound | undefined {
    const { names, analysis } = this;
    const { results, resultHides } = this.clause;
    const [column] = names.candidates(path).columns;
    const mayBeResult = !column || (resultHides?.(column.value) && !inAggregate);
    const isResult = mayBeResult && (!column || results?.candidates(path).columns.length === 1);
    const value = (isResult ? results?.find(path, analysis) : undefined) ?? names.find(path, analysis);
    // An alias stands for its whole expression.
    if (value && isResult) this.admit(extentOf(value));
    return value;
  }

  private bindSubquery({ test, query, operands }: SubqueryNode): Bound {
    const { context, enclosingAggregate } = this;
    const outer = new OuterScope(
      (path, inAggregate) => this.lookUp(path, inAggregate || enclosingAggregate !== undefined),
      context.outer,
    );
    const plan = context.plan(query, { ...context, outer });
    const bound = operands.map((operand) => this.bind(operand));
    const call = context.subqueries.add({ test, query, context, outer }, plan, bound);
    if (enclosingAggregate) refuseAggregates(enclosingAggregate, call, "NESTED_AGGREGATE_FUNCTION");
    return call;
  }

  /** An aggregate that reads only the query around this one is that query's, and a constant here. */
  private bindAggregateCall(node: AggregateNode): Bound {
    const call = super.bindNode(this.withoutStars(node));
    const { outer, subqueries } = this.context;
    const fields = fieldsIn(call);
    if (!outer || !fields.every(isOuterField)) return call;
    if (!hasSubquery(call)) return fields.length > 0 ? outer.adopt(call) : call;
    if (fields.length === 0 && !subqueries.looksFurtherOut(call)) return call;
    throw new SheafError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
      `This ${node.name} holds a subquery, and reads only the query around its own. Compute it in that query.`,
    );
  }

  private bindUnknown(path: readonly string[]): Bound {
    if (path.length === 1 && foldCase(path[0]) === "grouping__id")
      return this.bind(aggregateNode("grouping_id", []));
    const outer = this.context.outer?.find(path, this.enclosingAggregate !== undefined);
    if (outer) return outer;
    if (this.context.lateral.some((names) => names.candidates(path).columns.length > 0)) {
      throw new SheafError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        `A LATERAL subquery is not supported, and this one reads ${quote(path.join("."))} from a table before it. Use a join, or a correlated subquery in SELECT.`,
      );
    }
    // Flink's manual reads a table of one column by the table's alias.
    const columns = path.length === 1 ? this.names.of(path[0]) : [];
    if (columns.length === 1) return columns[0].value;
    throw this.names.unresolved(path);
  }

  /** The columns of `table.*`, or the members of `struct.*`. */
  private columnsOf(owner: readonly string[]): NamedColumn[] {
    const columns = owner.length === 1 ? this.names.of(owner[0]) : [];
    if (columns.length > 0) return columns;
    const struct = this.names.find(owner, this.analysis);
    if (struct?.type.kind !== "struct") {
      throw new SheafError(
        "CANNOT_RESOLVE_STAR_EXPAND",
        `${quote(owner.join("."))} is neither a table nor a struct, so it has no columns. Check the aliases in FROM.`,
      );
    }
    return struct.type.members.map(({ name }) => ({
      name,
      value: analyzeCall("get_field", [struct, literal(name, STRING)], this.analysis),
    }));
  }
}

function refuseStar(message: string): never {
  throw new SheafError("INVALID_USAGE_OF_STAR_OR_REGEX", message);
}

function checkDateRange(window: Bound): Bound {
  if (!measuresDateInHours(window as BoundWindow)) return window;
  throw new SheafError(
    "DATATYPE_MISMATCH",
    "A frame over dates is measured in whole days. Cast the sort key to a timestamp.",
  );
}

/** The name of a result: its alias, or what Spark calls it. */
export function resultName(node: ExprNode): string {
  let inner = node;
  while (inner.kind === "cast") inner = inner.input;
  if (node.kind === "call" && node.name === "." && node.args[0].kind === "column") return spell(node.args[1]);
  return spell(inner.kind === "column" ? inner : node);
}
