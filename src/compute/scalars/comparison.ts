import type { Bound } from "../../expr/bound.js";
import type { LiteralNode } from "../../expr/nodes.js";
import { Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, complement, either, rowsWithId, spelledOut } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, storageOf, type Vector } from "../../kernels/vectors/vector.js";
import type { Batch } from "../batch.js";
import { KeyTable } from "../keys/key-table.js";
import { type Constant, isConstant, type Operand, stepOf, valuesOf } from "../operands.js";
import type { Query } from "../query.js";
import {
  type Evaluator,
  keepingConstants,
  ofOneVector,
  type ScalarImplementation,
  type Site,
  strictWithConstants,
} from "./evaluator.js";

/** From this many constants on, IN looks a value up rather than comparing it with each. Numbers compare many at once. */
const LOOKUP_CANDIDATES = { text: 4, numbers: 8 };

function comparable(query: Query, operand: AnyVector | Constant): Operand {
  return isConstant(operand) ? operand : query.comparable(operand);
}

/** The mask of the rows where `a = b`, or `a < b`, or if `negated` of the others. It says nothing of NULL rows. */
export function compare(
  query: Query,
  relation: "equal" | "less",
  a: AnyVector | Constant,
  b: AnyVector | Constant,
  negated: boolean = false,
): Address {
  const out = query.workspace.scratch.take(a.length, 1);
  const [left, right] = [a, b].map((operand) => comparable(query, operand));
  query.kernels.compareValues({
    storage: storageOf(a.type),
    less: relation === "less",
    negated,
    a: valuesOf(left),
    stepA: stepOf(left),
    b: valuesOf(right),
    stepB: stepOf(right),
    count: a.length,
    out,
  });
  return out;
}

function comparison(
  relation: "equal" | "less",
  { swapped = false, negated = false } = {},
): ScalarImplementation {
  return strictWithConstants(({ query, type }) => ([a, b], { length, validity }) => {
    const values = swapped
      ? compare(query, relation, b, a, negated)
      : compare(query, relation, a, b, negated);
    return { type, length, validity, values };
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

function isKnown(arg: Bound): arg is LiteralNode {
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

function membership(site: Site, args: readonly Evaluator[]): Evaluator {
  const { query, type } = site;
  const { workspace } = query;
  const [subject, ...list] = site.args;
  const constants = list.filter(isKnown);
  const least = LOOKUP_CANDIDATES[storageOf(subject.type) === Storage.Bytes ? "text" : "numbers"];
  const table = constants.length >= least ? lookupIn(query, constants) : undefined;
  const isCompared = (_: unknown, i: number): boolean => !table || !isKnown(list[i]);
  const compared = keepingConstants(
    { ...site, args: list.filter(isCompared) },
    args.slice(1).filter(isCompared),
  );
  const test = (value: AnyVector, batch: Batch, active: Mask): Vector => {
    const { length } = batch;
    const flat = compared.length > 0 ? query.comparable(value) : value;
    let found = table
      ? rowsWithId(workspace, table.find([value], length), length)
      : workspace.filled(length, 1, 0);
    let noneIsNull = 0;
    for (const evaluate of compared) {
      const candidate = evaluate(batch, active);
      const matches = both(workspace, compare(query, "equal", flat, candidate), candidate.validity, length);
      found = either(workspace, found, matches, length);
      noneIsNull = both(workspace, noneIsNull, candidate.validity, length);
    }
    const known =
      list.length === 0
        ? 0
        : both(workspace, value.validity, either(workspace, found, noneIsNull, length), length);
    return { type, length, values: found, validity: known };
  };
  // With no candidates, a NULL is not in the list either.
  if (list.length > 0 && list.every(({ kind }) => kind === "literal"))
    return ofOneVector(query, args[0], test);
  return (batch, active) => test(args[0](batch, active), batch, active);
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
