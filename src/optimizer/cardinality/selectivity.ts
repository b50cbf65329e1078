// The share of rows that pass a condition, from estimates of the columns that it reads. Values are taken to be spread
// evenly, and columns to be independent.
import { type Bound, type BoundCall, fingerprint } from "../../expr/bound.js";
import { conjunctsOf } from "../../plan/traits.js";
import { isIntegral } from "../../types/data-type.js";
import { computedValues, numberOf, type ValuesOf } from "./values.js";

/** What passes where nothing better is known. */
const GUESS = { equality: 0.05, comparison: 1 / 3, pattern: 0.1, isNull: 0.05, other: 0.5 };

const MIRRORED: ReadonlyMap<string, string> = new Map([
  ["<", ">"],
  ["<=", ">="],
  [">", "<"],
  [">=", "<="],
]);

/** The share of rows for which a condition is true. */
export function selectivity(condition: Bound, valuesOf: ValuesOf): number {
  if (condition.kind === "literal") return condition.value === true ? 1 : 0;
  if (condition.kind !== "call" || condition.user) return GUESS.other;
  const { name, args } = condition;
  switch (name) {
    case "and":
      return selectivityOfAll(conjunctsOf(condition), valuesOf);
    case "or":
      return 1 - args.reduce((failing, arg) => failing * (1 - selectivity(arg, valuesOf)), 1);
    case "not":
      return 1 - selectivity(args[0], valuesOf);
    case "=":
    case "<=>":
      return shareOfOneValue(args, valuesOf);
    case "in":
      return Math.min(1, (args.length - 1) * shareOfOneValue(args.slice(0, 1), valuesOf));
    case "isnull":
      return nullShare(args[0], valuesOf);
    case "isnotnull":
      return 1 - nullShare(args[0], valuesOf);
    case "like":
    case "rlike":
    case "contains":
    case "startswith":
    case "endswith":
      return GUESS.pattern;
    default:
      return MIRRORED.has(name) ? selectivityOfAll([condition], valuesOf) : GUESS.other;
  }
}

/** The share of rows that pass every condition. Bounds on one value are far from independent, so they go together. */
export function selectivityOfAll(conditions: readonly Bound[], valuesOf: ValuesOf): number {
  const intervals = new Map<string, [start: number, end: number]>();
  let share = 1;
  for (const condition of conditions) {
    if (condition.kind !== "call" || !MIRRORED.has(condition.name)) {
      share *= selectivity(condition, valuesOf);
      continue;
    }
    const bound = boundOf(condition, valuesOf);
    if (!bound)
      share *= condition.args.every(({ kind }) => kind === "field") ? GUESS.other : GUESS.comparison;
    else {
      const [start, end] = intervals.get(bound.subject) ?? [0, 1];
      intervals.set(bound.subject, [Math.max(start, bound.start), Math.min(end, bound.end)]);
    }
  }
  for (const [start, end] of intervals.values()) share *= Math.max(0, end - start);
  return share;
}

/** The part of a column's range, from 0 to 1, that a comparison with a constant allows. */
function boundOf(
  { name, args }: BoundCall,
  valuesOf: ValuesOf,
): { subject: string; start: number; end: number } | undefined {
  const isMirrored = args[0].kind === "literal";
  const [compared, constant] = isMirrored ? args.toReversed() : args;
  const isNumber = ({ type }: Bound): boolean => isIntegral(type) || type.kind === "decimal";
  const subject =
    compared.kind === "cast" && isNumber(compared) && isNumber(compared.input) ? compared.input : compared;
  if (subject.kind !== "field" || constant.kind !== "literal") return undefined;
  const { range, domain } = valuesOf(subject);
  const limit = numberOf(constant.value, constant.type);
  if (!range || Number.isNaN(limit)) return undefined;
  const [least, greatest] = range;
  const operator = isMirrored ? MIRRORED.get(name)! : name;
  const step = 1 / domain;
  const before = ((limit - least) / (greatest - least || 1)) * (1 - step);
  const upTo = operator === "<=" || operator === ">" ? before + step : before;
  const cut = limit < least ? 0 : limit > greatest ? 1 : upTo;
  const [start, end] = operator.startsWith("<") ? [0, cut] : [cut, 1];
  return { subject: fingerprint(subject), start, end };
}

function shareOfOneValue(operands: readonly Bound[], valuesOf: ValuesOf): number {
  const shares = operands.map((operand) => {
    const { domain, isGuess } = computedValues(operand, valuesOf);
    return isGuess ? Math.max(GUESS.equality, 1 / domain) : 1 / domain;
  });
  return Math.min(...shares);
}

function nullShare(value: Bound, valuesOf: ValuesOf): number {
  if (!value.type.nullable) return 0;
  return (value.kind === "field" ? valuesOf(value).nullShare : undefined) ?? GUESS.isNull;
}
