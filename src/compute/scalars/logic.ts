import { both, complement, either, isEmpty, trueRows, without } from "../../kernels/vectors/masks.js";
import { onVectors, type ScalarImplementation } from "./evaluator.js";

/** AND and OR: one operand with the `decisive` value settles a row, and later operands skip it. */
function connective(decisive: boolean): ScalarImplementation {
  return ({ query, type }, operands) =>
    (batch, active) => {
      const { workspace } = query;
      const { length } = batch;
      let settled = workspace.filled(length, 1, 0);
      let noneIsNull = 0;
      let open = active;
      for (const evaluate of operands) {
        const operand = query.flat(evaluate(batch, open));
        const decides = decisive
          ? trueRows(workspace, operand)
          : without(workspace, operand.validity, operand.values, length);
        settled = either(workspace, settled, decides, length);
        noneIsNull = both(workspace, noneIsNull, operand.validity, length);
        open = without(workspace, active, settled, length);
        if (isEmpty(workspace, open, length)) break;
      }
      const values = decisive ? settled : complement(workspace, settled, length);
      return { type, length, values, validity: either(workspace, settled, noneIsNull, length) };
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
