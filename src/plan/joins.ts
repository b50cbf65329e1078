import { type Bound, type Field, fieldIdsIn } from "../expr/bound.js";
import { CONDITION } from "../functions/accepts.js";
import { analyzeCall, coerceArgument } from "../functions/call-analysis.js";
import type { Analysis } from "../functions/definition.js";
import { BOOLEAN, nullable } from "../types/data-type.js";
import { refuseAggregates } from "./build.js";
import type { Join, JoinKey, JoinKind, Plan } from "./nodes.js";
import { allOf, canFail, conjunctsOf, readsOnly } from "./traits.js";
import { fieldsOf } from "./tree.js";
import { refuseWindows } from "./windows.js";

/** Joins two plans that have no field in common. With no condition, every row pairs with every other. */
export function joinPlan(left: Plan, right: Plan, how: JoinKind, conditions: readonly Bound[]): Join {
  const checked = conditions.flatMap((condition) => {
    refuseAggregates("A join's condition", condition);
    refuseWindows("A join's condition", condition);
    return conjunctsOf(coerceArgument("join", "condition", CONDITION, condition));
  });
  return withConditions(
    { kind: "join", how, inputs: [left, right], keys: [], condition: undefined },
    checked,
  );
}

/**
 * A join that must also meet these conditions, each of which guards those after it. An equality between its two sides
 * becomes a key, unless it needs a guard that only a pair of rows can answer.
 */
export function withConditions(join: Join, conditions: readonly Bound[]): Join {
  const sides = sideIds(join);
  const keys = [...join.keys];
  const others = join.condition ? [...conjunctsOf(join.condition)] : [];
  const guards = [...keys.map(equalityOf), ...others];
  for (const condition of conditions) {
    const plain = keyOf(condition, sides);
    const key = plain && guarded(plain, guards, sides);
    if (key) keys.push(key);
    else others.push(condition);
    guards.push(condition);
  }
  return Object.freeze({ ...join, keys, condition: others.length > 0 ? allOf(others) : undefined });
}

/** The ids of the left side's fields, and of the right side's. */
export type SideIds = readonly [left: ReadonlySet<number>, right: ReadonlySet<number>];

/** The fields that each side of a join offers. */
export function sideIds({ inputs: [left, right] }: Join): SideIds {
  return [fieldIdsIn(fieldsOf(left)), fieldIdsIn(fieldsOf(right))];
}

/** A condition as a key, if it is an equality with one operand for each side. */
export function keyOf(condition: Bound, [leftIds, rightIds]: SideIds): JoinKey | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
  const operands = [condition.args, condition.args.toReversed()].find(
    ([left, right]) => readsOnly(left, leftIds) && readsOnly(right, rightIds),
  );
  return operands && { left: operands[0], right: operands[1], nullSafe: condition.name === "<=>" };
}

/** The inverse of `keyOf`. */
export function equalityOf({ left, right, nullSafe }: JoinKey): Bound {
  const type = nullable(BOOLEAN, !nullSafe);
  return Object.freeze({ kind: "call", name: nullSafe ? "<=>" : "=", args: [left, right], type });
}

/**
 * A key is computed for every row of its side, before any condition. So one that can fail is computed only where that
 * side's guards hold, and is NULL elsewhere. The guards stay in the join, and drop those rows.
 */
function guarded(key: JoinKey, guards: readonly Bound[], sides: SideIds): JoinKey | undefined {
  if (guards.length === 0 || !(canFail(key.left) || canFail(key.right))) return key;
  const needsPair = guards.some((guard) => !sides.some((ids) => readsOnly(guard, ids)));
  const isConstant = (value: Bound): boolean => fieldIdsIn([value]).size === 0;
  if (needsPair || isConstant(key.left) || isConstant(key.right)) return undefined;
  const [left, right] = [key.left, key.right].map((value, side): Bound => {
    const own = guards.filter((guard) => readsOnly(guard, sides[side]));
    if (own.length === 0 || !canFail(value)) return value;
    return Object.freeze({
      kind: "call",
      name: "when",
      args: [allOf(own), value],
      type: nullable(value.type),
    });
  });
  return { ...key, left, right };
}

/** The one column that stands for a key which both sides name alike, given the two as the join has them. */
export function sharedKey(how: JoinKind, left: Field, right: Field, analysis: Analysis): Bound {
  if (how !== "full") return how === "right" ? right : left;
  return analyzeCall("coalesce", [left, right], analysis);
}
