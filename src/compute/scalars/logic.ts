import { both, complement, isEmpty, without } from "../../kernels/vectors/masks.js";
import type { Mask, Vector } from "../../kernels/vectors/vector.js";
import type { Batch } from "../batch.js";
import { onVectors, type ScalarImplementation } from "./evaluator.js";
import { fewRowsTest, onFewRows } from "./few-rows.js";

/** AND and OR: one operand with the `decisive` value settles a row, and later operands skip it. */
function connective(decisive: boolean): ScalarImplementation {
  return ({ query, type, args }, operands) => {
    const { workspace, kernels } = query;
    const areFew = fewRowsTest(query, args);
    const combineFrom = (first: number, batch: Batch, active: Mask): Vector => {
      const { length } = batch;
      let open = active;
      let noneIsNull = 0;
      for (let i = first; i < operands.length; i++) {
        const takesRest = i > first && areFew(i, open, length);
        const { values, validity } = takesRest
          ? onFewRows(query, (few) => combineFrom(i, few, 0), batch, open)
          : query.flat(operands[i](batch, open));
        const stillOpen = workspace.scratch.take(length, 1);
        kernels.keepUndecided({ open, values, validity, decisive, count: length, out: stillOpen });
        open = stillOpen;
        noneIsNull = both(workspace, noneIsNull, validity, length);
        if (takesRest || isEmpty(workspace, open, length)) break;
      }
      // A row that stays open is NULL if any of its operands was.
      const validity =
        noneIsNull && complement(workspace, without(workspace, open, noneIsNull, length), length);
      return { type, length, validity, values: decisive ? complement(workspace, open, length) : open };
    };
    return (batch, active) => combineFrom(0, batch, active);
  };
}

/** Three-valued logic. */
export const logic: Record<string, ScalarImplementation> = {
  and: connective(false),
  or: connective(true),
  not: onVectors(({ query, type }) => ([operand], { length, validity }) => ({
    type,
    length,
    validity,
    values: complement(query.workspace, operand.values, length),
  })),
};
