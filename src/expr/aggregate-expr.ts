import { checkArgumentCount } from "../types/argument-count.js";
import { NODE, toColumn, toSortKey } from "./arguments.js";
import { Expr } from "./expr.js";
import { type AggregateNode, callNode } from "./nodes.js";
import type { FilterRule } from "./operator-rules.js";
import type { KeyNames, KeyTerms, SortInput } from "./sort-order.js";
import type { Aggregated, Call, ColumnInput, NameOf, TermOf } from "./terms.js";
import { type OverTerm, windowNode, type WindowSpec } from "./window-spec.js";

type Filtered<N extends string, P> = N extends `${infer Head} FILTER (WHERE ${infer Earlier})`
  ? `${Head} FILTER (WHERE (${Earlier} AND ${NameOf<P>}))`
  : `${N} FILTER (WHERE ${NameOf<P>})`;

type Distinct<N extends string> = N extends `${string}(DISTINCT ${string}`
  ? N
  : N extends `count(1)${infer Rest}`
    ? `count(DISTINCT *)${Rest}`
    : N extends `${infer Name}(${infer Rest}`
      ? `${Name}(DISTINCT ${Rest}`
      : string;

type Ordered<N extends string, K> = `${N} WITHIN GROUP (ORDER BY ${KeyNames<K>})`;

/**
 * An aggregate. It is an expression like any other, with SQL's clauses as methods.
 *
 * @example
 * ```ts
 * const paid: AggregateExpr = sum("salary").filter(col("active"));
 * DataFrame.fromRows([{ salary: 10, active: true }]).agg(paid).show();
 * ```
 */
export class AggregateExpr<out T = unknown, out N extends string = string> extends Expr<Aggregated<T>, N> {
  /** @internal */
  declare readonly [NODE]: AggregateNode;

  /**
   * `FILTER (WHERE ...)`: only the rows where the condition is true are aggregated. Several filters all apply.
   *
   * @example
   * ```ts
   * sum("salary").filter(col("name").like("%Bo%"));
   * ```
   */
  filter<P extends ColumnInput>(
    condition: P,
  ): AggregateExpr<Call<FilterRule, [T, TermOf<P>]>, Filtered<N, P>> {
    checkArgumentCount("filter", 1, arguments, "Join conditions with .and().");
    const [earlier, added] = [this[NODE].filter, toColumn(condition, "filter")];
    return this.withClause({ filter: earlier ? callNode("and", [earlier, added]) : added });
  }

  /**
   * `DISTINCT`: each value counts once in its group.
   *
   * @example
   * ```ts
   * count("customer").distinct();
   * ```
   */
  distinct(): AggregateExpr<T, Distinct<N>> {
    checkArgumentCount("distinct", 0, arguments);
    return this.withClause({ distinct: true });
  }

  /**
   * `OVER (...)`: gives every row the aggregate of its frame, and keeps the rows in their order.
   *
   * @example
   * ```ts
   * avg("sales").over({ partitionBy: "shop", orderBy: "day", rows: [-6, 0] });
   * ```
   */
  over<const W extends WindowSpec = Record<never, never>>(
    window?: W,
  ): Expr<OverTerm<T, W>, `${N} OVER (${string})`> {
    checkArgumentCount("over", 1, arguments);
    return new Expr(windowNode(this[NODE], window));
  }

  /** Keeps the builder's class, so that clauses may come in any order. @internal */
  protected withClause<Result>(clause: Partial<AggregateNode>): Result {
    return new (this.constructor as new (node: AggregateNode) => Result)({ ...this[NODE], ...clause });
  }
}

/**
 * An aggregate that takes an order. `R` is the rule that gives its type from the terms `Before` and the keys.
 *
 * @example
 * ```ts
 * percentileCont(0.25).withinGroup(desc("salary"));
 * ```
 */
export class OrderedSetExpr<
  out R = unknown,
  out T = unknown,
  out N extends string = string,
  Before extends unknown[] = [],
> extends AggregateExpr<T, N> {
  /**
   * `DISTINCT`, with the order still to come.
   *
   * @example
   * ```ts
   * listagg("name", ", ").distinct().withinGroup("name");
   * ```
   */
  override distinct(): OrderedSetExpr<R, T, Distinct<N>, Before> {
    checkArgumentCount("distinct", 0, arguments);
    return this.withClause({ distinct: true });
  }

  /**
   * `WITHIN GROUP (ORDER BY ...)`.
   *
   * @example
   * ```ts
   * percentileDisc(0.9).withinGroup(asc("latency").nullsLast());
   * ```
   */
  withinGroup<K extends [SortInput, ...SortInput[]]>(
    ...keys: K
  ): AggregateExpr<Call<R, [...Before, ...KeyTerms<K>]>, Ordered<N, K>> {
    const orderBy = Object.freeze(keys.map((key) => toSortKey(key, "withinGroup")));
    return new AggregateExpr({ ...this[NODE], orderBy });
  }
}
