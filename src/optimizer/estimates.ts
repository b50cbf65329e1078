// How many rows a plan gives, and how many different values its columns have. An estimate steers a choice of
// algorithm, and never an answer.
//
// Rows are estimated from the scans upwards. A column is estimated only when a filter, a join or a grouping asks for
// it, so a source gathers statistics only for those. Both are remembered for each node.
import { type Bound, type Field, fieldIdsIn, replaceNodes } from "../expr/bound.js";
import type { Aggregate, Expand, Filter, Join, Output, Plan, Scan, Window } from "../plan/nodes.js";
import { allOf, canFail, conjunctsOf } from "../plan/traits.js";
import { fieldsOf, inputsOf } from "../plan/tree.js";
import { joinedRows, type KeyValues } from "./cardinality/matches.js";
import { selectivity, selectivityOfAll } from "./cardinality/selectivity.js";
import {
  combinations,
  computedValues,
  guessedValues,
  type Origin,
  storedValues,
  thinned,
  type Values,
  type ValuesOf,
} from "./cardinality/values.js";

/** What a source is taken to have when it cannot say. */
const UNKNOWN_ROWS = 1e7;

/** A query over one table of at most this many rows takes less time than its statistics would. */
const FEW_ROWS = 4096;

/** Keeps a product of many tables finite. */
const MOST_ROWS = 1e30;

/** How many items an array is taken to have. */
const ITEMS_PER_ROW = 4;

/** With fewer passing rows than this, a sample says only that a condition is rare. */
const LEAST_TELLING_PASSES = 8;

/** The estimate of a node. As an origin, it stands for the columns that the node makes. */
interface Estimate extends Origin {
  readonly columns: Map<number, Values>;
}

const estimates = new WeakMap<Plan, Estimate>();

/** About how many rows a plan gives. It is at least 1. */
export function estimateRows(plan: Plan): number {
  return rowsIfFew(plan) ?? estimateOf(plan).rows;
}

/** About how many different values some expressions take together, over a plan's rows. */
export function estimateGroups(plan: Plan, keys: readonly Bound[]): number {
  return keys.length === 0 ? 1 : (rowsIfFew(plan) ?? groupsOf(plan, keys));
}

/** As `estimateRows`, but it looks at small tables too, since a join multiplies what is wrong about them. */
export function estimateJoinInput(plan: Plan): number {
  return estimateOf(plan).rows;
}

/** The estimate of an expression over a plan's rows. */
export function estimateValues(plan: Plan, value: Bound): Values {
  return computedValues(value, valuesIn(plan));
}

/** The most rows that a plan gives, if it reads one small table. */
function rowsIfFew(plan: Plan): number | undefined {
  let most = Infinity;
  for (; "input" in plan && plan.kind !== "expand" && plan.kind !== "explode"; plan = plan.input) {
    if (plan.kind === "limit") most = Math.min(most, plan.count);
    if (plan.kind === "single" || (plan.kind === "aggregate" && plan.keys.length === 0)) most = 1;
  }
  const rows = plan.kind === "scan" ? plan.source.statistics?.rows : undefined;
  return rows !== undefined && rows <= FEW_ROWS ? Math.max(1, Math.min(most, rows)) : undefined;
}

/** Works upwards from the nodes that have no estimate yet, so that a deep plan takes no stack. */
function estimateOf(plan: Plan): Estimate {
  const known = estimates.get(plan);
  if (known) return known;
  const waiting = [plan];
  while (waiting.length > 0) {
    const node = waiting.at(-1)!;
    const missing = inputsOf(node).filter((input) => !estimates.has(input));
    for (const input of missing) waiting.push(input);
    if (missing.length > 0) continue;
    waiting.pop();
    if (!estimates.has(node))
      estimates.set(node, {
        rows: Math.min(MOST_ROWS, Math.max(1, countRows(node) || 1)),
        columns: new Map(),
      });
  }
  return estimates.get(plan)!;
}

function rowsOf(plan: Plan): number {
  return estimateOf(plan).rows;
}

function countRows(plan: Plan): number {
  switch (plan.kind) {
    case "scan":
      return plan.source.statistics?.rows ?? UNKNOWN_ROWS;
    case "filter":
      return rowsOf(plan.input) * estimateShare(plan.input, conjunctsOf(plan.condition));
    case "aggregate":
      return groupsOf(
        plan.input,
        plan.keys.map(({ value }) => value),
      );
    case "join":
      return rowsOfJoin(plan);
    case "union":
      return plan.inputs.reduce((total, input) => total + rowsOf(input), 0);
    case "limit":
      return Math.min(plan.count, rowsOf(plan.input) - (plan.offset ?? 0));
    case "topK":
      return Math.min(rowsOf(plan.input), plan.count * groupsOf(plan.input, plan.partitionBy));
    case "expand":
      return rowsOf(plan.input) * plan.variants.length;
    case "explode":
      return rowsOf(plan.input) * ITEMS_PER_ROW;
    case "single":
      return 1;
    case "project":
    case "shared":
    case "sort":
    case "window":
      return rowsOf(plan.input);
  }
}

function groupsOf(plan: Plan, keys: readonly Bound[]): number {
  const rows = rowsOf(plan);
  const possible = combinations(keys.map((key) => estimateValues(plan, key)));
  return Math.max(1, Math.min(rows, possible));
}

/** The share of a plan's rows that pass some conditions: as in a sample where there is one, and else by formula. */
export function estimateShare(plan: Plan, conditions: readonly Bound[]): number {
  const { scan, positions } = scanBeneath(plan, conditions);
  const statistics = scan?.source.statistics;
  const byFormula = (some: readonly Bound[]): number => selectivityOfAll(some, valuesIn(plan));
  const isTried = (condition: Bound): boolean =>
    !canFail(condition) && [...fieldIdsIn([condition])].every((id) => positions.has(id));
  const tried = statistics?.trial ? conditions.filter(isTried) : [];
  const byPosition = (node: Bound): Bound | undefined =>
    node.kind === "field" ? { ...node, id: positions.get(node.id)! } : undefined;

  const sampled = (some: readonly Bound[]): number => {
    const trial = statistics!.trial!(replaceNodes(allOf(some), byPosition));
    if (!trial) return byFormula(some);
    if (trial.passed >= LEAST_TELLING_PASSES || trial.tried === statistics!.rows)
      return trial.passed / trial.tried;
    const independent =
      some.length > 1 ? some.reduce((share, one) => share * sampled([one]), 1) : byFormula(some);
    return Math.min(Math.max(independent, trial.passed / 2 / trial.tried), (trial.passed + 1) / trial.tried);
  };
  const others = conditions.filter((condition) => !tried.includes(condition));
  return (tried.length > 0 ? sampled(tried) : 1) * byFormula(others);
}

/** The scan under some filters and projections, and the positions there of the fields that the conditions read. */
function scanBeneath(
  plan: Plan,
  conditions: readonly Bound[],
): { scan?: Scan; positions: ReadonlyMap<number, number> } {
  const sources = new Map([...fieldIdsIn(conditions)].map((id) => [id, id]));
  for (; plan.kind === "filter" || plan.kind === "project"; plan = plan.input) {
    if (plan.kind === "filter") continue;
    for (const [id, source] of sources) {
      const value = outputFor(plan.outputs, source)?.value;
      if (value?.kind === "field") sources.set(id, value.id);
      else sources.delete(id);
    }
  }
  if (plan.kind !== "scan") return { positions: new Map() };
  const { columns } = plan;
  const positionOf = (id: number): number => columns.find(({ field }) => field.id === id)!.position;
  return { scan: plan, positions: new Map([...sources].map(([id, source]) => [id, positionOf(source)])) };
}

function keyValuesOf({ keys, inputs: [left, right] }: Join): KeyValues[] {
  return keys.map((key) => [estimateValues(left, key.left), estimateValues(right, key.right)]);
}

function rowsOfJoin(join: Join): number {
  const [left, right] = join.inputs.map(rowsOf);
  const passing = join.condition
    ? selectivity(join.condition, (field) => valuesAt(join.inputs[sideOf(join, field)], field))
    : 1;
  return joinedRows(join.how, [left, right], keyValuesOf(join), passing);
}

const rightIds = new WeakMap<Join, ReadonlySet<number>>();

function sideOf(join: Join, { id }: Field): 0 | 1 {
  if (!rightIds.has(join)) rightIds.set(join, fieldIdsIn(fieldsOf(join.inputs[1])));
  return rightIds.get(join)!.has(id) ? 1 : 0;
}

function outputFor(outputs: readonly Output[], id: number): Output | undefined {
  return outputs.find(({ field }) => field.id === id);
}

function valuesIn(plan: Plan): ValuesOf {
  return (field) => valuesAt(plan, field);
}

/** A column is followed down through at most this many nodes at a time, which bounds the stack. */
const MOST_NODES_FOLLOWED = 200;
let nodesFollowed = 0;

function valuesAt(plan: Plan, field: Field): Values {
  const estimate = estimateOf(plan);
  let values = estimate.columns.get(field.id);
  if (values) return values;
  if (nodesFollowed >= MOST_NODES_FOLLOWED) return guessedValues(estimate);
  nodesFollowed++;
  try {
    values = findValues(plan, field) ?? guessedValues(estimate);
  } finally {
    nodesFollowed--;
  }
  estimate.columns.set(field.id, values);
  return values;
}

function findValues(plan: Plan, field: Field): Values | undefined {
  switch (plan.kind) {
    case "scan": {
      const { position } = plan.columns.find((column) => column.field.id === field.id)!;
      return storedValues(field.type, plan.source.statistics?.column(position) ?? {}, estimateOf(plan));
    }
    case "project":
      return estimateValues(plan.input, outputFor(plan.outputs, field.id)!.value);
    case "shared": {
      const { position } = plan.columns.find((column) => column.field.id === field.id)!;
      return valuesAt(plan.input, fieldsOf(plan.input)[position]);
    }
    case "filter":
      return filteredValues(plan, field);
    case "aggregate":
      return groupedValues(plan, field);
    case "join":
      return joinedValues(plan, field);
    case "union": {
      const position = plan.fields.findIndex(({ id }) => id === field.id);
      const parts = plan.inputs.map((input) => valuesAt(input, fieldsOf(input)[position]));
      return mergedValues(parts, estimateOf(plan));
    }
    case "expand":
      return expandedValues(plan, field);
    case "window":
      return windowValues(plan, field);
    case "explode":
      return outputFor(plan.outputs, field.id) ? undefined : valuesAt(plan.input, field);
    case "limit":
    case "single":
    case "sort":
    case "topK":
      return thinned(valuesAt(plan.input, field), rowsOf(plan.input), rowsOf(plan) / rowsOf(plan.input));
  }
}

/** A condition on the column itself removes whole values. One on another column removes rows here and there. */
function filteredValues(filter: Filter, field: Field): Values {
  const { input, condition } = filter;
  const values = valuesAt(input, field);
  const own = conjunctsOf(condition).filter((part) => {
    const ids = fieldIdsIn([part]);
    return ids.size === 1 && ids.has(field.id);
  });
  if (own.length === 0) return thinned(values, rowsOf(input), rowsOf(filter) / rowsOf(input));
  const share = estimateShare(input, own);
  const [distinct, domain] = [values.distinct, values.domain].map((count) => Math.max(1, count * share));
  const rows = Math.max(1, rowsOf(input) * share);
  return thinned({ ...values, distinct, domain }, rows, rowsOf(filter) / rows);
}

function groupedValues(aggregate: Aggregate, field: Field): Values | undefined {
  const key = outputFor(aggregate.keys, field.id);
  if (!key) return undefined;
  const values = estimateValues(aggregate.input, key.value);
  const origin = estimateOf(aggregate);
  return { ...values, distinct: Math.min(values.distinct, origin.rows), origin };
}

function joinedValues(join: Join, field: Field): Values {
  const side = sideOf(join, field);
  const input = join.inputs[side];
  const values = valuesAt(input, field);
  if (join.how !== "inner" && join.how !== "semi") return { ...values, nullShare: undefined };
  const [ours, theirs] = side === 0 ? (["left", "right"] as const) : (["right", "left"] as const);
  const key = join.keys.find(({ [ours]: value }) => value.kind === "field" && value.id === field.id);
  if (!key) return thinned(values, rowsOf(input), rowsOf(join) / rowsOf(input));
  const other = estimateValues(join.inputs[1 - side], key[theirs]);
  return {
    ...values,
    distinct: Math.min(values.distinct, other.distinct, rowsOf(join)),
    domain: Math.min(values.domain, other.domain),
  };
}

function windowValues({ input, outputs }: Window, field: Field): Values | undefined {
  const window = outputs.find((output) => output.field.id === field.id)?.value;
  if (!window) return valuesAt(input, field);
  if (!["row_number", "rank", "dense_rank"].includes(window.call.name)) return undefined;
  const places = rowsOf(input) / groupsOf(input, window.partitionBy);
  return { distinct: places, domain: places, range: [1, places], origin: estimateOf(input) };
}

function expandedValues(expand: Expand, field: Field): Values {
  const position = expand.added.findIndex(({ id }) => id === field.id);
  if (position < 0) return valuesAt(expand.input, field);
  const variants = new Set(expand.variants.map((values) => values[position]));
  return mergedValues(
    [...variants].map((value) => estimateValues(expand.input, value)),
    estimateOf(expand),
  );
}

/** The parts of a union mostly share their values, but constants tell them apart. */
function mergedValues(parts: readonly Values[], origin: Origin): Values {
  const constants = parts.filter(({ domain }) => domain === 1).length;
  const merged = (count: "distinct" | "domain"): number =>
    parts.reduce((most, part) => Math.max(most, part[count]), constants);
  const isGuess = parts.some((part) => part.isGuess);
  return { distinct: merged("distinct"), domain: merged("domain"), isGuess, origin };
}
