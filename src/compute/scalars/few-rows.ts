// A kernel computes every row of its batch, wanted or not. When few rows are still open, as after the first operand of
// a selective AND, it is quicker to compute on a batch of those alone and put the results back in their places.
import type { Bound } from "../../expr/bound.js";
import { selectionOf } from "../../kernels/vectors/masks.js";
import { type Mask, place, type Vector, zeroVector } from "../../kernels/vectors/vector.js";
import { workOf } from "../../optimizer/work.js";
import { type Batch, selectRows } from "../batch.js";
import type { Query } from "../query.js";
import type { Evaluator } from "./evaluator.js";

/** In the units of `workOf`: listing the open rows, for each row of the batch. */
const LISTING_WORK = 3;
/** Fetching a value from a column, and placing a result, for each open row. */
const [FETCH_WORK, PLACE_WORK] = [12, 4];
/** A shorter batch costs more in calls than in rows. */
const LEAST_ROWS = 512;

/** Says whether the expressions from `first` on are better computed for the `open` rows alone. */
export type FewRowsTest = (first: number, open: Mask, length: number) => boolean;

/** The test for expressions that are computed one after another. */
export function fewRowsTest({ kernels }: Query, nodes: readonly Bound[]): FewRowsTest {
  let shares: number[] | undefined;
  return (first, open, length) => {
    if (!open || length < LEAST_ROWS) return false;
    const share = (shares ??= breakEvenShares(nodes))[first];
    return share > 0 && kernels.countInMask({ mask: open, count: length }) < share * length;
  };
}

/** For each expression, the share of open rows at which both ways take as long for it and those after it. */
function breakEvenShares(nodes: readonly Bound[]): number[] {
  const columns = new Set<number>();
  const shares = new Array<number>(nodes.length);
  for (let i = nodes.length - 1, work = 0; i >= 0; i--) {
    work += workOf(nodes[i], columns);
    shares[i] = Math.min(1 / 2, (work - LISTING_WORK) / (work + FETCH_WORK * columns.size + PLACE_WORK));
  }
  return shares;
}

/** Computes the `open` rows as a batch of their own. The other rows of the result hold zeros. */
export function onFewRows(query: Query, evaluate: Evaluator, batch: Batch, open: Mask): Vector {
  const { workspace } = query;
  const { length } = batch;
  const selection = selectionOf(workspace, open, length);
  const few = query.flat(evaluate(selectRows(query, batch, selection), 0));
  const result = {
    ...zeroVector(workspace, few.type, length),
    validity: few.validity && workspace.filled(length, 1, 1),
  };
  place(workspace, few, selection.rows, result);
  return result;
}

/** The same evaluator, for an expression that is asked only for some rows, of which there is at least one. */
export function sparingly(query: Query, node: Bound, evaluate: Evaluator): Evaluator {
  if (node.kind === "field" || node.kind === "literal") return evaluate;
  const areFew = fewRowsTest(query, [node]);
  return (batch, active) =>
    areFew(0, active, batch.length) ? onFewRows(query, evaluate, batch, active) : evaluate(batch, active);
}
