// PIVOT and UNPIVOT.
import { castTo, fieldIdsIn, fingerprint } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import { appendPlan, filterPlan, output } from "../../plan/build.js";
import type { Plan } from "../../plan/nodes.js";
import { unpivotPlan } from "../../plan/reshape/explode.js";
import { cellName, type PivotCell, pivotPlan } from "../../plan/reshape/pivot.js";
import { SqlNames } from "../../plan/sql-names.js";
import { readsOnly } from "../../plan/traits.js";
import { fieldsOf } from "../../plan/tree.js";
import { canCast } from "../../types/castability.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { itemsOf } from "../parse/primaries.js";
import type { PivotStep, UnpivotStep } from "../syntax.js";
import { resultName, SqlBinder } from "./binder.js";
import { type Context, type NamedRows, visibleColumns } from "./context.js";

/** The columns that a pivot does not mention are its keys. */
export function planPivot(rows: NamedRows, step: PivotStep, context: Context): Plan {
  const { analysis } = context;
  const binder = new SqlBinder(context, new SqlNames(rows.columns));
  const columns = step.columns.map((column) => binder.bind(column));
  const results = step.results.map((node) => output(resultName(node), binder.bind(node)));
  const mentioned = fieldIdsIn([...columns, ...results.map(({ value }) => value)]);
  const keys = visibleColumns(rows).filter(({ value }) => !readsOnly(value, mentioned));
  const cells = step.cells.map((node): PivotCell => {
    const cell = node.kind === "alias" ? node.input : node;
    const given = (columns.length > 1 ? itemsOf(cell) : [cell]).map((item) => binder.bind(item));
    if (given.length !== columns.length || given.some(({ type }, i) => !canCast(type, columns[i].type))) {
      throw new SheafError(
        "PIVOT_VALUE_DATA_TYPE_MISMATCH",
        `The pivot's value ${quote(spell(cell))} does not fit ${columns.map(({ type }) => typeName(type)).join(", ")}.`,
      );
    }
    const names = given.map((value) => cellName(value, analysis));
    const name = node.kind === "alias" ? node.name : names.length > 1 ? `{${names.join(", ")}}` : names[0];
    return { name, values: given.map((value, i) => castTo(value, columns[i].type)) };
  });
  return pivotPlan(
    rows.plan,
    keys.map(({ name, value }) => output(name, value)),
    columns,
    cells,
    results,
    analysis,
  );
}

/** The columns that an unpivot does not mention stay. A row whose values are all NULL goes, unless it is asked for. */
export function planUnpivot(rows: NamedRows, step: UnpivotStep, context: Context): Plan {
  const { analysis } = context;
  const binder = new SqlBinder(context, new SqlNames(rows.columns));
  const turned = step.rows.map(({ columns, label }) => ({
    label: label ?? columns.map(({ name }) => name).join("_"),
    values: columns.map((column) => binder.bind(column)),
  }));
  const mentioned = new Set(turned.flatMap(({ values }) => values.map(fingerprint)));
  const kept = visibleColumns(rows)
    .filter(({ value }) => !mentioned.has(fingerprint(value)))
    .map(({ name, value }) => output(name, value));
  const input = appendPlan(rows.plan, kept);
  const plan = unpivotPlan(
    input,
    kept.map(({ field }) => field),
    turned,
    [step.labelName, ...step.valueNames],
    analysis,
  );
  const hasValue = fieldsOf(plan)
    .slice(kept.length + 1)
    .map((field) => analyzeCall("isnotnull", [field], analysis));
  return step.keepsNulls ? plan : filterPlan(plan, analyzeCall("or", hasValue, analysis));
}
