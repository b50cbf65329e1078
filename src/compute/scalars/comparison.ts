import type { Bound } from "../../expr/bound.js";
import type { LiteralNode } from "../../expr/nodes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, complement, either, rowsWithId, spelledOut } from "../../kernels/vectors/masks.js";
import { type AnyVector, storageOf } from "../../kernels/vectors/vector.js";
import { KeyTable } from "../keys/key-table.js";
import type { Query } from "../query.js";
import { type Evaluator, type ScalarImplementation, type Site, strict } from "./evaluator.js";

/** From this many constants on, IN looks a value up rather than comparing it with each. */
const LOOKUP_CANDIDATES = 4;

/** The mask of the rows where `a = b`, or `a < b`. It says nothing of NULL rows. */
export function compare(query: Query, relation: "equal" | "less", a: AnyVector, b: AnyVector): Address {
  const out = query.workspace.scratch.take(a.length, 1);
  const kernel = relation === "equal" ? query.kernels.compareEqual : query.kernels.compareLess;
  kernel(storageOf(a.type), query.comparable(a).values, query.comparable(b).values, a.length, out);
  return out;
}

function comparison(
  relation: "equal" | "less",
  { swapped = false, negated = false } = {},
): ScalarImplementation {
  return strict(({ query, type }) => ([a, b], { length, validity }) => {
    const holds = swapped ? compare(query, relation, b, a) : compare(query, relation, a, b);
    return { type, length, validity, values: negated ? complement(query.workspace, holds, length) : holds };
  });
}

const nullSafeEqual: ScalarImplementation =
  ({ query, type }, args) =>
  (batch, active) => {
    const { workspace } = query;
    const { length } = batch;
    const [a, b] = args.map((arg) => arg(batch, active));
    const known = both(workspace, a.validity, b.validity, length);
    const equal = both(workspace, compare(query, "equal", a, b), known, length);
    const bothNull = complement(workspace, either(workspace, a.validity, b.validity, length), length);
    return { type, length, validity: 0, values: either(workspace, equal, bothNull, length) };
  };

function isConstant(arg: Bound): arg is LiteralNode {
  return arg.kind === "literal" && arg.value !== null;
}

function lookupIn(query: Query, constants: readonly LiteralNode[]): KeyTable {
  const table = new KeyTable(query, [constants[0].type]);
  const values = constants.map(({ value }) => value);
  query.workspace.scratch.scoped(() =>
    table.insert([query.fromScalars(constants[0].type, values)], values.length),
  );
  return table;
}

function membership(
  { query, type, args: [, ...list] }: Site,
  [subject, ...candidates]: readonly Evaluator[],
): Evaluator {
  const { workspace } = query;
  const constants = list.filter(isConstant);
  const table = constants.length >= LOOKUP_CANDIDATES ? lookupIn(query, constants) : undefined;
  const compared = candidates.filter((_, i) => !table || !isConstant(list[i]));
  return (batch, active) => {
    const { length } = batch;
    const value = subject(batch, active);
    let found = table
      ? rowsWithId(workspace, table.find([value], length), length)
      : workspace.filled(length, 1, 0);
    let noneIsNull = 0;
    for (const evaluate of compared) {
      const candidate = evaluate(batch, active);
      const matches = both(workspace, compare(query, "equal", value, candidate), candidate.validity, length);
      found = either(workspace, found, matches, length);
      noneIsNull = both(workspace, noneIsNull, candidate.validity, length);
    }
    const known =
      list.length === 0
        ? 0
        : both(workspace, value.validity, either(workspace, found, noneIsNull, length), length);
    return { type, length, values: found, validity: known };
  };
}

function nullTest(maskOf: typeof complement): ScalarImplementation {
  return ({ query, type }, [operand]) =>
    (batch, active) => {
      const values = maskOf(query.workspace, operand(batch, active).validity, batch.length);
      return { type, length: batch.length, values, validity: 0 };
    };
}

/** Comparisons, IN and the tests for NULL. */
export const comparisons: Record<string, ScalarImplementation> = {
  "=": comparison("equal"),
  "<=>": nullSafeEqual,
  "<": comparison("less"),
  ">": comparison("less", { swapped: true }),
  ">=": comparison("less", { negated: true }),
  "<=": comparison("less", { swapped: true, negated: true }),
  in: membership,
  isnull: nullTest(complement),
  isnotnull: nullTest(spelledOut),
};
