// Gives a column one type across files, without changing a value.
import type { Column } from "../arrow/chunk.js";
import { conformColumn } from "../arrow/from-arrow.js";
import { execute } from "../exec/execute.js";
import { MemorySource } from "../physical/sources.js";
import { castTo } from "../expr/bound.js";
import { output, projectPlan, scanPlan } from "../plan/build.js";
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
import { sameNamedType } from "../types/member-names.js";
import { DEFAULT_SETTINGS } from "../types/options.js";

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

/** A column as a wider type. A long integer or a decimal that a double cannot hold is an error. */
export function widenColumn({ name, type }: Member, column: Column, length: number): Column {
  const from = column.type;
  if (sameNamedType(from, type)) return { type, chunks: column.chunks };
  const mayRound = isFloating(type) && (from.kind === "bigint" || from.kind === "decimal");
  if (mayRound || !isNumeric(from)) return conformColumn(name, column, type);
  const scan = scanPlan(new MemorySource({ length, columns: [column] }), [{ name, type: from }]);
  const cast = projectPlan(scan, [output(name, castTo(scan.columns[0].field, type))]);
  return { type, chunks: execute(cast, DEFAULT_SETTINGS).columns[0].chunks };
}
