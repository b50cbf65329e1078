import { type Bound, type Field, fieldIdsIn } from "../expr/bound.js";
import { CONDITION } from "../functions/accepts.js";
import { analyzeCall, coerceArgument } from "../functions/call-analysis.js";
import type { Analysis } from "../functions/definition.js";
import { refuseAggregates } from "./build.js";
import type { Join, JoinKind, Plan } from "./nodes.js";
import { allOf, conjunctsOf, readsOnly } from "./traits.js";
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

/** A join that must also meet these conditions. An equality between its two sides becomes a key. */
export function withConditions(join: Join, conditions: readonly Bound[]): Join {
  const [leftIds, rightIds] = join.inputs.map((input) => fieldIdsIn(fieldsOf(input)));
  const keys = [...join.keys];
  const others = join.condition ? [join.condition] : [];
  for (const condition of conditions) {
    const isEquality = condition.kind === "call" && (condition.name === "=" || condition.name === "<=>");
    const orders = isEquality ? [condition.args, condition.args.toReversed()] : [];
    const sides = orders.find(([left, right]) => readsOnly(left, leftIds) && readsOnly(right, rightIds));
    if (isEquality && sides)
      keys.push({ left: sides[0], right: sides[1], nullSafe: condition.name === "<=>" });
    else others.push(condition);
  }
  return Object.freeze({ ...join, keys, condition: others.length > 0 ? allOf(others) : undefined });
}

/** The one column that stands for a key which both sides name alike, given the two as the join has them. */
export function sharedKey(how: JoinKind, left: Field, right: Field, analysis: Analysis): Bound {
  if (how !== "full") return how === "right" ? right : left;
  return analyzeCall("coalesce", [left, right], analysis);
}
