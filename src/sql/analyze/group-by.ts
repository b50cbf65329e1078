import { type Bound, childrenOf, fingerprint } from "../../expr/bound.js";
import type { ExprNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { hasAggregate, refuseAggregates } from "../../plan/build.js";
import { checkKey } from "../../plan/grouping.js";
import type { NamedColumn, SqlNames } from "../../plan/sql-names.js";
import { isOuterField } from "../../plan/subqueries/outer-fields.js";
import { checkSetCount, cubeSets, type GroupingSets, rollupSets } from "../../plan/subtotals.js";
import { quote, SheafError } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { blaming } from "../places.js";
import type { GroupBy, GroupElement } from "../syntax.js";
import type { SqlBinder } from "./binder.js";

/** The keys of a GROUP BY, and their subsets if it has subtotals. */
export interface Keys {
  readonly keys: readonly Bound[];
  readonly sets?: GroupingSets;
}

/** The result that a whole number in GROUP BY or ORDER BY stands for, if the node is one. */
export function resultAt(
  node: ExprNode,
  results: readonly NamedColumn[],
  clause: "GROUP" | "ORDER",
): Bound | undefined {
  if (node.kind !== "literal" || node.type.kind !== "int" || node.value === null) return undefined;
  const result = results[(node.value as number) - 1];
  if (result) return result.value;
  throw new SheafError(
    `${clause}_BY_POS_OUT_OF_RANGE`,
    `${clause} BY ${String(node.value)} is not a position in the select list, which has ${results.length}.`,
  );
}

/** Whether a node is the word ALL, and no column has that name. */
export function isAll(node: ExprNode | undefined, names: SqlNames): boolean {
  const isWord = node?.kind === "column" && node.path?.length === 1 && foldCase(node.name) === "all";
  return isWord && names.candidates(["all"]).columns.length === 0;
}

/** The expressions that stand in a GROUP BY. */
export function writtenKeys(elements: readonly GroupElement[]): ExprNode[] {
  return elements.flatMap((element) =>
    element.kind === "set"
      ? element.keys
      : element.kind === "sets"
        ? writtenKeys(element.elements)
        : element.parts.flat(),
  );
}

/** Binds a GROUP BY. A key may be a column, else the alias or the position of a result. */
export function bindKeys(
  { elements, listed }: GroupBy,
  results: readonly NamedColumn[],
  binder: SqlBinder,
  names: SqlNames,
): Keys {
  const written = writtenKeys(elements);
  const isPlain = elements.every(({ kind }) => kind === "set");
  if (isPlain && written.length === 1 && isAll(written[0], names)) return { keys: unaggregated(results) };
  const bind = (node: ExprNode): Bound =>
    blaming(node, () => {
      const positional = resultAt(node, results, "GROUP");
      if (positional) refuseAggregates("A group's key", positional, "GROUP_BY_POS_AGGREGATE");
      const key = positional ?? binder.bind(node);
      checkKey(key);
      if (!isOuterField(key)) return key;
      throw new SheafError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        `${quote(spell(key))} comes from the query around this one, so it is the same in every row. Leave it out of GROUP BY.`,
      );
    });
  const bound = new Map([...(listed ?? []), ...written].map((node) => [node, bind(node)]));
  const keyOf = (node: ExprNode): Bound => bound.get(node)!;
  const keys = (listed ?? written).map(keyOf);
  if (isPlain) return { keys };
  const known = new Set(keys.map(fingerprint));
  const stray = written.find((node) => !known.has(fingerprint(keyOf(node))));
  if (stray)
    throw new SheafError(
      "MISSING_AGGREGATION",
      `${quote(spell(stray))} is in GROUPING SETS but not before it. List it there too.`,
    );
  return { keys, sets: crossed(elements.map(setsOf)).map((set) => set.map(keyOf)) };
}

function unaggregated(results: readonly NamedColumn[]): Bound[] {
  const keys = results.map(({ value }) => value).filter((value) => !hasAggregate(value));
  const readsRows = (node: Bound): boolean =>
    node.kind === "field" || (node.kind !== "aggregate" && childrenOf(node).some(readsRows));
  if (keys.length > 0 || !results.some(({ value }) => readsRows(value))) return keys;
  throw new SheafError(
    "UNRESOLVED_ALL_IN_GROUP_BY",
    "GROUP BY ALL finds no result without an aggregate, yet a column stands outside one. List the keys.",
  );
}

function setsOf(element: GroupElement): (readonly ExprNode[])[] {
  if (element.kind === "set") return [element.keys];
  if (element.kind === "sets") return element.elements.flatMap(setsOf);
  checkSetCount(element.parts.length);
  return (element.kind === "cube" ? cubeSets : rollupSets)(element.parts).map((parts) => parts.flat());
}

/** Every way of taking one set from each list. */
function crossed(lists: readonly (readonly (readonly ExprNode[])[])[]): ExprNode[][] {
  checkSetCount(lists.reduce((count, list) => count * list.length, 1));
  return lists.reduce(
    (sets: ExprNode[][], list) => sets.flatMap((set) => list.map((more) => [...set, ...more])),
    [[]],
  );
}
