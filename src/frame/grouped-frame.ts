import { aggregatePlan } from "../plan/grouping.js";
import type { Output } from "../plan/nodes.js";
import { invalidArgument } from "../types/errors.js";
import type { Override } from "../types/schema.js";
import type { DataFrame } from "./data-frame.js";
import { type Relation, uniquelyNamed } from "./relation.js";
import type { CheckEach, Results, Selected, TermIn } from "./selection-types.js";

/** The keys, then the results of `args`, for each group. */
export function aggregate(relation: Relation, keys: readonly Output[], args: readonly unknown[]): Relation {
  const outputs = uniquelyNamed([...keys, ...relation.outputsOf("agg", args)]);
  if (outputs.length === 0) throw invalidArgument("agg needs at least one aggregate, such as count().");
  return relation.with(
    aggregatePlan(
      relation.plan,
      keys.map(({ value }) => value),
      outputs,
    ),
  );
}

/** Makes the frame of some aggregates. It comes from `DataFrame`, which this module cannot import back. */
type Finish = <Result>(results: readonly unknown[]) => DataFrame<Result>;

/**
 * A frame's rows in groups, waiting for their aggregates. `Keys` are the arguments of `groupBy`.
 *
 * @example
 * ```ts
 * const byTeam = DataFrame.fromRows([{ team: "a", score: 3 }]).groupBy("team");
 * byTeam.agg(max("score")).show();
 * ```
 */
export class GroupedFrame<S, Keys> {
  readonly #aggregate: Finish;

  /** @internal */
  constructor(aggregate: Finish) {
    this.#aggregate = aggregate;
  }

  /**
   * One row for each group: its keys, then these results. The order of the groups is unspecified.
   *
   * @example
   * ```ts
   * const scores = DataFrame.fromRows([{ team: "a", score: 3 }]);
   * scores.groupBy("team").agg({ games: count(), spread: max("score").sub(min("score")) }).show();
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, TermIn<Keys>, "">
  ): DataFrame<Override<Results<S, Keys>, Results<S, A[number]>>> {
    return this.#aggregate(results);
  }
}
