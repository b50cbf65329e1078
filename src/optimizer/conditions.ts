// What follows from a condition of a filter or a join. Such a condition only passes a row or does not, so NULL and
// false are alike here.
import { type Bound, fieldIdsIn, fingerprint, literal, mapChildren } from "../expr/bound.js";
import { allOf, canFail, conjunctsOf, passesNull, readsOnly } from "../plan/traits.js";
import { BOOLEAN, isNumeric, nullable } from "../types/data-type.js";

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
    return parts.length === condition.args.length ? anyOf(parts) : undefined;
  }
  return isOwn && fieldIdsIn([condition]).size > 0 ? unlessFalse(condition) : undefined;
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
