// What follows from a condition of a filter or a join. Such a condition only passes a row or does not, so NULL and
// false are alike here.
import { type Bound, fieldIdsIn, fingerprint, literal, mapChildren } from "../expr/bound.js";
import { allOf, canFail, conjunctsOf, passesNull, readsOnly } from "../plan/traits.js";
import { BOOLEAN, isFloating, isNumeric, nullable } from "../types/data-type.js";

/** The conditions of which one must hold for this one to. */
export function disjunctsOf(condition: Bound): readonly Bound[] {
  return condition.kind === "call" && condition.name === "or"
    ? condition.args.flatMap(disjunctsOf)
    : [condition];
}

function anyOf(conditions: readonly Bound[]): Bound {
  const args = withoutRepeats(conditions);
  return args.length === 1 ? args[0] : { kind: "call", name: "or", args, type: nullable(BOOLEAN) };
}

/** The first of each condition. */
export function withoutRepeats(conditions: readonly Bound[]): readonly Bound[] {
  if (conditions.length < 2) return conditions;
  const seen = new Set<string>();
  return conditions.filter((condition) => seen.size < seen.add(fingerprint(condition)).size);
}

/** A condition's conjuncts, with what all branches of an OR share taken out: `a AND b OR a AND c` gives `a`, `b OR c`. */
export function factorsOf(condition: Bound): readonly Bound[] {
  return conjunctsOf(condition).flatMap((conjunct) => {
    const branches = disjunctsOf(conjunct).map(conjunctsOf);
    if (branches.length === 1 || branches.every((parts) => parts.length === 1)) return [conjunct];
    const others = branches.slice(1).map((parts) => new Set(parts.map(fingerprint)));
    const common = branches[0].filter(
      (part) => others.every((prints) => prints.has(fingerprint(part))) && !canFail(part),
    );
    if (common.length === 0) return [conjunct];
    const taken = new Set(common.map(fingerprint));
    const rests = branches.map((parts) => parts.filter((part) => !taken.has(fingerprint(part))));
    return rests.some((parts) => parts.length === 0) ? common : [...common, anyOf(rests.map(allOf))];
  });
}

/**
 * A condition on some fields alone that cannot fail, and that every row passes which passes the given one.
 * From `a = 1 AND x = 2 OR a = 3 AND x = 4` it is `a = 1 OR a = 3`.
 */
export function impliedFor(ids: ReadonlySet<number>, condition: Bound): Bound | undefined {
  const isOwn = readsOnly(condition, ids);
  if (isOwn && !canFail(condition)) return condition;
  if (condition.kind === "call" && (condition.name === "and" || condition.name === "or")) {
    const parts = condition.args.flatMap((arg) => impliedFor(ids, arg) ?? []);
    if (condition.name === "and") return parts.length > 0 ? allOf(parts) : undefined;
    return parts.length === condition.args.length ? (spanOf(parts) ?? anyOf(parts)) : undefined;
  }
  return isOwn && fieldIdsIn([condition]).size > 0 ? unlessFalse(condition) : undefined;
}

/** One interval for several that overlap, if each condition is `BETWEEN` exact numbers or times on one column. */
function spanOf(conditions: readonly Bound[]): Bound | undefined {
  const endOf = (bound: Bound | undefined, name: string): number | bigint | undefined => {
    if (bound?.kind !== "call" || bound.name !== name) return undefined;
    const [subject, end] = bound.args;
    if (end.kind !== "literal" || isFloating(end.type) || fingerprint(subject) !== subjectOf(conditions[0]))
      return undefined;
    return typeof end.value === "number" || typeof end.value === "bigint" ? end.value : undefined;
  };
  const intervals = conditions.flatMap((condition) => {
    const [from, to, other] = conjunctsOf(condition);
    const [start, end] = [endOf(from, ">="), endOf(to, "<=")];
    return start === undefined || end === undefined || other ? [] : [{ from, to, start, end }];
  });
  if (intervals.length < conditions.length) return undefined;
  intervals.sort((a, b) => (a.start < b.start ? -1 : Number(a.start > b.start)));
  let last = intervals[0];
  for (const interval of intervals) {
    if (interval.start > last.end) return undefined;
    if (interval.end > last.end) last = interval;
  }
  return allOf([intervals[0].from, last.to]);
}

function subjectOf(condition: Bound): string | undefined {
  const [first] = conjunctsOf(condition);
  return first.kind === "call" && first.args.length > 0 ? fingerprint(first.args[0]) : undefined;
}

/** Passes the rows for which a condition is true, and also those for which it would raise an error. */
function unlessFalse(condition: Bound): Bound | undefined {
  const lenient = withNullForErrors(condition);
  if (canFail(lenient)) return undefined;
  return { kind: "call", name: "coalesce", args: [lenient, literal(true, BOOLEAN)], type: BOOLEAN };
}

const LENIENT_NAMES: ReadonlyMap<string, string> = new Map([
  ["+", "try_add"],
  ["-", "try_subtract"],
  ["*", "try_multiply"],
  ["/", "try_divide"],
  ["%", "try_mod"],
]);

/** Descends only through nodes that pass a NULL on, so that an error cannot turn into some other value. */
function withNullForErrors(node: Bound): Bound {
  if (!passesNull(node) || !canFail(node)) return node;
  const name = node.kind === "call" && LENIENT_NAMES.get(node.name);
  const changed = mapChildren(node, withNullForErrors);
  return Object.freeze({ ...changed, ...(name && { name }), type: nullable(node.type) }) as Bound;
}

/**
 * An equality that can fail only by overflow, with NULL for the overflow. That loses no match, since a result that
 * does not fit its type equals nothing.
 */
export function lenientEquality(condition: Bound): Bound | undefined {
  if (condition.kind !== "call" || condition.name !== "=") return undefined;
  const overflowsOnly = (node: Bound): boolean => {
    if (!canFail(node)) return true;
    if (node.kind === "cast") return overflowsOnly(node.input);
    const isArithmetic = node.kind === "call" && !node.user && ["+", "-", "*"].includes(node.name);
    return isArithmetic && isNumeric(node.type) && node.args.every(overflowsOnly);
  };
  const lenient = condition.args.every(overflowsOnly) ? withNullForErrors(condition) : undefined;
  return lenient && !canFail(lenient) ? lenient : undefined;
}
