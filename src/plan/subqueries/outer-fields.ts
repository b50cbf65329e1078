// How a subquery reads the query around it.
import { type Bound, type Field, fieldsIn, newField, replaceNodes } from "../../expr/bound.js";
import { type DataType, nullable } from "../../types/data-type.js";
import type { Plan } from "../nodes.js";
import { expressionsOf, inputsOf } from "../tree.js";

/** A value of the outer query's current row. No node of the subquery gives it, so there it is a constant. */
interface OuterField extends Field {
  readonly isOuter: true;
}

/** A new outer field. It may always be NULL, since a column that may be can take its place. */
export function newOuterField(name: string, type: DataType): Field {
  const field: OuterField = { ...newField(name, nullable(type)), isOuter: true };
  return Object.freeze(field);
}

/** Whether a node is an outer field. */
export function isOuterField(node: Bound): boolean {
  return "isOuter" in node;
}

const outerIds = new WeakMap<Plan, ReadonlySet<number>>();

/** The ids of the outer fields that a plan reads, at any depth. */
export function outerIdsIn(plan: Plan): ReadonlySet<number> {
  if (!outerIds.has(plan)) {
    const ids = new Set<number>();
    for (const input of inputsOf(plan)) for (const id of outerIdsIn(input)) ids.add(id);
    for (const field of expressionsOf(plan).flatMap(fieldsIn)) if (isOuterField(field)) ids.add(field.id);
    outerIds.set(plan, ids);
  }
  return outerIds.get(plan)!;
}

/** What stands for some fields, by their ids. */
export type Substitutes = ReadonlyMap<number, Bound>;

/** An expression with other values in place of some fields. */
export function substitute(value: Bound, substitutes: Substitutes): Bound {
  return replaceNodes(value, (node) => (node.kind === "field" ? substitutes.get(node.id) : undefined));
}
