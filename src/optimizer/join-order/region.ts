// A region is a connected part of a plan whose joins may be done in any order. It is taken apart into relations, which
// are the plans beneath it, and conditions.
//
// Only what cannot fail belongs to a region, so a condition may meet any rows. The right side of a left, semi or anti
// join is a dependent relation: it keeps its join's own condition, and is joined alone, to any plan that has the
// relations which that condition reads.
import { type Bound, type Field, fieldIdsIn, newField, replaceNodes } from "../../expr/bound.js";
import { equalityOf } from "../../plan/joins.js";
import type { Join, Output, Plan } from "../../plan/nodes.js";
import { canFail, conjunctsOf } from "../../plan/traits.js";
import { expressionsOf, fieldsOf } from "../../plan/tree.js";

/** Some of a region's relations, with a bit for each. */
export type RelationSet = bigint;

/** A longer chain of joins is ordered in several regions, since the search takes time for each pair of relations. */
const MOST_JOINS = 100;

/** One of the plans that a region joins. */
export interface Relation {
  /** Its rows, in fields that no other relation has. */
  readonly plan: Plan;
  readonly dependency?: Dependency;
}

/** How a dependent relation is joined. */
export interface Dependency {
  readonly how: "left" | "semi" | "anti";
  readonly conditions: readonly Bound[];
  /** The relations that must be on its left. */
  readonly needs: RelationSet;
}

/** A relation's position, or a join of two trees. */
export type JoinTree = number | readonly [left: JoinTree, right: JoinTree];

/** Whether a node is a join that can change places with others. */
export function isMovableJoin(plan: Plan): plan is Join {
  return plan.kind === "join" && plan.how !== "full" && !expressionsOf(plan).some(canFail);
}

/** Whether a node is such a join, or one with only filters and renamings above it. */
function leadsToJoin(plan: Plan): boolean {
  while (
    (plan.kind === "filter" && !canFail(plan.condition)) ||
    (plan.kind === "project" && plan.outputs.every(({ value }) => value.kind === "field"))
  )
    plan = plan.input;
  return isMovableJoin(plan);
}

/** A part of a region that has been taken apart. */
interface Part {
  readonly tree: JoinTree;
  /** For each of the part's fields, the id that it has in its relation. */
  readonly ids: Map<number, number>;
}

/** The relations and conditions of the region at the top of a plan. */
export class Region {
  /** In the order in which they were written. */
  readonly relations: Relation[] = [];
  /** Those of the inner joins and the filters. */
  readonly conditions: Bound[] = [];
  readonly written: JoinTree;
  /** The region's columns, from the relations' fields. */
  readonly outputs: readonly Output[];
  private readonly owners = new Map<number, number>();
  private joins: number = 0;

  /** `prepare` optimizes a relation. It is told whether the relation only decides which rows of others stay. */
  constructor(
    top: Join,
    private readonly prepare: (relation: Plan, onlyFilters: boolean) => Plan,
  ) {
    const { tree, ids } = this.takeApart(top);
    this.written = tree;
    this.outputs = fieldsOf(top).map((field) => ({ field, value: renamed(field, [ids]) }));
  }

  /** The position of the relation that has a field. */
  ownerOf({ id }: Field): number {
    return this.owners.get(id)!;
  }

  /** The relations that some expressions read. */
  readBy(values: readonly Bound[]): RelationSet {
    return [...fieldIdsIn(values)].reduce((set, id) => set | (1n << BigInt(this.owners.get(id)!)), 0n);
  }

  private takeApart(plan: Plan): Part {
    if (this.joins >= MOST_JOINS || !leadsToJoin(plan)) return this.addRelation(plan, false);
    const above: Plan[] = [];
    for (; "input" in plan; plan = plan.input) above.push(plan);
    return above.reduceRight(
      ({ tree, ids }: Part, node): Part => {
        if (node.kind === "filter") this.conditions.push(...conjunctsOf(renamed(node.condition, [ids])));
        if (node.kind !== "project") return { tree, ids };
        return {
          tree,
          ids: new Map(node.outputs.map(({ field, value }) => [field.id, ids.get((value as Field).id)!])),
        };
      },
      this.takeJoinApart(plan as Join),
    );
  }

  private takeJoinApart(join: Join): Part {
    this.joins++;
    const how = join.how === "right" ? "left" : (join.how as Dependency["how"] | "inner");
    const [first, second] = join.how === "right" ? join.inputs.toReversed() : join.inputs;
    const start = this.relations.length;
    const left = this.takeApart(first);
    const right = how === "inner" ? this.takeApart(second) : this.addRelation(second, how !== "left");
    const conditions = [
      ...join.keys.map(equalityOf),
      ...(join.condition ? conjunctsOf(join.condition) : []),
    ].map((condition) => renamed(condition, [left.ids, right.ids]));
    if (how === "inner") this.conditions.push(...conditions);
    else {
      const position = right.tree as number;
      const needs = this.readBy(conditions) & ~(1n << BigInt(position)) || 1n << BigInt(start);
      this.relations[position] = { ...this.relations[position], dependency: { how, conditions, needs } };
    }
    if (how === "inner" || how === "left") for (const [id, own] of right.ids) left.ids.set(id, own);
    return { tree: [left.tree, right.tree], ids: left.ids };
  }

  private addRelation(original: Plan, onlyFilters: boolean): Part {
    const input = this.prepare(original, onlyFilters);
    const fields = fieldsOf(input);
    // A table that is read twice has the same fields both times, and only the renamings kept them apart.
    const isTaken = fields.some(({ id }) => this.owners.has(id));
    const outputs = fields.map((value) => ({
      field: isTaken ? newField(value.name, value.type) : value,
      value,
    }));
    const plan: Plan = isTaken ? Object.freeze({ kind: "project", input, outputs }) : input;
    const tree = this.relations.push({ plan }) - 1;
    for (const { field } of outputs) this.owners.set(field.id, tree);
    return { tree, ids: new Map(outputs.map(({ field, value }) => [value.id, field.id])) };
  }
}

/** Each field keeps its type as written, which allows NULL if it stood above an outer join. */
function renamed(value: Bound, scopes: readonly ReadonlyMap<number, number>[]): Bound {
  return replaceNodes(value, (node) =>
    node.kind === "field"
      ? { ...node, id: scopes.find((ids) => ids.has(node.id))!.get(node.id)! }
      : undefined,
  );
}
