// The functions that make several rows of one. Each explodes some arrays of equal length, and spreads their items.
import { type Bound, constantValue, type Field, literal } from "../../expr/bound.js";
import type { CallNode, ExprNode } from "../../expr/nodes.js";
import { analyzeCall, toConstant } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { keepFields, output, projectPlan, refuseAggregates } from "../../plan/build.js";
import type { Explode, Output, Plan } from "../../plan/nodes.js";
import { explodePlan } from "../../plan/reshape/explode.js";
import { fieldsOf } from "../../plan/tree.js";
import { refuseWindows } from "../../plan/windows.js";
import { sameType, STRING, VOID } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { GENERATORS } from "../parse/calls.js";
import type { GeneratorStep } from "../syntax.js";
import type { SqlBinder } from "./binder.js";

/** The most rows that `stack` makes of one. Each is a value in the plan, even if it is only padding. */
const MAX_STACKED_ROWS = 100_000;

/** The rows of a generator, and its columns over them. */
interface Generated {
  readonly plan: Explode;
  readonly columns: readonly Output[];
}

/** Whether a node is a call of a generator. */
export function isGenerator(node: ExprNode): node is CallNode {
  return node.kind === "call" && GENERATORS.test(node.name);
}

/** The input's rows, each once for every row that a generator makes of it, with the generator's fields last. */
export function planGenerator(
  input: Plan,
  { call, outer = false, alias }: Pick<GeneratorStep, "call"> & Partial<GeneratorStep>,
  binder: SqlBinder,
  analysis: Analysis,
): { plan: Plan; fields: readonly Field[] } {
  const { name } = call;
  if (!GENERATORS.test(name)) {
    throw new SheafError(
      "UNRESOLVABLE_TABLE_VALUED_FUNCTION",
      `No function named ${quote(name)} makes rows. Choose from range, explode, posexplode, inline, stack, TUMBLE and HOP.`,
    );
  }
  const args = call.args.map((arg) => binder.bind(arg));
  for (const arg of args) {
    refuseAggregates(name, arg);
    refuseWindows(name, arg);
  }
  const { plan, columns } =
    name === "stack"
      ? stacked(input, args, analysis)
      : exploded(input, name, args, outer || name.endsWith("_outer"), analysis);
  if (alias?.columns && alias.columns.length !== columns.length)
    throw new SheafError(
      "UDTF_ALIAS_NUMBER_MISMATCH",
      `This ${name} makes ${columns.length} column(s). Name each once.`,
    );
  const outputs = columns.map(({ field, value }, i) => output(alias?.columns?.[i] ?? field.name, value));
  return {
    plan: projectPlan(plan, [...keepFields(input, fieldsOf(input)).outputs, ...outputs]),
    fields: outputs.map(({ field }) => field),
  };
}

/**
 * `explode` gives each item of an array, or each key and value of a map, and `posexplode` their position too. `inline`
 * gives each struct's members.
 */
function exploded(
  input: Plan,
  name: string,
  args: readonly Bound[],
  keepsEmpty: boolean,
  analysis: Analysis,
): Generated {
  if (args.length !== 1) throw new SheafError("WRONG_NUM_ARGS", `${name} takes one argument.`);
  const [list] = args;
  const isNumbered = name.startsWith("pos") && (list.type.kind === "array" || list.type.kind === "map");
  const numbers = isNumbered ? [output("pos", analyzeCall("item_positions", [list], analysis))] : [];
  const plan = explodePlan(input, [...numbers, output("col", list)], keepsEmpty);
  const columns = plan.outputs.map(({ field }) => output(field.name, field));
  if (!name.startsWith("inline") && list.type.kind !== "map") return { plan, columns };
  const { value: item } = columns.pop()!;
  if (item.type.kind !== "struct")
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${name} needs an array of structs. Use explode for other items.`,
    );
  const members = item.type.members.map((member) =>
    output(member.name, analyzeCall("get_field", [item, literal(member.name, STRING)], analysis)),
  );
  return { plan, columns: [...columns, ...members] };
}

/** `stack(n, values)` deals the values out to `n` rows, a row at a time, and fills what is left with NULLs. */
function stacked(input: Plan, [count, ...values]: readonly Bound[], analysis: Analysis): Generated {
  if (values.length === 0)
    throw new SheafError("WRONG_NUM_ARGS", "stack takes a number of rows, and at least one value.");
  const rows =
    count.type.kind === "int" && constantValue<number>(toConstant("stack", "count", count, analysis));
  if (!rows || rows < 0 || rows > MAX_STACKED_ROWS)
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `The first argument of stack is its number of rows: an int from 1 to ${MAX_STACKED_ROWS}.`,
    );
  const width = Math.ceil(values.length / rows);
  const lists = Array.from({ length: width }, (_, column) => {
    const cells = Array.from(
      { length: rows },
      (_, row) => values[row * width + column] ?? literal(null, VOID),
    );
    const types = cells.map(({ type }) => type).filter(({ kind }) => kind !== "void");
    const other = types.find((type) => !sameType(type, types[0]));
    if (other)
      throw new SheafError(
        "DATATYPE_MISMATCH",
        `Column ${column + 1} of stack mixes ${typeName(types[0])} and ${typeName(other)}. Cast to one type.`,
      );
    return output(`col${column}`, analyzeCall("array", cells, analysis));
  });
  const plan = explodePlan(input, lists);
  return { plan, columns: plan.outputs.map(({ field }) => output(field.name, field)) };
}
