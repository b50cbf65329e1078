// The shapes that scalar functions take at run time, and the helpers that build the usual ones.
import type { Chunk } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import type { Bound } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, isEmpty, without } from "../../kernels/vectors/masks.js";
import {
  type AnyVector,
  type CodedVector,
  type Mask,
  newVector,
  nullVector,
  type Vector,
  widthOf,
} from "../../kernels/vectors/vector.js";
import { type DataType, isNested } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Scalar } from "../../types/scalar.js";
import { type Batch, lazyBatch } from "../batch.js";
import { type Constant, constantOf, flatOperand, type Operand } from "../operands.js";
import type { Query } from "../query.js";

/** Computes an expression for a batch. Only the `active` rows must be right, and only they may raise an error. */
export type Evaluator = (batch: Batch, active: Mask) => AnyVector;

/** A call or a cast that is being compiled. */
export interface Site {
  readonly query: Query;
  readonly name: string;
  /** The type of the result. */
  readonly type: DataType;
  readonly args: readonly Bound[];
  /** What a value with no answer gives: an error, NULL (`try_*`), or whatever Spark does without ANSI. */
  readonly onFailure: "error" | "null" | "legacy";
}

/** How one scalar function is computed, given the evaluators of its arguments. */
export type ScalarImplementation = (site: Site, args: readonly Evaluator[]) => Evaluator;

/** The rows that an operation works on. */
export interface Rows {
  readonly length: number;
  /** The rows where no argument is NULL. */
  readonly validity: Mask;
  /** The rows whose answer is wanted. */
  readonly active: Mask;
}

/** Computes a function from its arguments' values. */
export type Operation<V = AnyVector> = (args: readonly V[], rows: Rows) => AnyVector;

/** A dictionary is worked through once this share of its length has come by as rows. */
const DICTIONARY_PAYOFF = 1 / 4;

/** As an `Evaluator`, but a literal may stay a constant. */
export type OperandEvaluator = (batch: Batch, active: Mask) => AnyVector | Constant;

/** The evaluators of a call's arguments, for a function that can take a literal as a constant. */
export function keepingConstants(
  { query, args: nodes }: Site,
  args: readonly Evaluator[],
): OperandEvaluator[] {
  return nodes.map((node, i) => {
    if (node.kind !== "literal" || node.value === null || isNested(node.type)) return args[i];
    const make = constantOf(query, node.type, node.value);
    return (batch) => make(batch.length);
  });
}

/** A function that is NULL where any argument is. With one dictionary among constants, it runs once per entry. */
export function strict(prepare: (site: Site) => Operation): ScalarImplementation {
  return (site, args) => applying(site, args, prepare(site));
}

/** As `strict`, for an operation that takes constants. */
export function strictWithConstants(
  prepare: (site: Site) => Operation<AnyVector | Constant>,
): ScalarImplementation {
  return (site, args) => applying(site, keepingConstants(site, args), prepare(site));
}

function applying<V extends AnyVector | Constant>(
  site: Site,
  args: readonly ((batch: Batch, active: Mask) => V)[],
  operation: Operation<V>,
): Evaluator {
  const { query } = site;
  const run = (values: readonly V[], length: number, active: Mask): AnyVector => {
    const validity = values.reduce((mask, value) => both(query.workspace, mask, value.validity, length), 0);
    return operation(values, { length, validity, active });
  };
  const varying = site.args.flatMap((arg, i) => (arg.kind === "literal" ? [] : [i]));
  if (varying.length !== 1)
    return (batch, active) =>
      run(
        args.map((arg) => arg(batch, active)),
        batch.length,
        active,
      );
  const [only] = varying;
  return ofOneVector(query, args[only] as Evaluator, (vector, batch, active) =>
    run(
      args.map((arg, i) => (i === only ? (vector as V) : arg(batch, active))),
      batch.length,
      active,
    ),
  );
}

/**
 * A function of one vector and of constants, which is NULL where the vector is. If that has a dictionary, `compute` is
 * given its entries, once, with a batch that tells only their number.
 */
export function ofOneVector(
  query: Query,
  input: Evaluator,
  compute: (vector: AnyVector, batch: Batch, active: Mask) => AnyVector,
): Evaluator {
  const perEntry = oncePerEntry(query, (entries) =>
    compute(
      entries,
      lazyBatch(query, entries.length, () => entries),
      0,
    ),
  );
  return (batch, active) => {
    const vector = input(batch, active);
    const shortcut = vector.dictionary && !isNested(vector.type) ? perEntry(vector) : undefined;
    return shortcut ?? compute(vector, batch, active);
  };
}

/** Maps a vector by mapping its dictionary, or gives undefined where going by rows is better. */
function oncePerEntry(
  query: Query,
  compute: (entries: AnyVector) => AnyVector,
): (vector: CodedVector) => AnyVector | undefined {
  let last: { dictionary: Chunk; rows: number; mapped?: Chunk | "fails"; type?: DataType } | undefined;
  return (vector) => {
    const { dictionary } = vector;
    if (last?.dictionary !== dictionary) last = { dictionary, rows: 0 };
    const memo = last;
    memo.rows += vector.length;
    if (!memo.mapped && dictionary.length > 0 && memo.rows >= dictionary.length * DICTIONARY_PAYOFF) {
      try {
        query.workspace.scratch.scoped(() => {
          const result = compute(query.load(vector.type, dictionary));
          [memo.mapped, memo.type] = [query.store(result), result.type];
        });
      } catch (error) {
        // The entry that fails may belong to no row that matters.
        if (!(error instanceof SheafError)) throw error;
        memo.mapped = "fails";
      }
    }
    if (!memo.mapped || memo.mapped === "fails") return undefined;
    const result = { ...vector, type: memo.type!, dictionary: memo.mapped };
    return memo.mapped.validity ? query.flat(result) : result;
  };
}

/** A strict function that kernels compute. */
export function onVectors(prepare: (site: Site) => Operation<Vector>): ScalarImplementation {
  return strict((site) => {
    const operation = prepare(site);
    return (args, rows) =>
      operation(
        args.map((arg) => site.query.flat(arg)),
        rows,
      );
  });
}

/** As `onVectors`, for kernels that take constants. */
export function onOperands(prepare: (site: Site) => Operation<Operand>): ScalarImplementation {
  return strictWithConstants((site) => {
    const operation = prepare(site);
    return (args, rows) =>
      operation(
        args.map((arg) => flatOperand(site.query, arg)),
        rows,
      );
  });
}

/** An operation that TypeScript computes a row at a time, for the active rows of `rows.validity`. */
export function rowByRow({ query, type }: Site, compute: (...values: never[]) => Scalar): Operation {
  return (args, { length, validity, active }) => {
    const columns = args.map((arg) => query.scalars(arg));
    const mask = both(query.workspace, validity, active, length);
    const wanted = mask ? query.workspace.bytes.slice(mask, mask + length) : undefined;
    const results = new Array<Scalar>(length);
    for (let row = 0; row < length; row++) {
      results[row] =
        wanted?.[row] === 0 ? null : compute(...(columns.map((column) => column[row]) as never[]));
    }
    return query.fromScalars(type, results);
  };
}

/** Replaces the rows that a kernel was `unsure` of with what TypeScript computes for them. */
export function patchRows(
  site: Site,
  result: Vector,
  unsure: Address,
  input: Vector,
  active: Mask,
  compute: (value: never) => Scalar,
): Vector {
  const { query } = site;
  const { workspace } = query;
  const { length } = result;
  const rows = both(workspace, unsure, input.validity, length);
  if (isEmpty(workspace, rows, length)) return result;
  const exact = query.flat(
    rowByRow({ ...site, type: result.type }, compute)([input], { length, validity: rows, active }),
  );
  query.kernels.blend({
    width: widthOf(result.type),
    values: exact.values,
    step: 1,
    mask: rows,
    count: length,
    out: result.values,
  });
  return {
    ...result,
    validity: without(workspace, input.validity, without(workspace, rows, exact.validity, length), length),
  };
}

/** The same function, but NULL where it would fail. */
export function lenient(implementation: ScalarImplementation): ScalarImplementation {
  return (site, args) => implementation({ ...site, onFailure: "null" }, args);
}

/** A strict function that TypeScript computes a row at a time: for irregular work only. */
export function onScalars(prepare: (site: Site) => (...values: never[]) => Scalar): ScalarImplementation {
  return strict((site) => rowByRow(site, prepare(site)));
}

/** Makes vectors of any length with the same value in every row. */
export function constant(query: Query, type: DataType, value: Scalar): (length: number) => AnyVector {
  const { workspace, kernels } = query;
  if (value === null) return (length) => nullVector(workspace, type, length);
  const chunk = chunkOfScalars(type, [value]);
  return (length) => {
    const single = query.load(type, chunk);
    if (single.dictionary) return { ...single, length, codes: workspace.filled(length, 4, 0) };
    const vector = newVector(workspace, type, length);
    kernels.broadcast({ width: widthOf(type), value: single.values, count: length, out: vector.values });
    return vector;
  };
}
