// A region is a connected part of a plan whose joins may be done in any order. It is taken apart into relations, which
// are the plans beneath it, and conditions.
//
// Only what cannot fail belongs to a region, so a condition may meet any rows. The right side of a left, semi or anti
// join is a dependent relation: it keeps its join's own condition, and is joined alone, to any plan that has the
// relations which that condition reads.
import { type Bound, childrenOf, type Field, fieldIdsIn, newField, replaceNodes } from "../../expr/bound.js";
import { equalityOf } from "../../plan/joins.js";
import type { Join, Output, Plan } from "../../plan/nodes.js";
import { canFail, conjunctsOf } from "../../plan/traits.js";
import { expressionsOf, fieldsOf } from "../../plan/tree.js";

/** Some of a region's relations, with a bit for each. */
export type RelationSet = bigint;

/** A longer chain of joins is ordered in several regions, since the search takes time for each pair of relations. */
const MOST_JOINS = 100;

/**
 * A column that is computed between two joins is written out wherever it is read. Each projection can multiply an
 * expression's size, so a region takes in only this many, whose expressions have at most this many nodes.
 */
const [MOST_COMPUTATIONS, MOST_INLINED_NODES] = [4, 12];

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

/**
 * How many projections that compute something lie between a node and such a join. It is Infinity if there is no join,
 * or if anything lies between but filters and projections that can be moved.
 */
function computationsAboveJoin(plan: Plan): number {
  let count = 0;
  for (; plan.kind === "filter" || plan.kind === "project"; plan = plan.input) {
    const computed = expressionsOf(plan).filter(({ kind }) => kind !== "field");
    if (computed.some(canFail)) return Infinity;
    if (plan.kind === "filter" || computed.length === 0) continue;
    if (computed.some((value) => sizeOf(value) > MOST_INLINED_NODES)) return Infinity;
    count++;
  }
  return isMovableJoin(plan) ? count : Infinity;
}

function sizeOf(value: Bound): number {
  return childrenOf(value).reduce((total, child) => total + sizeOf(child), 1);
}

/** A part of a region that has been taken apart. */
interface Part {
  readonly tree: JoinTree;
  /** What each of the part's fields is in terms of the relations, by its id. */
  readonly values: Map<number, Bound>;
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
  private computations: number = 0;

  /** `prepare` optimizes a relation. It is told whether the relation only decides which rows of others stay. */
  constructor(
    top: Join,
    private readonly prepare: (relation: Plan, onlyFilters: boolean) => Plan,
  ) {
    const { tree, values } = this.takeApart(top);
    this.written = tree;
    this.outputs = fieldsOf(top).map((field) => ({ field, value: inlined(field, [values]) }));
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
    const computations = this.computations + computationsAboveJoin(plan);
    if (this.joins >= MOST_JOINS || computations > MOST_COMPUTATIONS) return this.addRelation(plan, false);
    this.computations = computations;
    const above: Plan[] = [];
    for (; "input" in plan; plan = plan.input) above.push(plan);
    return above.reduceRight(
      ({ tree, values }: Part, node): Part => {
        if (node.kind === "filter") this.conditions.push(...conjunctsOf(inlined(node.condition, [values])));
        if (node.kind !== "project") return { tree, values };
        return {
          tree,
          values: new Map(node.outputs.map(({ field, value }) => [field.id, inlined(value, [values])])),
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
    ].map((condition) => inlined(condition, [left.values, right.values]));
    if (how === "inner") this.conditions.push(...conditions);
    else {
      const position = right.tree as number;
      const needs = this.readBy(conditions) & ~(1n << BigInt(position)) || 1n << BigInt(start);
      this.relations[position] = { ...this.relations[position], dependency: { how, conditions, needs } };
    }
    if (how === "inner" || how === "left") for (const [id, own] of right.values) left.values.set(id, own);
    return { tree: [left.tree, right.tree], values: left.values };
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
    return { tree, values: new Map(outputs.map(({ field, value }) => [value.id, field])) };
  }
}

/** An expression in terms of the relations. A field keeps its type, which allows NULL if it stood above an outer join. */
function inlined(value: Bound, scopes: readonly ReadonlyMap<number, Bound>[]): Bound {
  return replaceNodes(value, (node) => {
    if (node.kind !== "field") return undefined;
    const source = scopes.find((values) => values.has(node.id))!.get(node.id)!;
    return source.kind === "field" ? { ...node, id: source.id } : source;
  });
}
