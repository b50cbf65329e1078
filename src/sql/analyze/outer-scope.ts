import { type Bound, childrenOf, type Field, fieldsIn, fingerprint, mapChildren } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { refuseAggregates } from "../../plan/build.js";
import type { Output } from "../../plan/nodes.js";
import { newOuterField, substitute } from "../../plan/subqueries/outer-fields.js";

/** Finds a name in the clause that holds a subquery. An aggregate sees columns where an alias would hide them. */
type LookUp = (path: readonly string[], inAggregate: boolean) => Bound | undefined;

/** The names that a subquery sees in the queries around it. Each value that it reads there becomes a parameter. */
export class OuterScope {
  private readonly byValue = new Map<string, Output>();
  /** What each name that was looked up here turned out to be. Equal text with equal answers is the same subquery. */
  readonly answers: (string | undefined)[] = [];

  constructor(
    private readonly lookUp: LookUp,
    private readonly parent: OuterScope | undefined,
  ) {}

  /** The outer fields that have been handed out, each with its value in the clause around the subquery. */
  get parameters(): Output[] {
    return [...this.byValue.values()];
  }

  /** The outer field for a name, in the nearest query that has it. */
  find(path: readonly string[], inAggregate: boolean): Field | undefined {
    const value = this.lookUp(path, inAggregate);
    this.answers.push(value && fingerprint(value));
    return value ? this.fieldFor(value) : this.parent?.find(path, inAggregate);
  }

  /** An aggregate of nothing but outer fields belongs to the nearest query that gives one of them. */
  adopt(aggregate: Bound): Field {
    const values = new Map(this.parameters.map(({ field, value }) => [field.id, value]));
    if (!fieldsIn(aggregate).some(({ id }) => values.has(id))) return this.parent!.adopt(aggregate);
    const adopted = mapChildren(aggregate, (child) => substitute(child, values));
    for (const child of childrenOf(adopted))
      refuseAggregates("An aggregate", child, "NESTED_AGGREGATE_FUNCTION");
    return this.fieldFor(adopted);
  }

  private fieldFor(value: Bound): Field {
    const key = fingerprint(value);
    if (!this.byValue.has(key))
      this.byValue.set(key, { field: newOuterField(spell(value), value.type), value });
    return this.byValue.get(key)!.field;
  }
}
