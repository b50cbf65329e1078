import { literal } from "../../expr/bound.js";
import { callNode } from "../../expr/nodes.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import { output, projectPlan } from "../../plan/build.js";
import { timeWindowPlan } from "../../plan/reshape/time-windows.js";
import { checkSize } from "../../plan/size.js";
import { namedColumns, SqlNames } from "../../plan/sql-names.js";
import { fieldsOf } from "../../plan/tree.js";
import { DAY_TIME } from "../../types/data-type.js";
import { MICROS_PER_MILLI } from "../../types/time/calendar.js";
import { blaming } from "../places.js";
import type { From, FromStep, TableAlias, TablePrimary, TimeWindowTable } from "../syntax.js";
import { SqlBinder } from "./binder.js";
import { type Context, type NamedRows, namedRows, renamedPlan, visibleColumns } from "./context.js";
import { planGenerator } from "./generators.js";
import { oneRowPlan, rangePlan, valuesPlan } from "./inline-tables.js";
import { planJoin } from "./joins.js";
import { planPivot, planUnpivot } from "./reshape.js";

/** The rows of a FROM clause. */
export function planFrom({ first, steps }: From, context: Context): NamedRows {
  return steps.reduce(
    (rows, step) =>
      blaming(step, () => {
        const next = planStep(rows, step, context);
        checkSize(next.plan);
        return next;
      }),
    planTable(first, context),
  );
}

function planStep(rows: NamedRows, step: FromStep, context: Context): NamedRows {
  switch (step.kind) {
    case "join":
      return planJoin(rows, step, context, planTable);
    case "pivot":
      return aliased(namedRows(planPivot(rows, step, context)), step.alias);
    case "unpivot":
      return aliased(namedRows(planUnpivot(rows, step, context)), step.alias);
    case "generator": {
      const binder = new SqlBinder(context, new SqlNames(rows.columns));
      const { plan, fields } = planGenerator(rows.plan, step, binder, context.analysis);
      return { plan, columns: [...rows.columns, ...namedColumns(fields, step.alias.name)] };
    }
  }
}

/** The rows of one table, under its alias. */
export function planTable(table: TablePrimary, context: Context): NamedRows {
  return blaming(table, () => aliased(planUnnamed(table, context), table.alias));
}

function planUnnamed(table: TablePrimary, context: Context): NamedRows {
  switch (table.kind) {
    case "named":
      return namedRows(context.table(table.name), table.name.split(".").at(-1));
    case "values":
      return namedRows(valuesPlan(table.rows, context));
    case "subquery":
      return namedRows(context.plan(table.query, context));
    case "nested":
      return planFrom(table.from, context);
    case "timeWindow":
      return planTimeWindows(table, context);
    case "function": {
      const binder = new SqlBinder(context, new SqlNames([]));
      const { name, args } = table;
      if (name === "range")
        return namedRows(
          rangePlan(
            args.map((arg) => binder.bind(arg)),
            context.analysis,
          ),
        );
      const { plan } = planGenerator(oneRowPlan(), { call: callNode(name, args) }, binder, context.analysis);
      return namedRows(plan);
    }
  }
}

function aliased(rows: NamedRows, alias: TableAlias | undefined): NamedRows {
  if (!alias) return rows;
  const columns = visibleColumns(rows);
  if (!alias.columns)
    return { ...rows, columns: columns.map((column) => ({ ...column, table: alias.name })) };
  const plan = projectPlan(
    rows.plan,
    columns.map(({ name, value }) => output(name, value)),
  );
  return namedRows(renamedPlan(plan, alias.columns), alias.name);
}

/** As in Flink, `window_time` is the window's last millisecond. */
function planTimeWindows({ input, args }: TimeWindowTable, context: Context): NamedRows {
  const { analysis } = context;
  const rows = planTable(input, context);
  const binder = new SqlBinder(context, new SqlNames(rows.columns));
  const plan = timeWindowPlan(
    rows.plan,
    "window",
    args.map((arg) => binder.bind(arg)),
    [],
    analysis,
  );
  const edges = fieldsOf(plan).slice(-2);
  const last = analyzeCall("-", [edges[1], literal(MICROS_PER_MILLI, DAY_TIME)], analysis);
  const added = [...namedColumns(edges), { name: "window_time", value: last }];
  return {
    plan,
    columns: [...rows.columns.filter((column) => !added.some(({ name }) => name === column.name)), ...added],
  };
}
