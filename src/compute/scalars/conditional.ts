import { both, complement, isEmpty, spelledOut, trueRows, without } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, nullVector, type Vector, widthOf } from "../../kernels/vectors/vector.js";
import { type Constant, flatOperand, spread, stepOf, valuesOf } from "../operands.js";
import type { Query } from "../query.js";
import { compare } from "./comparison.js";
import {
  type Evaluator,
  keepingConstants,
  type OperandEvaluator,
  type ScalarImplementation,
  type Site,
} from "./evaluator.js";
import { sparingly } from "./few-rows.js";

/** Overwrites the `rows` of a result that is being put together. */
function assign(query: Query, result: Vector, rows: Mask, source: AnyVector | Constant): void {
  const { workspace, kernels } = query;
  const { length } = result;
  const operand = flatOperand(query, source);
  const mask = spelledOut(workspace, both(workspace, rows, operand.validity, length), length);
  kernels.blend({
    width: widthOf(result.type),
    values: valuesOf(operand),
    step: stepOf(operand),
    mask,
    count: length,
    out: result.values,
  });
  kernels.maskOr({ a: result.validity, b: mask, count: length, out: result.validity });
}

/** The arguments of a function that asks each for only some rows. */
function branchesOf(site: Site, args: readonly Evaluator[]): OperandEvaluator[] {
  return keepingConstants(
    site,
    args.map((arg, i) => sparingly(site.query, site.args[i], arg)),
  );
}

const caseWhen: ScalarImplementation = (site, args) => {
  const { query, type } = site;
  const { workspace } = query;
  const branches = branchesOf(site, args);
  const givesNull = site.args.map((arg) => arg.kind === "literal" && arg.value === null);
  return (batch, active) => {
    const { length } = batch;
    const result = nullVector(workspace, type, length);
    const rowsWhere = (i: number, open: Mask): Mask =>
      both(workspace, open, trueRows(workspace, query.flat(spread(query, branches[i](batch, open)))), length);
    let open = active;
    for (let i = 0; i < args.length && !isEmpty(workspace, open, length); i += 2) {
      const [taken, value] = i === args.length - 1 ? [open, i] : [rowsWhere(i, open), i + 1];
      if (!givesNull[value] && !isEmpty(workspace, taken, length))
        assign(query, result, taken, branches[value](batch, taken));
      if (value < args.length - 1) open = without(workspace, open, taken, length);
    }
    return result;
  };
};

const coalesce: ScalarImplementation = (site, args) => {
  const { query, type } = site;
  const { workspace } = query;
  const branches = branchesOf(site, args);
  return (batch, active) => {
    const result = nullVector(workspace, type, batch.length);
    let open = active;
    for (let i = 0; i < args.length && !isEmpty(workspace, open, batch.length); i++) {
      assign(query, result, open, branches[i](batch, open));
      open = without(workspace, active, result.validity, batch.length);
    }
    return result;
  };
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
