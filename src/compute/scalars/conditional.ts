import { both, complement, isEmpty, spelledOut, trueRows, without } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, nullVector, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import { compare } from "./comparison.js";
import type { ScalarImplementation } from "./evaluator.js";

/** Overwrites the `rows` of a result that is being put together. */
function assign(query: Query, result: Vector, rows: Mask, source: AnyVector): void {
  const { workspace, kernels } = query;
  const { values, validity, length } = query.flat(source);
  const mask = spelledOut(workspace, both(workspace, rows, validity, length), length);
  kernels.blend(widthOf(result.type), values, mask, length, result.values);
  kernels.maskOr(result.validity, mask, length, result.validity);
}

const caseWhen: ScalarImplementation =
  ({ query, type }, args) =>
  (batch, active) => {
    const { workspace } = query;
    const { length } = batch;
    const result = nullVector(workspace, type, length);
    let open = active;
    for (let i = 0; i < args.length && !isEmpty(workspace, open, length); i += 2) {
      const isElse = i === args.length - 1;
      const taken = isElse
        ? open
        : both(workspace, open, trueRows(workspace, query.flat(args[i](batch, open))), length);
      if (!isEmpty(workspace, taken, length))
        assign(query, result, taken, args[isElse ? i : i + 1](batch, taken));
      open = without(workspace, open, taken, length);
    }
    return result;
  };

const coalesce: ScalarImplementation =
  ({ query, type }, args) =>
  (batch, active) => {
    const { workspace } = query;
    const result = nullVector(workspace, type, batch.length);
    let open = active;
    for (let i = 0; i < args.length && !isEmpty(workspace, open, batch.length); i++) {
      assign(query, result, open, args[i](batch, open));
      open = without(workspace, active, result.validity, batch.length);
    }
    return result;
  };

function extreme(wanted: "greatest" | "least"): ScalarImplementation {
  return ({ query, type }, args) =>
    (batch, active) => {
      const { workspace } = query;
      const { length } = batch;
      const result = nullVector(workspace, type, length);
      for (const arg of args) {
        const value = query.flat(arg(batch, active));
        const [low, high] = wanted === "greatest" ? [result, value] : [value, result];
        const kept = without(workspace, result.validity, compare(query, "less", low, high), length);
        assign(query, result, complement(workspace, kept, length), value);
      }
      return result;
    };
}

/** The functions that pick one of their arguments for each row. */
export const conditionals: Record<string, ScalarImplementation> = {
  when: caseWhen,
  coalesce,
  greatest: extreme("greatest"),
  least: extreme("least"),
};
