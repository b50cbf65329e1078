// What a plan's filters have settled about its columns, so that a join can say the same of the columns that equal them.
import type { Bound, BoundCall, Field } from "../expr/bound.js";
import type { Join, Output, Plan } from "../plan/nodes.js";
import { conjunctsOf } from "../plan/traits.js";
import { mayBeMissing } from "../plan/tree.js";
import { sameType } from "../types/data-type.js";
import { withoutRepeats } from "./conditions.js";

const COMPARISONS = new Set(["=", "<", "<=", ">", ">=", "in"]);

/** A node passes on at most this many bounds, so that a long chain of joins does not pile them up. */
const MOST_BOUNDS = 32;

const known = new WeakMap<Plan, readonly Bound[]>();

/** The field that a condition compares with constants, if that is all that it does. Equal values pass it alike. */
export function boundedField(condition: Bound): Field | undefined {
  if (condition.kind !== "call" || !COMPARISONS.has(condition.name)) return undefined;
  const varying = condition.args.filter(({ kind }) => kind !== "literal");
  const isSubject = condition.name !== "in" || varying[0] === condition.args[0];
  return varying.length === 1 && varying[0].kind === "field" && isSubject ? varying[0] : undefined;
}

/** The bounds on one side's keys, said of the other side's. `from` is 0 for the left side, and 1 for the right. */
export function carriedAcross({ keys }: Join, from: number, bounds: readonly Bound[]): Bound[] {
  return keys.flatMap(({ left, right }) =>
    from === 0 ? restated(bounds, left, right) : restated(bounds, right, left),
  );
}

/** The bounds on one field, said of a field that equals it. */
function restated(bounds: readonly Bound[], from: Bound, to: Bound): Bound[] {
  if (from.kind !== "field" || to.kind !== "field" || !sameType(from.type, to.type)) return [];
  return (bounds as readonly BoundCall[])
    .filter((bound) => boundedField(bound)?.id === from.id)
    .map((bound) => ({
      ...bound,
      args: bound.args.map((arg) => (arg.kind === "field" ? to : arg)),
      type: { ...bound.type, nullable: true },
    }));
}

/** Comparisons of a field with constants that every row of a plan passes. */
export function knownBounds(plan: Plan): readonly Bound[] {
  let bounds = known.get(plan);
  if (!bounds) known.set(plan, (bounds = withoutRepeats(findBounds(plan)).slice(0, MOST_BOUNDS)));
  return bounds;
}

function findBounds(plan: Plan): readonly Bound[] {
  switch (plan.kind) {
    case "filter":
      return [...conjunctsOf(plan.condition).filter(boundedField), ...knownBounds(plan.input)];
    case "project":
      return throughOutputs(plan.outputs, knownBounds(plan.input));
    case "aggregate":
      return throughOutputs(plan.keys, knownBounds(plan.input));
    case "join": {
      const [left, right] = plan.inputs.map((input, side) =>
        mayBeMissing(plan.how, side) ? [] : knownBounds(input),
      );
      if (plan.how === "anti") return left;
      if (plan.how === "semi") return [...left, ...carriedAcross(plan, 1, right)];
      if (plan.how !== "inner") return [...left, ...right];
      return [...left, ...right, ...carriedAcross(plan, 0, left), ...carriedAcross(plan, 1, right)];
    }
    case "explode":
    case "limit":
    case "sort":
    case "window":
      return knownBounds(plan.input);
    default:
      return [];
  }
}

function throughOutputs(outputs: readonly Output[], bounds: readonly Bound[]): readonly Bound[] {
  return bounds.length === 0 ? bounds : outputs.flatMap(({ field, value }) => restated(bounds, value, field));
}
