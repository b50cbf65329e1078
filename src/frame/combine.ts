// The verbs over two frames. The result has the options of the first.
import { analysisFor } from "../compute/constants.js";
import { nodeIn, toName } from "../expr/arguments.js";
import type { Field } from "../expr/bound.js";
import { analyzeCall } from "../functions/call-analysis.js";
import { Binder, scopeOf } from "../plan/binder.js";
import { keepFields, output, projectPlan } from "../plan/build.js";
import { joinPlan, sharedKey } from "../plan/joins.js";
import type { Plan } from "../plan/nodes.js";
import { setPlan, unionPlan } from "../plan/sets.js";
import { fieldsOf } from "../plan/tree.js";
import { invalidArgument, quote, SheafError } from "../types/errors.js";
import { unlikeMembers } from "../types/member-names.js";
import { checkOptions, type OptionRule } from "../types/options.js";
import { formatType } from "../types/type-string.js";
import type { JoinOptions } from "./join-types.js";
import { isRecord, type Relation, uniquelyNamed } from "./relation.js";

const KINDS = ["inner", "left", "right", "full", "semi", "anti", "cross"];

const JOIN_OPTIONS: Record<keyof JoinOptions, OptionRule> = {
  on: [
    "a name, an array of names, an object of names or a condition",
    (value) =>
      typeof value === "string" || Array.isArray(value) || isRecord(value) || nodeIn(value) !== undefined,
  ],
  how: [`one of ${KINDS.join(", ")}`, (value) => KINDS.includes(value as string)],
  condition: ["an expression", (value) => nodeIn(value) !== undefined],
  suffix: ["some text", (value) => typeof value === "string" && value !== ""],
};

/** Joins two frames. */
export function joinFrames(left: Relation, other: Relation, options: JoinOptions): Relation {
  const { on = [], how: given = "inner", condition, suffix } = checkOptions("join", options, JOIN_OPTIONS);
  const analysis = analysisFor(left.settings);
  const how = given === "cross" ? "inner" : given;
  const shared =
    isRecord(on) || nodeIn(on) ? [] : [...new Set([on].flat().map((name) => toName(name, "join")))];
  const pairs = isRecord(on) ? Object.entries(on) : shared.map((name) => [name, name]);
  const written = [on, condition].flatMap((value) => nodeIn(value) ?? []);
  if (given !== "cross" && pairs.length + written.length === 0)
    throw invalidArgument('A join needs keys: pass on, or how: "cross" to pair every row with every other.');

  const taken = new Set(left.fields.map(({ name }) => name));
  const clashes = ({ name }: Field): boolean => taken.has(name) && !shared.includes(name);
  const clash = other.fields.find(clashes);
  if (clash && !suffix && how !== "semi" && how !== "anti") {
    throw new SheafError(
      "COLUMN_ALREADY_EXISTS",
      `Both sides have a column named ${quote(clash.name)}. Pass a suffix for the right side's, such as { suffix: "_right" }, or drop one.`,
    );
  }
  const right = projectPlan(
    other.plan,
    other.fields.map((field) => output(clashes(field) ? field.name + (suffix ?? "") : field.name, field)),
  );
  const rightFields = fieldsOf(right);
  const keys = pairs.map(([ours, theirs]) => [
    left.field(ours),
    rightFields[other.fields.indexOf(other.field(toName(theirs, "join")))],
  ]);
  const binder = new Binder(
    scopeOf([...left.fields, ...rightFields.filter(({ name }) => !shared.includes(name))]),
    analysis,
  );
  const joined = joinPlan(left.plan, right, how, [
    ...keys.map((key) => analyzeCall("=", key, analysis)),
    ...written.map((node) => binder.bind(node)),
  ]);

  const fields = new Map(fieldsOf(joined).map((field) => [field.id, field]));
  const merged = shared.map((name, i) =>
    output(name, sharedKey(how, fields.get(keys[i][0].id)!, fields.get(keys[i][1].id)!, analysis)),
  );
  const rest = keepFields(
    joined,
    [...fields.values()].filter(({ name }) => !shared.includes(name)),
  );
  return left.with(projectPlan(joined, uniquelyNamed([...merged, ...rest.outputs])));
}

/** The rows of two frames whose columns have the same names, in any order. */
export function unionByName(left: Relation, right: Relation): Relation {
  for (const { name, type } of right.fields) {
    const [unlike] = unlikeMembers(left.field(name).type, type);
    if (!unlike) continue;
    throw new SheafError(
      "INCOMPATIBLE_COLUMN_TYPE",
      `In unionByName, the structs in ${quote(name)} have ${unlike.map(quote).join(" and ")} in the same place. Declare one type for both in 'schema', or rebuild one with struct().`,
    );
  }
  return left.with(
    unionPlan(
      left.plan,
      keepFields(
        right.plan,
        left.fields.map(({ name }) => right.field(name)),
      ),
    ),
  );
}

/**
 * The right side of a verb that matches columns by position. The compiler can only pair them by name,
 * so a column that has moved is refused wherever that would make its compile-time type wrong.
 */
function byPosition(verb: string, left: Relation, right: Relation): Plan {
  const theirs = new Map(right.fields.map(({ name, type }) => [name, formatType(type)]));
  const moved = left.fields.find(
    ({ name }, i) =>
      theirs.has(name) && right.fields[i] && theirs.get(name) !== formatType(right.fields[i].type),
  );
  if (!moved) return right.plan;
  throw new SheafError(
    "INCOMPATIBLE_COLUMN_TYPE",
    `${verb} matches columns by position, and ${quote(moved.name)} stands elsewhere on the other side. Select them in one order, or use unionByName.`,
  );
}

/** The rows of two frames, or those that they share, or those that only the first has. */
export function combineRows(
  verb: "union" | "intersect" | "except",
  left: Relation,
  right: Relation,
): Relation {
  const other = byPosition(verb, left, right);
  return left.with(
    verb === "union"
      ? unionPlan(left.plan, other)
      : setPlan(verb, left.plan, other, false, analysisFor(left.settings)),
  );
}
