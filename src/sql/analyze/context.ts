import type { Analysis } from "../../functions/definition.js";
import { output, projectPlan } from "../../plan/build.js";
import type { Output, Plan } from "../../plan/nodes.js";
import { type NamedColumn, namedColumns, type SqlNames } from "../../plan/sql-names.js";
import { fieldsOf } from "../../plan/tree.js";
import { SheafError } from "../../types/errors.js";
import type { Query } from "../syntax.js";
import type { OuterScope } from "./outer-scope.js";
import type { Subqueries } from "./subqueries.js";

/** Rows, and the names that reach their columns. */
export interface NamedRows {
  readonly plan: Plan;
  readonly columns: readonly NamedColumn[];
}

/** What a query can see beyond its own FROM clause. */
export interface Context {
  readonly analysis: Analysis;
  readonly subqueries: Subqueries;
  /** The queries around it, if it is a subquery in an expression. */
  readonly outer?: OuterScope;
  /** The tables before it in FROM. They are known only so that reading one can be refused by name. */
  readonly lateral: readonly SqlNames[];
  /** The rows of a view, a registered frame or an entry of WITH. */
  table(name: string): Plan;
  /** Plans a query that stands inside this one. */
  plan(query: Query, context: Context): Plan;
}

/** A plan's columns, under an alias. A column that was selected twice is still one column. */
export function namedRows(plan: Plan, table?: string): NamedRows {
  const columns = namedColumns(fieldsOf(plan), table);
  if (plan.kind !== "project") return { plan, columns };
  const firsts = new Map<string, NamedColumn>();
  const firstCopy = (column: NamedColumn, { value }: Output): NamedColumn => {
    if (value.kind !== "field") return column;
    const key = `${value.id} ${column.name}`;
    if (!firsts.has(key)) firsts.set(key, column);
    return { ...firsts.get(key)! };
  };
  return { plan, columns: columns.map((column, i) => firstCopy(column, plan.outputs[i])) };
}

/** The columns that `*` stands for. */
export function visibleColumns({ columns }: Pick<NamedRows, "columns">): NamedColumn[] {
  return columns.filter(({ hidden }) => !hidden);
}

/** The same rows in fields that no other plan has, with other names if any are given. */
export function renamedPlan(plan: Plan, names?: readonly string[]): Plan {
  const fields = fieldsOf(plan);
  if (names && names.length !== fields.length) {
    throw new SheafError(
      "ASSIGNMENT_ARITY_MISMATCH",
      `${names.length} name(s) are given for ${fields.length} column(s). Name each column once.`,
    );
  }
  return projectPlan(
    plan,
    fields.map((field, i) => output(names?.[i] ?? field.name, field)),
  );
}
