// An operand of a kernel is a vector or a constant. A constant is not repeated for every row: it fills one block, as
// long as a loop's longest step, and the loop is told to advance through it by 0.
import { chunkOfScalars } from "../arrow/operations/scalars.js";
import type { Address } from "../kernels/memory/heap.js";
import { type AnyVector, newVector, type Vector, widthOf } from "../kernels/vectors/vector.js";
import type { DataType } from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";
import type { Query } from "./query.js";

const BLOCK_ROWS = 16;

/** The same value in each of `length` rows. It is neither NULL nor nested. */
export interface Constant {
  readonly type: DataType;
  readonly length: number;
  readonly validity: 0;
  readonly scalar: Scalar;
  readonly block: Address;
  readonly dictionary?: undefined;
}

/** What a kernel computes on. */
export type Operand = Vector | Constant;

/** Whether an operand is a constant. */
export function isConstant(operand: AnyVector | Constant): operand is Constant {
  return "block" in operand;
}

/** Makes constants of any length, in scratch memory. */
export function constantOf(query: Query, type: DataType, scalar: Scalar): (length: number) => Constant {
  const { workspace } = query;
  const chunk = chunkOfScalars(type, [scalar]);
  /** The block's bytes, once they are known. Those of text hold an address, and so last only for a batch. */
  let bytes: Uint8Array | undefined;
  const makeBlock = (): Address => {
    const { values } = repeat(query, type, (query.load(type, chunk) as Vector).values, BLOCK_ROWS);
    if (chunk.layout !== "bytes") bytes = workspace.bytes.slice(values, values + BLOCK_ROWS * widthOf(type));
    return values;
  };
  return (length) => ({
    type,
    length,
    validity: 0,
    scalar,
    block: bytes ? workspace.copyIn(bytes) : makeBlock(),
  });
}

/** A constant of a type that is stored as an Int64. */
export function int64Of({ workspace }: Query, type: DataType, scalar: bigint, length: number): Constant {
  const block = workspace.scratch.take(BLOCK_ROWS, 8);
  workspace.view(BigInt64Array, block, BLOCK_ROWS).fill(scalar);
  return { type, length, validity: 0, scalar, block };
}

/** The constant whose bytes are all zero. */
export function zeroOf({ workspace }: Query, type: DataType, length: number): Constant {
  const scalar = widthOf(type) < 8 || type.kind === "float" || type.kind === "double" ? 0 : 0n;
  return { type, length, validity: 0, scalar, block: workspace.filled(BLOCK_ROWS, widthOf(type), 0) };
}

/** An operand with no dictionary. */
export function flatOperand(query: Query, operand: AnyVector | Constant): Operand {
  return isConstant(operand) ? operand : query.flat(operand);
}

/** Where an operand's values start. */
export function valuesOf(operand: Operand): Address {
  return isConstant(operand) ? operand.block : operand.values;
}

/** How many of them a kernel advances for each row. */
export function stepOf(operand: Operand): 0 | 1 {
  return isConstant(operand) ? 0 : 1;
}

/** An operand with a value for each row, for code that takes no constant. */
export function spread<V extends AnyVector>(query: Query, operand: V | Constant): V | Vector {
  return isConstant(operand) ? repeat(query, operand.type, operand.block, operand.length) : operand;
}

function repeat({ workspace, kernels }: Query, type: DataType, value: Address, length: number): Vector {
  const vector = newVector(workspace, type, length);
  kernels.broadcast({ width: widthOf(type), value, count: length, out: vector.values });
  return vector;
}
