// What ties a subquery to the rows around it: its parameters, and the values that those take.
import { type Bound, contains, type Field, fieldsIn, fingerprint, mapChildren } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { ORDERABLE } from "../../functions/accepts.js";
import type { Analysis } from "../../functions/definition.js";
import { quote, SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { output } from "../build.js";
import { equalityOf } from "../joins.js";
import type { Aggregate, Output, Plan } from "../nodes.js";
import { canFail, readsOnly } from "../traits.js";
import { mapExpressions, mapInputs } from "../tree.js";
import { newOuterField, outerIdsIn, substitute } from "./outer-fields.js";

/** The column that says which value of a parameter a row belongs to. */
export interface Binding {
  readonly field: Field;
  /** Whether a row with NULL there belongs to a NULL parameter. If not, it belongs to none. */
  readonly nullSafe: boolean;
}

/** The rows of a subquery for many values of its parameters at once. They do not depend on one with no binding. */
export interface Unnested {
  readonly plan: Plan;
  /** By the id of each parameter. */
  readonly bindings: ReadonlyMap<number, Binding>;
}

/** Rows with more columns, and a value over them. */
export interface Joined {
  readonly plan: Plan;
  readonly value: Bound;
}

/** A subquery's plan, with its tie to the rows around it. */
export interface Subquery {
  readonly plan: Plan;
  readonly correlation: Correlation;
}

/** The parameters of one subquery. Outer fields of a query further out are not among them, and count as constants. */
export class Correlation {
  private readonly values: ReadonlyMap<number, Bound>;

  /** Each parameter is an outer field with its value over `outerRows`, which holds at least the rows that will ask. */
  constructor(
    readonly outerRows: Plan,
    readonly parameters: readonly Output[],
    readonly analysis: Analysis,
  ) {
    this.values = new Map(parameters.map(({ field, value }) => [field.id, value]));
  }

  /** The same rows with other parameters. */
  withParameters(parameters: readonly Output[]): Correlation {
    return new Correlation(this.outerRows, parameters, this.analysis);
  }

  /** The ids of the parameters that some expressions read. */
  parametersIn(expressions: readonly Bound[]): number[] {
    return [...new Set(expressions.flatMap(fieldsIn).map(({ id }) => id))].filter((id) =>
      this.values.has(id),
    );
  }

  /** Whether an expression reads a parameter. */
  isReadBy(value: Bound): boolean {
    return contains(value, (node) => node.kind === "field" && this.values.has(node.id));
  }

  /** Whether a plan reads a parameter. */
  reaches(plan: Plan): boolean {
    return [...outerIdsIn(plan)].some((id) => this.values.has(id));
  }

  /** An expression with the outer row's values in place of the parameters. */
  overOuterRows(value: Bound): Bound {
    return substitute(value, this.values);
  }

  /** The conditions that pick, from unnested rows, those of the parameters' current values. */
  matches({ bindings }: Unnested): Bound[] {
    return this.parameters.flatMap(({ field: left }) => {
      const binding = bindings.get(left.id);
      return binding ? [equalityOf({ left, right: binding.field, nullSafe: binding.nullSafe })] : [];
    });
  }

  /** One row for each different list of values that the parameters take. */
  domain(): Unnested {
    const keys = this.parameters.map(({ field, value }) => {
      if (isComparable(field)) return output(field.name, value);
      throw new SheafError(
        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY",
        `This subquery reads ${quote(field.name)} from the query around it, but values of ${typeName(field.type)} ` +
          "cannot be compared. Select the part that it needs as a column first.",
      );
    });
    const plan: Aggregate = Object.freeze({ kind: "aggregate", input: this.outerRows, keys, aggregates: [] });
    const bindings = keys.map(({ field }, i): [number, Binding] => [
      this.parameters[i].field.id,
      { field, nullSafe: true },
    ]);
    return { plan, bindings: new Map(bindings) };
  }
}

/** An expression with the columns of unnested rows in place of the parameters. */
export function overBindings(value: Bound, { bindings }: Pick<Unnested, "bindings">): Bound {
  return substitute(value, new Map([...bindings].map(([id, { field }]) => [id, field])));
}

function isComparable({ type }: Bound): boolean {
  return ORDERABLE.coerce(type) !== undefined;
}

/**
 * Makes a parameter of an expression of parameters, where that helps: in `a = CAST(p AS BIGINT)` the equality can then
 * bind it, and `p['key']` can be compared though the map `p` cannot. Parameters that nothing reads are dropped.
 */
export function withComputedParameters(plan: Plan, given: readonly Output[]): [Plan, Output[]] {
  const values = new Map(given.map(({ field, value }) => [field.id, value]));
  const ids = new Set(values.keys());
  const computed = new Map<string, Output>();
  const hoist = (node: Bound, isCompared: boolean): Bound => {
    const helps = (): boolean =>
      (isCompared && !canFail(node)) || (isComparable(node) && !fieldsIn(node).every(isComparable));
    const isScalar = node.kind === "call" || node.kind === "cast";
    if (!isScalar || !readsOnly(node, ids) || fieldsIn(node).length === 0 || !helps()) {
      const compares = node.kind === "call" && (node.name === "=" || node.name === "<=>");
      return mapChildren(node, (child) => hoist(child, compares));
    }
    const key = fingerprint(node);
    if (!computed.has(key))
      computed.set(key, { field: newOuterField(spell(node), node.type), value: substitute(node, values) });
    return computed.get(key)!.field;
  };
  const rewrite = (node: Plan): Plan =>
    [...outerIdsIn(node)].some((id) => ids.has(id))
      ? mapExpressions(mapInputs(node, rewrite), (value) => hoist(value, false))
      : node;
  const result = rewrite(plan);
  return [result, [...given, ...computed.values()].filter(({ field }) => outerIdsIn(result).has(field.id))];
}
