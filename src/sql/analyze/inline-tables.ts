// The tables that a query spells out: VALUES and range().
import type { Chunk, Table } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { MemorySource } from "../../physical/sources.js";
import { tableOfChunks } from "../../compute/table-builder.js";
import { type Bound, castTo, literal } from "../../expr/bound.js";
import type { ExprNode, LiteralNode } from "../../expr/nodes.js";
import { castingTo } from "../../functions/accepts.js";
import { coerceArgument, toConstant } from "../../functions/call-analysis.js";
import { checkConstant } from "../../functions/constants.js";
import type { Analysis } from "../../functions/definition.js";
import { scanPlan } from "../../plan/build.js";
import type { Plan } from "../../plan/nodes.js";
import { SqlNames } from "../../plan/sql-names.js";
import { commonType } from "../../types/coercion.js";
import {
  arrayType,
  BIGINT,
  type DataType,
  FLOAT,
  isIntegral,
  isNumeric,
  type Member,
  nullable,
  sameType,
} from "../../types/data-type.js";
import { invalidArgument, quote, SheafError } from "../../types/errors.js";
import { floorDivide, type Scalar } from "../../types/scalar.js";
import { typeName } from "../../types/type-string.js";
import { blaming } from "../places.js";
import { SqlBinder } from "./binder.js";
import type { Context } from "./context.js";

/** One row with no columns: what a query without FROM reads. */
export function oneRowPlan(): Plan {
  return scanPlan(new MemorySource({ length: 1, columns: [] }), []);
}

/** `VALUES`, computed at once. */
export function valuesPlan(rows: readonly (readonly ExprNode[])[], context: Context): Plan {
  const uneven = rows.findIndex((row) => row.length !== rows[0].length);
  if (uneven >= 0)
    throw invalidTable(
      `Row ${uneven + 1} of VALUES has ${rows[uneven].length} value(s), but the first has ${rows[0].length}.`,
    );
  const names = new SqlNames([]);
  const members: Member[] = [];
  const chunks = rows[0].map((first, i) => {
    const name = first.kind === "alias" ? first.name : `col${i + 1}`;
    const cells = rows.map((row) =>
      row[i].kind === "literal" ? row[i] : constantOf(row[i], names, context),
    );
    const type = columnType(name, cells);
    members.push({ name, type });
    return chunkOfScalars(type, valuesAs(type, cells, context.analysis));
  });
  const types = members.map(({ type }) => type);
  return scanPlan(new MemorySource(tableOfChunks(rows.length, types, chunks)), members);
}

function constantOf(node: ExprNode, names: SqlNames, context: Context): LiteralNode {
  const value = new SqlBinder(context, names).bind(node);
  return blaming(node, () => toConstant("VALUES", "value", value, context.analysis) as LiteralNode);
}

/** Here, unlike elsewhere, text does not follow its neighbours, and a float absorbs integers. */
function columnType(name: string, cells: readonly LiteralNode[]): DataType {
  return cells.reduce((type: DataType, cell) => {
    const common = commonType(type, cell.type);
    const kinds = [type, cell.type].filter(({ kind }) => kind !== "void").map(({ kind }) => kind);
    if (common && kinds.includes("float") && [type, cell.type].some(isIntegral))
      return nullable(FLOAT, common.nullable);
    if (common && (!kinds.includes("string") || kinds.every((kind) => kind === "string"))) return common;
    throw invalidTable(
      `The column ${quote(name)} of VALUES mixes ${typeName(type)} and ${typeName(cell.type)}. Cast to one type.`,
    );
  }, cells[0].type);
}

/** The cells of each other type are cast together, as one array. */
function valuesAs(type: DataType, cells: readonly LiteralNode[], analysis: Analysis): Scalar[] {
  const values = cells.map(({ value }) => value);
  const rowsByType = new Map<string, number[]>();
  cells.forEach((cell, row) => {
    if (cell.value === null || sameType(cell.type, type)) return;
    const key = typeName(cell.type);
    if (rowsByType.has(key)) rowsByType.get(key)!.push(row);
    else rowsByType.set(key, [row]);
  });
  for (const rows of rowsByType.values()) {
    const given = literal(
      rows.map((row) => values[row]),
      arrayType(cells[rows[0]].type),
    );
    const converted = analysis.evaluate(castTo(given, arrayType(type))) as Scalar[];
    rows.forEach((row, i) => (values[row] = converted[i]));
  }
  return values;
}

function invalidTable(message: string): SheafError {
  return new SheafError("INVALID_INLINE_TABLE", message);
}

/** `range(end)` or `range(start, end, step)`. The numbers are made as they are read. */
export function rangePlan(args: readonly Bound[], analysis: Analysis): Plan {
  // A fourth argument is Spark's number of partitions.
  if (args.length < 1 || args.length > 4)
    throw new SheafError("WRONG_NUM_ARGS", "range takes an end, or a start, an end and perhaps a step.");
  const numbers = args.map((arg) => {
    const whole = coerceArgument("range", "argument", castingTo("a whole number", BIGINT, isNumeric), arg);
    return checkConstant<bigint>(
      "range",
      "argument",
      toConstant("range", "argument", whole, analysis),
      "a number",
      () => true,
    );
  });
  const [start, end, step = 1n] = numbers.length === 1 ? [0n, numbers[0]] : numbers;
  if (step === 0n) throw invalidArgument("The step of range cannot be 0.");
  const length = Math.max(0, Number(-floorDivide(start - end, step)));
  if (!Number.isSafeInteger(length)) throw invalidArgument("A range may have 2^53 rows. Take a longer step.");
  const read = (first: number, count: number): Chunk => {
    const values = new BigInt64Array(count);
    for (let row = 0, id = start + BigInt(first) * step; row < count; row++, id += step) values[row] = id;
    return { layout: "fixed", length: count, values, validity: undefined };
  };
  const table: Table = {
    length,
    columns: [{ type: BIGINT, chunks: length > 0 ? [{ layout: "foreign", length, read }] : [] }],
  };
  const source = Object.assign(new MemorySource(table), {
    sql: { text: `range(${start}L, ${end}L, ${step}L)`, columns: ["id"] },
  });
  return scanPlan(source, [{ name: "id", type: BIGINT }]);
}
