// A statement as it was written. Its expressions are the builders' own nodes.
import type { AliasNode, CallNode, ColumnNode, ExprNode, SortKey } from "../expr/nodes.js";
import type { JoinKind } from "../plan/nodes.js";

/** A query inside an expression. To the rest of the expression it is a column that only SQL can resolve. */
export interface SubqueryNode extends ColumnNode {
  readonly test: "value" | "exists" | "in";
  readonly query: Query;
  /** What stands before `IN`. */
  readonly operands: readonly ExprNode[];
}

/** Whether a node is a query inside an expression. */
export function isSubquery(node: ExprNode): node is SubqueryNode {
  return "query" in node;
}

/** Whether two pieces of syntax are alike in every part. */
export function sameSyntax(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  const [ours, theirs] = [Object.entries(a), Object.entries(b)];
  return (
    ours.length === theirs.length &&
    ours.every(([key, value], i) => key === theirs[i][0] && sameSyntax(value, theirs[i][1]))
  );
}

/** `explode(...) AS (a, b)`. Its `name` is the first of the names. */
export interface NamesNode extends AliasNode {
  readonly names: readonly string[];
}

/** The date or the time of the statement. */
export interface ClockNode extends AliasNode {
  /** What was written, if it had no brackets. A column of that name then comes first. */
  readonly word: string | undefined;
}

/** `AS name (columns)`. */
export interface TableAlias {
  readonly name: string;
  readonly columns: readonly string[] | undefined;
}

/** Something that gives rows. */
export type TablePrimary = { readonly alias: TableAlias | undefined } & (
  | { readonly kind: "named"; readonly name: string }
  | { readonly kind: "values"; readonly rows: readonly (readonly ExprNode[])[] }
  | { readonly kind: "subquery"; readonly query: Query }
  | { readonly kind: "nested"; readonly from: From }
  | { readonly kind: "function"; readonly name: string; readonly args: readonly ExprNode[] }
  | TimeWindowTable
);

/** Flink's `TUMBLE` or `HOP`, with the arguments of Spark's `window`. */
export interface TimeWindowTable {
  readonly kind: "timeWindow";
  readonly input: TablePrimary;
  readonly args: readonly ExprNode[];
}

/** `JOIN right`, and how its rows are matched. */
export interface JoinStep {
  readonly kind: "join";
  readonly how: JoinKind;
  readonly right: TablePrimary;
  readonly on?: ExprNode;
  readonly using?: readonly string[] | "natural";
}

/** `PIVOT (results FOR columns IN (cells))`. */
export interface PivotStep {
  readonly kind: "pivot";
  readonly results: readonly ExprNode[];
  readonly columns: readonly ExprNode[];
  readonly cells: readonly ExprNode[];
  readonly alias: TableAlias | undefined;
}

/** `UNPIVOT (valueNames FOR labelName IN (rows))`. */
export interface UnpivotStep {
  readonly kind: "unpivot";
  readonly keepsNulls: boolean;
  readonly valueNames: readonly string[];
  readonly labelName: string;
  readonly rows: readonly { readonly columns: readonly ColumnNode[]; readonly label: string | undefined }[];
  readonly alias: TableAlias | undefined;
}

/** `LATERAL VIEW explode(...) name AS columns`. */
export interface GeneratorStep {
  readonly kind: "generator";
  readonly call: CallNode;
  readonly outer: boolean;
  readonly alias: TableAlias;
}

/** One thing that is done to the rows so far. */
export type FromStep = JoinStep | PivotStep | UnpivotStep | GeneratorStep;

/** A FROM clause. It is a list, so that its length costs no stack. */
export interface From {
  readonly first: TablePrimary;
  readonly steps: readonly FromStep[];
}

/** One element of GROUP BY. A plain key is a set of one. */
export type GroupElement =
  | { readonly kind: "set"; readonly keys: readonly ExprNode[] }
  | { readonly kind: "rollup" | "cube"; readonly parts: readonly (readonly ExprNode[])[] }
  | { readonly kind: "sets"; readonly elements: readonly GroupElement[] };

/** A GROUP BY clause. */
export interface GroupBy {
  readonly elements: readonly GroupElement[];
  /** The keys that stand before Hive's `GROUPING SETS`, which has no comma. */
  readonly listed?: readonly ExprNode[];
}

/** `SELECT ... QUALIFY ...`. */
export interface Select {
  readonly kind: "select";
  readonly distinct: boolean;
  readonly items: readonly ExprNode[];
  readonly from?: From;
  readonly where?: ExprNode;
  readonly groupBy?: GroupBy;
  readonly having?: ExprNode;
  readonly qualify?: ExprNode;
}

/** `UNION ALL right`, and the like. */
export interface SetStep {
  readonly verb: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly right: QueryBody;
}

/** What a query orders and limits. */
export type QueryBody =
  Select | Query | { readonly kind: "sets"; readonly first: QueryBody; readonly steps: readonly SetStep[] };

/** A query with a name: a view, or one entry of WITH. */
export interface NamedQuery extends TableAlias {
  readonly query: Query;
}

/** `WITH ... body ORDER BY ... LIMIT ...`. */
export interface Query {
  readonly kind: "query";
  readonly named: readonly NamedQuery[];
  readonly body: QueryBody;
  readonly orderBy: readonly SortKey[];
  readonly limit?: ExprNode;
  readonly offset?: ExprNode;
}

/** All that a session runs. */
export type Statement =
  | Query
  | { readonly kind: "createView"; readonly view: NamedQuery; readonly replaces: boolean }
  | { readonly kind: "dropView"; readonly name: string; readonly ifExists: boolean };
