// An outer join adds rows with NULLs for a missing side. Where something above drops all such rows, as
// `WHERE b.x > 0` does over `a LEFT JOIN b`, the join need not add them, and is then free to move.
import { type Bound, childrenOf, fieldIdsIn } from "../../expr/bound.js";
import type { Join, JoinKind, Output, Plan } from "../../plan/nodes.js";
import { passesNull } from "../../plan/traits.js";
import { fieldsOf, mapInputs, mayBeMissing, nodesOf } from "../../plan/tree.js";

/** Sets of fields' ids. A row does not count if all the fields of any one set are NULL. */
type Rejections = readonly (readonly number[])[];

/** An OR multiplies its branches' sets, and a chain of joins adds to them, so only this many are kept. */
const MOST_SETS = 64;

/** Turns an outer join into an inner one, or a full join into a one-sided one, where its added rows are dropped. */
export function simplifyOuterJoins(plan: Plan): Plan {
  const isOuter = (node: Plan): boolean =>
    node.kind === "join" && (mayBeMissing(node.how, 0) || mayBeMissing(node.how, 1));
  return nodesOf(plan).some(({ node }) => isOuter(node)) ? simplify(plan, []) : plan;
}

function simplify(plan: Plan, rejections: Rejections): Plan {
  if (plan.kind === "join") return simplifyJoin(plan, rejections);
  const below = rejectionsBelow(plan, rejections).slice(0, MOST_SETS);
  return mapInputs(plan, (input) => simplify(input, below));
}

function rejectionsBelow(plan: Plan, rejections: Rejections): Rejections {
  switch (plan.kind) {
    case "filter":
      return [...rejectedBy(plan.condition), ...rejections];
    case "project":
      return throughOutputs(plan.outputs, rejections);
    case "aggregate":
      return throughOutputs(plan.keys, rejections);
    case "sort":
      return rejections;
    default:
      return [];
  }
}

function throughOutputs(outputs: readonly Output[], rejections: Rejections): Rejections {
  if (rejections.length === 0) return rejections;
  const values = new Map(outputs.map(({ field, value }) => [field.id, value]));
  return rejections.flatMap((ids) =>
    together(ids.map((id) => (values.has(id) ? nullWhere(values.get(id)!) : []))),
  );
}

function simplifyJoin(join: Join, rejections: Rejections): Plan {
  const sides = join.inputs.map((input) => fieldIdsIn(fieldsOf(input)));
  const within = (side: number, sets: Rejections): Rejections =>
    sets.filter((ids) => ids.every((id) => sides[side].has(id)));
  const fromAbove = [
    within(0, rejections),
    join.how === "semi" || join.how === "anti" ? [] : within(1, rejections),
  ];
  const how = narrowed(join.how, fromAbove[0].length > 0, fromAbove[1].length > 0);
  const own = [
    ...join.keys.flatMap((key) => (key.nullSafe ? [] : [...nullWhere(key.left), ...nullWhere(key.right)])),
    ...(join.condition ? rejectedBy(join.condition) : []),
  ];
  return mapInputs(how === join.how ? join : Object.freeze({ ...join, how }), (input, side) => {
    const keepsUnmatched = mayBeMissing(how, 1 - side) || (how === "anti" && side === 0);
    const sets = [...(keepsUnmatched ? [] : within(side, own)), ...fromAbove[side]];
    return simplify(input, sets.slice(0, MOST_SETS));
  });
}

function narrowed(how: JoinKind, needsLeft: boolean, needsRight: boolean): JoinKind {
  if (how === "semi" || how === "anti") return how;
  const lacksLeft = mayBeMissing(how, 0) && !needsLeft;
  const lacksRight = mayBeMissing(how, 1) && !needsRight;
  if (lacksLeft) return lacksRight ? "full" : "right";
  return lacksRight ? "left" : "inner";
}

/** The fields whose NULL makes a value NULL. */
function nullWhere(value: Bound): Rejections {
  if (value.kind === "field") return [[value.id]];
  return passesNull(value) ? childrenOf(value).flatMap(nullWhere) : [];
}

/** The fields whose NULL keeps a condition from being true. */
function rejectedBy(condition: Bound): Rejections {
  if (condition.kind !== "call") return nullWhere(condition);
  const { name, args } = condition;
  if (name === "and") return args.flatMap(rejectedBy);
  if (name === "or") return together(args.map(rejectedBy));
  if (name === "isnotnull" || name === "in") return nullWhere(args[0]);
  if (name === "not" && args[0].kind === "call" && args[0].name === "isnull")
    return nullWhere(args[0].args[0]);
  return nullWhere(condition);
}

/** The sets that hold one set of each list. */
function together(lists: readonly Rejections[]): Rejections {
  return lists.reduce(
    (sets, list) =>
      sets.flatMap((set) => list.map((ids) => [...new Set([...set, ...ids])])).slice(0, MOST_SETS),
    [[]],
  );
}
