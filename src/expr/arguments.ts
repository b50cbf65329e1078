// The one layer that turns what callers pass into nodes.
import { DOUBLE, VOID } from "../types/data-type.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { inferType } from "../types/inference.js";
import { toScalar } from "../types/js-writer.js";
import { columnNode, type ExprNode, type LiteralNode, type SortKey } from "./nodes.js";

/** Where a builder keeps its node. Registered, so that builders from two copies of Sheaf mix. */
export const NODE: unique symbol = Symbol.for("sheaf.node");

/** Where `asc` and `desc` keep their key. */
export const SORT_KEY: unique symbol = Symbol.for("sheaf.sortKey");

/** The node of an expression builder, or undefined for any other value. */
export function nodeIn(value: unknown): ExprNode | undefined {
  return (value as { [NODE]?: ExprNode } | null | undefined)?.[NODE];
}

/** A column argument of `owner`: an expression, or a string that names a column. */
export function toColumn(value: unknown, owner: string): ExprNode {
  const node = typeof value === "string" ? columnNode(value) : nodeIn(value);
  if (node) return node;
  const hint =
    typeof value === "function"
      ? "Build one from col(...)"
      : Array.isArray(value)
        ? "Spread a list of columns, as in (...names)"
        : "Wrap a constant in lit(...)";
  throw invalidArgument(
    `${owner} takes a column's name or an expression, not ${describeValue(value)}. ${hint}.`,
  );
}

/** An operand: an expression, or a value that is taken as a literal. */
export function toOperand(value: unknown): ExprNode {
  return nodeIn(value) ?? toLiteral(value);
}

/** A JavaScript value as a constant. */
export function toLiteral(value: unknown): LiteralNode {
  if (value === undefined || sortKeyIn(value)) {
    throw invalidArgument(
      value === undefined
        ? "An argument is undefined. Pass null for SQL's NULL."
        : "asc() and desc() belong in orderBy() and withinGroup(), not inside an expression.",
    );
  }
  if (value === null) return Object.freeze({ kind: "literal", value, type: VOID });
  if (typeof value === "number")
    return Object.freeze({ kind: "literal", value, type: DOUBLE, flexible: true });
  const type = inferType([value], "a literal");
  return Object.freeze({ kind: "literal", value: toScalar(value, type), type });
}

/** A key of an ordering: `asc(...)`, `desc(...)`, or a column argument, which ascends. */
export function toSortKey(value: unknown, owner: string): SortKey {
  return (
    sortKeyIn(value) ?? Object.freeze({ value: toColumn(value, owner), descending: false, nullsFirst: true })
  );
}

function sortKeyIn(value: unknown): SortKey | undefined {
  return (value as { [SORT_KEY]?: SortKey } | null | undefined)?.[SORT_KEY];
}

/** A name for a column. */
export function toName(value: unknown, owner: string): string {
  if (typeof value === "string") return value;
  throw invalidArgument(`${owner} takes a column's name, not ${describeValue(value)}.`);
}
