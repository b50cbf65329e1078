// Gives a column one type across files, without changing a value.
import type { Chunk, Column } from "../arrow/layout/chunk.js";
import { conformColumn } from "../arrow/operations/conform.js";
import { sliceChunk } from "../arrow/layout/slice.js";
import { lazyBatch } from "../compute/batch.js";
import { Query } from "../compute/query.js";
import { compile } from "../compute/scalars/compile.js";
import { castTo, newField } from "../expr/bound.js";
import { isOutOfMemory } from "../kernels/memory/workspace.js";
import type { AnyVector } from "../kernels/vectors/vector.js";
import { asDecimal, commonType } from "../types/coercion.js";
import {
  type DataType,
  innerTypes,
  isFloating,
  isNested,
  isNumeric,
  type Member,
  nullable,
  sameType,
  structType,
  withInnerTypes,
} from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { sameNamedType } from "../types/member-names.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import { typeName } from "../types/type-string.js";

/** The type that holds the values of both, if there is one. Unlike a query, it never reads text as a number. */
export function widerType(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === "void" || b.kind === "void") return nullable(a.kind === "void" ? b : a);
  const shape = widerShape(a, b);
  return shape && nullable(shape, a.nullable || b.nullable);
}

function widerShape(a: DataType, b: DataType): DataType | undefined {
  if (isNumeric(a) && isNumeric(b)) return sameType(a, b) ? a : widerNumber(a, b);
  if (a.kind === "struct" && b.kind === "struct") return widerStruct(a.members, b.members);
  if (!isNested(a) || a.kind !== b.kind) return sameType(a, b) ? a : undefined;
  const inner = innerTypes(a).map((type, i) => widerType(type, innerTypes(b)[i]));
  return inner.every((type) => type !== undefined) ? withInnerTypes(a, inner) : undefined;
}

function widerNumber(a: DataType, b: DataType): DataType | undefined {
  const common = commonType(a, b)!;
  const dropsDigits =
    common.kind === "decimal" && [a, b].some((type) => asDecimal(type).scale > common.scale);
  return dropsDigits ? undefined : common;
}

function widerStruct(a: readonly Member[], b: readonly Member[]): DataType | undefined {
  const members: Member[] = [];
  for (const name of new Set([...a, ...b].map(({ name }) => name))) {
    const [left, right] = [a, b].map((side) => side.find((member) => member.name === name)?.type);
    const type = left && right ? widerType(left, right) : nullable((left ?? right)!);
    if (!type) return undefined;
    members.push({ name, type });
  }
  return structType(members);
}

/** Whether one number becomes a wider one by a cast, with no value to check. */
export function widensByCast(from: DataType, to: DataType): boolean {
  return isNumeric(from) && !(isFloating(to) && (from.kind === "bigint" || from.kind === "decimal"));
}

/** Some numbers as a type to which they widen by a cast. */
export function widenNumbers(query: Query, { name, type }: Member, numbers: AnyVector): AnyVector {
  const cast = compile(castTo(newField(name, numbers.type), type), query);
  return cast(
    lazyBatch(query, numbers.length, () => numbers),
    0,
  );
}

/** A file's column as a wider type. A long integer or a decimal that a double cannot hold is an error. */
export function widenColumn(file: string, member: Member, column: Column): Column {
  const { name, type } = member;
  if (sameNamedType(column.type, type)) return { type, chunks: column.chunks };
  return inFile(file, member, column.type, () =>
    widensByCast(column.type, type) ? castColumn(member, column) : conformColumn(name, column, type),
  );
}

/** Runs a widening, and says which file has a value that it refuses. */
export function inFile<T>(file: string, member: Member, from: DataType, widen: () => T): T {
  try {
    return widen();
  } catch (cause) {
    if (!(cause instanceof SheafError) || isOutOfMemory(cause)) throw cause;
    throw new SheafError(
      "CANNOT_MERGE_SCHEMAS",
      `The column ${quote(member.name)} is ${typeName(member.type)} in other files, which would change one of its ` +
        `${typeName(from)} values in ${file}. Declare a type that holds them all, such as a decimal, in 'schema'.`,
      { cause },
    );
  }
}

function castColumn(member: Member, column: Column): Column {
  const { batchRows } = DEFAULT_SETTINGS.tuning;
  return Query.run(DEFAULT_SETTINGS, (query) => {
    const chunks: Chunk[] = [];
    for (const chunk of column.chunks) {
      for (let start = 0; start < chunk.length; start += batchRows) {
        const slice = sliceChunk(chunk, start, Math.min(batchRows, chunk.length - start));
        const cast = (): Chunk => query.store(widenNumbers(query, member, query.load(column.type, slice)));
        chunks.push(query.workspace.scratch.scoped(cast));
      }
    }
    return { type: member.type, chunks };
  });
}
