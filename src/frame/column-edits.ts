// The verbs that keep most columns as they are.
import { toName } from "../expr/arguments.js";
import type { Field } from "../expr/bound.js";
import { output, projectPlan } from "../plan/build.js";
import type { Output } from "../plan/nodes.js";
import { unresolvedColumn } from "../plan/sql-names.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { isRecord, type Relation, uniquelyNamed } from "./relation.js";

function kept(field: Field): Output {
  return { field, value: field };
}

function checkRecord(verb: string, value: unknown, example: string): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw invalidArgument(`${verb} takes an object such as ${example}, not ${describeValue(value)}.`);
}

function checkNames({ fields }: Relation, names: Iterable<string>): void {
  const known = new Set(fields.map(({ name }) => name));
  for (const name of names) if (!known.has(name)) throw unresolvedColumn(name, [...known]);
}

/** Replaces columns in their places, and adds the new ones at the end. */
export function withColumns(relation: Relation, verb: string, columns: unknown): Relation {
  const changes = relation.outputsOf(verb, [checkRecord(verb, columns, '{ total: col("a").add(col("b")) }')]);
  const byName = new Map(changes.map((change) => [change.field.name, change]));
  const existing = relation.fields.map((field) => {
    const change = byName.get(field.name);
    byName.delete(field.name);
    return change ?? kept(field);
  });
  return relation.with(projectPlan(relation.plan, [...existing, ...byName.values()]));
}

/** Leaves columns out. */
export function dropColumns(relation: Relation, names: readonly unknown[]): Relation {
  const dropped = new Set(names.map((name) => toName(name, "drop")));
  checkNames(relation, dropped);
  return relation.with(
    projectPlan(relation.plan, relation.fields.filter(({ name }) => !dropped.has(name)).map(kept)),
  );
}

/** Gives columns new names, all at once. */
export function renameColumns(relation: Relation, renames: unknown): Relation {
  const names = new Map(Object.entries(checkRecord("rename", renames, '{ oldName: "newName" }')));
  checkNames(relation, names.keys());
  const outputs = relation.fields.map((field) =>
    names.has(field.name) ? output(toName(names.get(field.name), "rename"), field) : kept(field),
  );
  return relation.with(projectPlan(relation.plan, uniquelyNamed(outputs)));
}
