import { checkArgumentCount } from "../types/argument-count.js";
import { NODE } from "./arguments.js";
import { Expr } from "./expr.js";
import type { AggregateNode } from "./nodes.js";
import type { Invalid } from "./terms.js";
import { type OverTerm, windowNode, type WindowSpec } from "./window-spec.js";

/**
 * A function that has a value only over an ordered window, such as `rank()`.
 *
 * @example
 * ```ts
 * const place: WindowFunction = rank();
 * DataFrame.fromColumns({ score: [7, 9] }).select({ place: place.over({ orderBy: desc("score") }) }).show();
 * ```
 */
export class WindowFunction<out T = unknown, out N extends string = string> extends Expr<
  Invalid<"a window function needs a window: add .over({ orderBy })">,
  N
> {
  /** @internal */
  declare readonly [NODE]: AggregateNode;

  /**
   * `OVER (...)`. The rows keep their order; only the function sees them sorted.
   *
   * @example
   * ```ts
   * rowNumber().over({ partitionBy: "department", orderBy: desc("salary") });
   * ```
   */
  over<const W extends WindowSpec & Required<Pick<WindowSpec, "orderBy">>>(
    window: W,
  ): Expr<OverTerm<T, W>, `${N} OVER (${string})`> {
    checkArgumentCount("over", 1, arguments);
    return new Expr(windowNode(this[NODE], window));
  }
}
