import { castTo, type Field, literal, newField } from "../expr/bound.js";
import { ORDERABLE } from "../functions/accepts.js";
import { coerceArgument } from "../functions/call-analysis.js";
import type { Analysis } from "../functions/definition.js";
import { alignDates } from "../functions/js-dates.js";
import { commonType } from "../types/coercion.js";
import { INT, sameType } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { typeName } from "../types/type-string.js";
import { appendPlan, keepFields, output, projectPlan } from "./build.js";
import { distinctPlan } from "./grouping.js";
import type { Join, Plan } from "./nodes.js";
import { fieldsOf } from "./tree.js";
import { boundWindow } from "./windows.js";

/** Both plans with their columns cast, by position, to the types in which they meet. */
function aligned(verb: string, left: Plan, right: Plan): { inputs: [Plan, Plan]; fields: Field[] } {
  const [ours, theirs] = [fieldsOf(left), fieldsOf(right)];
  if (ours.length !== theirs.length) {
    throw new SheafError(
      "NUM_COLUMNS_MISMATCH",
      `${verb} matches columns by position, but one side has ${ours.length} and the other ${theirs.length}. Select the same ones from each.`,
    );
  }
  const types = ours.map(({ name, type }, i) => {
    const common = commonType(type, theirs[i].type);
    if (common) return common;
    throw new SheafError(
      "INCOMPATIBLE_COLUMN_TYPE",
      `In ${verb}, the column ${quote(name)} is ${typeName(type)} on one side and ${typeName(theirs[i].type)} on the other. Cast one.`,
    );
  });
  const pairs = ours.map((field, i) => alignDates([field, theirs[i]]));
  const cast = (input: Plan, side: number): Plan =>
    projectPlan(
      input,
      fieldsOf(input).map((field, i) => output(field.name, castTo(pairs[i][side], types[i]))),
    );
  // A chain of unions stays one flat node, however long.
  const isCast =
    left.kind === "union" &&
    ours.every((field, i) => pairs[i][0] === field && sameType(field.type, types[i]));
  const inputs: [Plan, Plan] = [isCast ? left : cast(left, 0), cast(right, 1)];
  const [first, second] = inputs.map(fieldsOf);
  return {
    inputs,
    fields: first.map(({ name, type }, i) => newField(name, commonType(type, second[i].type)!)),
  };
}

/** The rows of one plan, then those of another. */
export function unionPlan(left: Plan, right: Plan): Plan {
  const { inputs, fields } = aligned("a union", left, right);
  return Object.freeze({
    kind: "union",
    inputs: inputs.flatMap((input) => (input.kind === "union" ? input.inputs : [input])),
    fields,
  });
}

/** The rows of `left` that are, or are not, in `right`. NULLs are equal here. Unless `all`, each row comes once. */
export function setPlan(
  verb: "intersect" | "except",
  left: Plan,
  right: Plan,
  all: boolean,
  analysis: Analysis,
): Plan {
  const { inputs } = aligned(verb, left, right);
  for (const field of fieldsOf(inputs[0])) coerceArgument(verb, "column", ORDERABLE, field);
  // With duplicates numbered, the nth copy on the left matches only the nth on the right.
  const numbered = (input: Plan): Plan => {
    const copy = boundWindow(
      "row_number",
      [],
      { partitionBy: fieldsOf(input), orderBy: [literal(1, INT)] },
      analysis,
    );
    return appendPlan(input, [output("copy", copy)]);
  };
  const sides: [Plan, Plan] = all ? [numbered(inputs[0]), numbered(inputs[1])] : inputs;
  const [ours, theirs] = sides.map(fieldsOf);
  const keys = ours.map((field, i) => ({ left: field, right: theirs[i], nullSafe: true }));
  const joined: Join = Object.freeze({
    kind: "join",
    how: verb === "intersect" ? "semi" : "anti",
    inputs: sides,
    keys,
    condition: undefined,
  });
  return all ? keepFields(joined, ours.slice(0, -1)) : distinctPlan(joined);
}
