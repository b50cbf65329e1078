import { type Bound, type Field, literal, newField } from "../../expr/bound.js";
import { keeping } from "../../functions/accepts.js";
import { analyzeCall, coerceArgument } from "../../functions/call-analysis.js";
import { toCommonType } from "../../functions/common-type.js";
import type { Analysis } from "../../functions/definition.js";
import { arrayType, itemType, nullable, STRING, type TypeOf } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { keepFields, output } from "../build.js";
import type { Explode, Output, Plan, Project } from "../nodes.js";

/** A row for each item of some arrays, or of a map, that have the same length in each row. The items come last. */
export function explodePlan(input: Plan, lists: readonly Output[], keepsEmpty: boolean = false): Explode {
  const accepts = keeping("an array or a map", ({ kind }) => kind === "array" || kind === "map");
  const outputs = lists.map(({ field, value }) => {
    const item = itemType(
      coerceArgument("explode", "column", accepts, value).type as TypeOf<"array" | "map">,
    );
    return { field: newField(field.name, nullable(item, item.nullable || keepsEmpty)), value };
  });
  return Object.freeze({ kind: "explode", input, outputs, keepsEmpty });
}

/** Columns that become a row: its label, and a value for each of the new columns. */
export interface UnpivotRow {
  readonly label: string;
  readonly values: readonly Bound[];
}

/** The `kept` fields, a column of labels and the columns of values, for each of `rows` in each row of the input. */
export function unpivotPlan(
  input: Plan,
  kept: readonly Field[],
  rows: readonly UnpivotRow[],
  [labelName, ...valueNames]: readonly string[],
  analysis: Analysis,
): Project {
  if (rows.length === 0)
    throw new SheafError(
      "UNPIVOT_REQUIRES_VALUE_COLUMNS",
      "unpivot needs at least one column to turn into rows.",
    );
  if (rows.some(({ values }) => values.length !== valueNames.length)) {
    throw new SheafError(
      "UNPIVOT_VALUE_SIZE_MISMATCH",
      `Each row of this unpivot needs ${valueNames.length} values.`,
    );
  }
  const lists = valueNames.map((name, i) => {
    const values = rows.map((row) => row.values[i]);
    const isText = values
      .filter(({ type }) => type.kind !== "void")
      .map(({ type }) => type.kind === "string");
    if (new Set(isText).size === 1 || isText.length === 0)
      return output(name, analyzeCall("array", toCommonType("unpivot", values), analysis));
    throw new SheafError(
      "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
      "unpivot cannot put text and other values in one column. Cast them to one type first.",
    );
  });
  const labels = output(
    labelName,
    literal(
      rows.map(({ label }) => label),
      arrayType(STRING),
    ),
  );
  const exploded = explodePlan(input, [labels, ...lists]);
  return keepFields(exploded, [...kept, ...exploded.outputs.map(({ field }) => field)]);
}
