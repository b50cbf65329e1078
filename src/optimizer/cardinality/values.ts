// What is estimated of the values of one column, or of one expression, at some node of a plan.
import { type Bound, childrenOf, type Field, fieldIdsIn } from "../../expr/bound.js";
import type { ColumnStatistics } from "../../plan/statistics.js";
import { type DataType, isIntegral } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";

/** The table, or the groups, that some columns come from. Together they have no more values than it has rows. */
export interface Origin {
  readonly rows: number;
}

/** The estimate of a column. */
export interface Values {
  /** How many different values are left at this node. */
  readonly distinct: number;
  /** How many values those were drawn from. A filter on another column thins the values, but leaves this as it was. */
  readonly domain: number;
  /** Whether the two counts are only the number of rows, for want of better. */
  readonly isGuess?: boolean;
  /** Whether they are only the number of whole numbers in the range. */
  readonly isSpan?: boolean;
  /** About the least and the greatest value, as `numberOf` gives them. */
  readonly range?: readonly [number, number];
  /** The share of rows that are NULL, if known. */
  readonly nullShare?: number;
  readonly origin: Origin;
}

/** Finds the estimate of a field. */
export type ValuesOf = (field: Field) => Values;

/** The functions that have only so many answers. */
const FEW_ANSWERS: ReadonlyMap<string, number> = new Map([
  ["quarter", 4],
  ["month", 12],
  ["dayofmonth", 31],
  ["dayofweek", 7],
  ["weekday", 7],
  ["dayofyear", 366],
  ["weekofyear", 53],
  ["hour", 24],
  ["minute", 60],
  ["second", 60],
  // Most data spans a few decades at most.
  ["year", 30],
]);

/** A value's place on a line, or NaN if it has none. */
export function numberOf(value: Scalar, type: DataType): number {
  if (typeof value !== "number" && typeof value !== "bigint") return NaN;
  return Number(value) / (type.kind === "decimal" ? 10 ** type.scale : 1);
}

/** A column of which nothing is known. */
export function guessedValues(origin: Origin): Values {
  return { distinct: origin.rows, domain: origin.rows, isGuess: true, origin };
}

/** A column of a source. */
export function storedValues(type: DataType, statistics: ColumnStatistics, origin: Origin): Values {
  const [least = NaN, greatest = NaN] =
    (statistics.range ?? statistics.sampledRange)?.map((value) => numberOf(value, type)) ?? [];
  const range = Number.isFinite(greatest - least) ? ([least, greatest] as const) : undefined;
  const span = range && (isIntegral(type) || type.kind === "date") ? greatest - least + 1 : undefined;
  const known = statistics.distinct ?? (type.kind === "boolean" ? 2 : span);
  const distinct = Math.max(1, Math.min(known ?? Infinity, origin.rows));
  const nullShare = statistics.nulls === undefined ? undefined : statistics.nulls / origin.rows;
  const isSpan = statistics.distinct === undefined && span !== undefined;
  return { distinct, domain: distinct, isGuess: known === undefined, isSpan, range, nullShare, origin };
}

/** The values of an expression, given those of the fields that it reads. */
export function computedValues(value: Bound, valuesOf: ValuesOf): Values {
  if (value.kind === "field") return valuesOf(value);
  const inputs = distinctFieldsIn(value).map((field) => valuesOf(field));
  if (inputs.length === 0) return { distinct: 1, domain: 1, origin: { rows: 1 } };
  const most = mostAnswers(value);
  const combined = (count: "distinct" | "domain"): number =>
    Math.min(most, combinations(inputs, count), Number.MAX_SAFE_INTEGER);
  const domain = combined("domain");
  const isOfOneOrigin = inputs.every(({ origin }) => origin === inputs[0].origin);
  return {
    distinct: combined("distinct"),
    domain,
    isGuess: most === Infinity && inputs.some(({ isGuess }) => isGuess),
    origin: isOfOneOrigin ? inputs[0].origin : { rows: domain },
  };
}

/** How many different rows some columns can make together. */
export function combinations(columns: readonly Values[], count: "distinct" | "domain" = "distinct"): number {
  const byOrigin = new Map<Origin, number>();
  for (const column of columns)
    byOrigin.set(column.origin, (byOrigin.get(column.origin) ?? 1) * column[count]);
  return [...byOrigin].reduce((total, [{ rows }, product]) => total * Math.min(rows, product), 1);
}

/** How many of a column's values are left when each of its rows stays with some probability. */
export function thinned(values: Values, rows: number, kept: number): Values {
  if (kept >= 1) return values;
  const copies = Math.max(1, rows / values.distinct);
  return { ...values, distinct: Math.max(1, values.distinct * (1 - (1 - kept) ** copies)) };
}

function distinctFieldsIn(value: Bound): Field[] {
  const fields = new Map<number, Field>();
  const waiting = [value];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.kind === "field") fields.set(node.id, node);
    else for (const child of childrenOf(node)) waiting.push(child);
  }
  return [...fields.values()];
}

function mostAnswers(value: Bound): number {
  if (value.type.kind === "boolean") return 2;
  if (value.kind === "cast") return mostAnswers(value.input);
  if (value.kind !== "call" || value.user) return Infinity;
  const { name, args } = value;
  if ((name === "%" || name === "pmod") && isIntegral(value.type) && args[1].kind === "literal")
    return Math.abs(Number(args[1].value)) || 1;
  if (name !== "when") return FEW_ANSWERS.get(name) ?? Infinity;
  const branches = args.filter((_, i) => i % 2 === 1 || i === args.length - 1);
  return fieldIdsIn(branches).size === 0 ? branches.length : Infinity;
}
