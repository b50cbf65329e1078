// Moves conditions towards the scans, as far as the columns that they read can be had.
//
// Conditions travel in order, and each guards those after it. One that cannot fail may overtake any other. One that
// can fail, as a user's function can, overtakes none and never enters a join, so it meets no row that it would not have.
//
// A condition that must stay behind may send a hint ahead: a weaker condition that cannot fail. In
//
//     a JOIN b WHERE a.x = 1 AND b.y = 2 OR a.x = 3 AND b.y = 4
//
// the OR stays in the join, and the scan of `a` gets the hint `x = 1 OR x = 3`. A hint only drops rows that would be
// dropped later, so it is itself dropped where it would save nothing.
import { type Bound, contains, type Field, fieldIdsIn, replaceNodes } from "../../expr/bound.js";
import type { Analysis } from "../../functions/definition.js";
import { equalityOf, keyOf, type SideIds, sideIds } from "../../plan/joins.js";
import type { Join, JoinKey, Output, Plan, Union } from "../../plan/nodes.js";
import { allOf, canFail, conjunctsOf, isLeaf, readsOnly } from "../../plan/traits.js";
import { fieldsOf, mapInputs, mayBeMissing } from "../../plan/tree.js";
import { containsType, isFloating } from "../../types/data-type.js";
import { factorsOf, impliedFor, lenientEquality, withoutRepeats } from "../conditions.js";
import { carriedAcross, knownBounds } from "../known-bounds.js";
import { workOf } from "../work.js";
import { fold, hasConstantPart } from "./fold-constants.js";

/** A condition passes a computed column by computing it again, if the whole is then no more work than this. */
const MOST_REPEATED_WORK = 32;

/** What is to be applied to a plan's rows. */
interface Pending {
  readonly conditions: readonly Bound[];
  readonly hints: readonly Bound[];
}

const NOTHING: Pending = { conditions: [], hints: [] };

/** Moves each part of a filter, and of a join's condition, towards the scans. */
export function pushFilters(plan: Plan, analysis: Analysis): Plan {
  return push(plan, NOTHING, analysis);
}

function push(plan: Plan, pending: Pending, analysis: Analysis): Plan {
  for (; plan.kind === "filter"; plan = plan.input)
    pending = { ...pending, conditions: [...factorsOf(plan.condition), ...pending.conditions] };
  if (passesNone(pending)) return noRowsOf(push(plan, NOTHING, analysis));
  if (plan.kind === "join") return pushIntoJoin(plan, pending, analysis);
  if (plan.kind === "union") return pushIntoUnion(plan, pending, analysis);
  const [below, above] = plan.kind === "sort" ? [pending, NOTHING] : divide(plan, pending, analysis);
  const node = mapInputs(plan, (input) => push(input, below, analysis));
  return filtered(isEmptied(node) ? noRowsOf(node) : node, above);
}

/** Whether a constant drops every row, before any condition could raise an error. */
function passesNone({ conditions }: Pending): boolean {
  const at = conditions.findIndex((condition) => condition.kind === "literal" && condition.value !== true);
  return at >= 0 && !conditions.slice(0, at).some(canFail);
}

function noRowsOf(input: Plan): Plan {
  return hasNoRows(input) ? input : Object.freeze({ kind: "limit", input, count: 0 });
}

function hasNoRows(plan: Plan): boolean {
  return plan.kind === "limit" && plan.count === 0;
}

/** Whether a node hides from a union above it that there are no rows. */
function isEmptied(node: Plan): boolean {
  return node.kind === "project" && hasNoRows(node.input);
}

/** The columns of a node that a condition may read below it, with what they are there. */
function passableOutputs(plan: Plan): readonly Output[] {
  const unchanged = (field: Field): Output => ({ field, value: field });
  // -0.0 and 0.0 are one group, so a condition that tells them apart must see the group, not its rows.
  const isExact = ({ type }: Bound): boolean => !containsType(type, isFloating);
  switch (plan.kind) {
    case "project":
      return plan.outputs;
    case "aggregate":
      return plan.keys.filter(({ field }) => isExact(field));
    case "explode":
      return fieldsOf(plan.input).map(unchanged);
    case "window":
      // Dropping a whole partition changes no other.
      return plan.outputs[0].value.partitionBy
        .filter((key): key is Field => key.kind === "field" && isExact(key))
        .map(unchanged);
    default:
      return [];
  }
}

/** What goes below a node, in terms of its input, and what stays above it. */
function divide(plan: Plan, pending: Pending, analysis: Analysis): [below: Pending, above: Pending] {
  if (pending.conditions.length + pending.hints.length === 0) return [NOTHING, NOTHING];
  const sources = new Map(passableOutputs(plan).map(({ field, value }) => [field.id, value]));
  if (sources.size === 0) return [NOTHING, pending];
  const lowered = (condition: Bound): Bound | undefined => {
    const values = [...fieldIdsIn([condition])].map((id) => sources.get(id));
    if (!values.every((value) => value !== undefined)) return undefined;
    const result = substituted(condition, sources, analysis);
    if (values.every(isLeaf)) return result;
    return !values.some(canFail) && isWorthRepeating(result, plan) ? result : undefined;
  };
  const [below, above] = [emptyLists(), emptyLists()];
  for (const list of ["conditions", "hints"] as const) {
    for (const condition of pending[list]) {
      // An explode drops the rows with no items, and so is a guard too.
      const isGuarded = above.conditions.length > 0 || plan.kind === "explode";
      const moved = list === "conditions" && isGuarded && canFail(condition) ? undefined : lowered(condition);
      if (moved) below[list].push(...conjunctsOf(moved));
      else above[list].push(condition);
    }
  }
  return [below, above];
}

function emptyLists(): { conditions: Bound[]; hints: Bound[] } {
  return { conditions: [], hints: [] };
}

/** Whether a condition that computes some of a node's columns again will get past something costlier than that. */
function isWorthRepeating(condition: Bound, plan: Plan): boolean {
  if (plan.kind !== "project") return workOf(condition) <= MOST_REPEATED_WORK;
  let below = plan.input;
  for (; below.kind === "project" || below.kind === "filter"; below = below.input) {
    if (workOf(condition) > MOST_REPEATED_WORK) return false;
    if (below.kind === "filter") continue;
    const { outputs } = below;
    condition = replaceNodes(condition, (node) =>
      node.kind === "field" ? outputs.find(({ field }) => field.id === node.id)!.value : undefined,
    );
  }
  return below.kind !== "scan" && workOf(condition) <= MOST_REPEATED_WORK && !canFail(condition);
}

function substituted(condition: Bound, sources: ReadonlyMap<number, Bound>, analysis: Analysis): Bound {
  const result = replaceNodes(condition, (node) =>
    node.kind === "field" ? sources.get(node.id) : undefined,
  );
  return hasConstantPart(result) ? fold(result, analysis) : result;
}

function pushIntoUnion(union: Union, pending: Pending, analysis: Analysis): Plan {
  const inputs = union.inputs.map((input) => {
    const sources = new Map(fieldsOf(input).map((field, i) => [union.fields[i].id, field]));
    const [conditions, hints] = [pending.conditions, pending.hints].map((list) =>
      list.map((condition) => substituted(condition, sources, analysis)),
    );
    return push(input, { conditions, hints }, analysis);
  });
  const left = inputs.filter((input) => !hasNoRows(input));
  if (left.length > 1) return Object.freeze({ ...union, inputs: left });
  const input = left[0] ?? inputs[0];
  const outputs = fieldsOf(input).map((value, i) => ({ field: union.fields[i], value }));
  return Object.freeze({ kind: "project", input, outputs });
}

/** A join's parts, while conditions are dealt out to them. */
class JoinParts {
  readonly sides: SideIds;
  readonly below = [emptyLists(), emptyLists()];
  readonly keys: JoinKey[] = [];
  readonly between: Bound[] = [];
  readonly above = emptyLists();

  constructor(
    private readonly join: Join,
    private readonly analysis: Analysis,
  ) {
    this.sides = sideIds(join);
  }

  /** Whether the rows of a side that match nothing may be dropped. */
  dropsUnmatched(side: number): boolean {
    return !mayBeMissing(this.join.how, 1 - side) && !(this.join.how === "anti" && side === 0);
  }

  /** Whether the rows of a side may be dropped for failing a condition on the join's result. */
  showsAsItIs(side: number): boolean {
    return !mayBeMissing(this.join.how, side) && (side === 0 || !["semi", "anti"].includes(this.join.how));
  }

  addKey(key: JoinKey): void {
    // An equality with a constant is a key only until it can go to its side.
    const isOneSided = [key.left, key.right].some((value) => !readsField(value));
    if (!isOneSided || !this.sendBelow(equalityOf(key), "conditions", (side) => this.dropsUnmatched(side)))
      this.keys.push(key);
  }

  /** Takes a condition that a pair of rows must meet to match. */
  addMatching(condition: Bound): void {
    const mayDrop = (side: number): boolean => this.dropsUnmatched(side);
    if (this.sendBelow(condition, "conditions", mayDrop)) return;
    const key = canFail(condition) ? undefined : keyOf(condition, this.sides);
    if (key) this.keys.push(key);
    else this.between.push(condition);
    if (!key) this.sendHints(condition, mayDrop);
  }

  /** Takes a condition on the join's result. */
  addFilter(condition: Bound): void {
    const mayDrop = (side: number): boolean => this.showsAsItIs(side);
    if (this.join.how === "inner" && !canFail(condition)) return this.addMatching(condition);
    if (this.sendBelow(condition, "conditions", mayDrop)) return;
    this.above.conditions.push(condition);
    // Without ANSI an overflow wraps around, so a NULL in its place would lose a match.
    const equality = canFail(condition) && this.analysis.settings.ansi && lenientEquality(condition);
    if (equality && equality.kind === "call" && equality.args.every(readsField)) this.addHint(equality);
    else this.sendHints(condition, mayDrop);
  }

  /** Takes a hint on the join's result. */
  addHint(hint: Bound): void {
    const mayDrop = (side: number): boolean => this.showsAsItIs(side);
    if (this.sendBelow(hint, "hints", mayDrop)) return;
    const key = this.join.how === "inner" && keyOf(hint, this.sides);
    if (key) this.keys.push(key);
    else this.sendHints(hint, mayDrop);
  }

  private sendBelow(condition: Bound, list: keyof Pending, mayDrop: (side: number) => boolean): boolean {
    const side = this.sides.findIndex((ids, side) => mayDrop(side) && readsOnly(condition, ids));
    if (side < 0 || canFail(condition)) return false;
    this.below[side][list].push(condition);
    return true;
  }

  private sendHints(condition: Bound, mayDrop: (side: number) => boolean): void {
    this.sides.forEach((ids, side) => {
      const hint = mayDrop(side) && impliedFor(ids, condition);
      if (hint) this.below[side].hints.push(...conjunctsOf(hint));
    });
  }
}

function readsField(value: Bound): boolean {
  return contains(value, ({ kind }) => kind === "field");
}

function pushIntoJoin(plan: Join, { conditions, hints }: Pending, analysis: Analysis): Plan {
  const parts = new JoinParts(plan, analysis);
  for (const key of plan.keys) parts.addKey(key);
  for (const condition of plan.condition ? factorsOf(plan.condition) : []) parts.addMatching(condition);
  for (const condition of conditions) parts.addFilter(condition);
  for (const hint of hints) parts.addHint(hint);

  const { keys, between, below, above } = parts;
  const join: Join = Object.freeze({
    ...plan,
    keys,
    condition: between.length > 0 ? allOf(between) : undefined,
  });
  const pending = below.map((own, side): Pending => {
    const other = 1 - side;
    const bounds = parts.dropsUnmatched(side)
      ? [...below[other].conditions, ...knownBounds(plan.inputs[other])]
      : [];
    return { ...own, conditions: withoutRepeats([...own.conditions, ...carriedAcross(join, other, bounds)]) };
  });
  return filtered(
    mapInputs(join, (input, side) => push(input, pending[side], analysis)),
    above,
  );
}

/** A condition that can fail starts a filter of its own, since AND would also show it the rows that were NULL. */
function filtered(input: Plan, { conditions, hints }: Pending): Plan {
  const stages: Bound[][] = [];
  for (const condition of withoutRepeats([...hints, ...conditions])) {
    if (condition.kind === "literal" && condition.value === true) continue;
    if (stages.length === 0 || canFail(condition)) stages.push([]);
    stages.at(-1)!.push(condition);
  }
  return stages.reduce((below: Plan, args): Plan => {
    return Object.freeze({ kind: "filter", input: below, condition: allOf(args) });
  }, input);
}
