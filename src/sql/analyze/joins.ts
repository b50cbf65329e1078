import { type Field, fingerprint } from "../../expr/bound.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import { output, projectPlan } from "../../plan/build.js";
import { joinPlan, sharedKey } from "../../plan/joins.js";
import { type NamedColumn, SqlNames } from "../../plan/sql-names.js";
import { fieldsOf } from "../../plan/tree.js";
import { quote, SheafError } from "../../types/errors.js";
import { blaming } from "../places.js";
import type { JoinStep } from "../syntax.js";
import { SqlBinder } from "./binder.js";
import { type Context, type NamedRows, visibleColumns } from "./context.js";

/** Joins the rows so far to another table, which `planTable` plans: it may have joins of its own. */
export function planJoin(
  leftRows: NamedRows,
  { how, right: table, on, using }: JoinStep,
  context: Context,
  planTable: (table: JoinStep["right"], context: Context) => NamedRows,
): NamedRows {
  const { analysis } = context;
  const leftNames = new SqlNames(leftRows.columns);
  const left = leftRows.columns.every(({ value }) => value.kind === "field")
    ? leftRows
    : inOwnFields(leftRows);
  const right = inOwnFields(planTable(table, { ...context, lateral: [...context.lateral, leftNames] }));
  const keys = sharedColumns(left, right, using);
  const conditions = keys.map((pair) =>
    analyzeCall(
      "=",
      pair.map(({ value }) => value),
      analysis,
    ),
  );
  if (on) conditions.push(new SqlBinder(context, new SqlNames([...left.columns, ...right.columns])).bind(on));
  const plan = blaming(on ?? table, () => joinPlan(left.plan, right.plan, how, conditions));

  // An outer join makes the fields of a side nullable, and a semi join drops one.
  const fields = new Map(fieldsOf(plan).map((field) => [field.id, field]));
  const joined = ({ value }: NamedColumn): Field => fields.get((value as Field).id)!;
  const merged = keys.map(([ours, theirs]) => ({
    name: ours.name,
    value: sharedKey(how, joined(ours), joined(theirs), analysis),
  }));
  const hidden = new Set(keys.flat());
  const own = [...left.columns, ...right.columns].filter(joined);
  return {
    plan,
    columns: [
      ...merged,
      ...own.map((column) => ({
        ...column,
        value: joined(column),
        hidden: column.hidden || hidden.has(column),
      })),
    ],
  };
}

/** The same rows with a new field for each column: the two sides of a join may be one table. */
function inOwnFields({ plan, columns }: NamedRows): NamedRows {
  const outputs = new Map(columns.map(({ name, value }) => [fingerprint(value), output(name, value)]));
  return {
    plan: projectPlan(plan, [...outputs.values()]),
    columns: columns.map((column) => ({ ...column, value: outputs.get(fingerprint(column.value))!.field })),
  };
}

/** The pairs of columns that USING or NATURAL matches. */
function sharedColumns(left: NamedRows, right: NamedRows, using: JoinStep["using"] = []): NamedColumn[][] {
  const sides = [left, right].map(({ columns }) => new SqlNames(columns));
  const isShared = (name: string): boolean => sides[1].candidates([name]).columns.length > 0;
  const names =
    using === "natural"
      ? visibleColumns(left)
          .map(({ name }) => name)
          .filter(isShared)
      : using;
  return names.map((name) =>
    sides.map((side, i) => {
      const { columns } = side.candidates([name]);
      if (columns.length === 1) return columns[0];
      throw new SheafError(
        columns.length === 0 ? "UNRESOLVED_USING_COLUMN_FOR_JOIN" : "AMBIGUOUS_REFERENCE",
        `The ${i === 0 ? "left" : "right"} side of this join has ${columns.length} columns named ${quote(name)}. Match the sides with ON.`,
      );
    }),
  );
}
