// PIVOT, UNPIVOT and the functions that make a row of each item.
import { castTo, type Field, fieldIdsIn, fingerprint, literal } from "../../expr/bound.js";
import type { CallNode, ExprNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import {
  appendPlan,
  filterPlan,
  keepFields,
  output,
  projectPlan,
  refuseAggregates,
} from "../../plan/build.js";
import type { Plan } from "../../plan/nodes.js";
import { explodePlan, unpivotPlan } from "../../plan/reshape/explode.js";
import { cellName, type PivotCell, pivotPlan } from "../../plan/reshape/pivot.js";
import { SqlNames } from "../../plan/sql-names.js";
import { readsOnly } from "../../plan/traits.js";
import { fieldsOf } from "../../plan/tree.js";
import { refuseWindows } from "../../plan/windows.js";
import { canCast } from "../../types/castability.js";
import { STRING, type TypeOf } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { itemsOf } from "../parse/primaries.js";
import type { GeneratorStep, PivotStep, UnpivotStep } from "../syntax.js";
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

/** Whether a node is a call of `explode` or `inline`. */
export function isGenerator(node: ExprNode): node is CallNode {
  return node.kind === "call" && /^(explode|inline)(_outer)?$/.test(node.name);
}

/** `explode` gives each item of an array, or each key and value of a map; `inline` gives each struct's members. */
export function planGenerator(
  input: Plan,
  { call, outer = false, alias }: Pick<GeneratorStep, "call"> & Partial<GeneratorStep>,
  binder: SqlBinder,
  analysis: Analysis,
): { plan: Plan; fields: readonly Field[] } {
  const { name, args } = call;
  if (!isGenerator(call)) {
    throw new SheafError(
      "UNRESOLVABLE_TABLE_VALUED_FUNCTION",
      `No function named ${quote(name)} makes rows. Choose from range, explode, inline, TUMBLE and HOP.`,
    );
  }
  if (args.length !== 1) throw new SheafError("WRONG_NUM_ARGS", `${name} takes one argument.`);
  const list = binder.bind(args[0]);
  refuseAggregates(name, list);
  refuseWindows(name, list);
  const exploded = explodePlan(input, [output("col", list)], outer || name.endsWith("_outer"));
  const [{ field: item }] = exploded.outputs;
  const spreads = name.startsWith("inline") || list.type.kind === "map";
  if (spreads && item.type.kind !== "struct")
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${name} needs an array of structs. Use explode for other items.`,
    );
  const members = spreads ? (item.type as TypeOf<"struct">).members : [];
  const values = spreads
    ? members.map((member) => analyzeCall("get_field", [item, literal(member.name, STRING)], analysis))
    : [item];
  if (alias?.columns && alias.columns.length !== values.length)
    throw new SheafError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `This ${name} makes ${values.length} column(s). Name each once.`,
    );
  const outputs = values.map((value, i) =>
    output(alias?.columns?.[i] ?? members[i]?.name ?? item.name, value),
  );
  return {
    plan: projectPlan(exploded, [...keepFields(input, fieldsOf(input)).outputs, ...outputs]),
    fields: outputs.map(({ field }) => field),
  };
}
