// An aggregate that is joined on its keys need only make the groups that can match. In
//
//     parts WHERE size = 1  JOIN  (avg(price) by part (sales))  ON id = part
//
// the sales are first semi-joined to a second reading of the filtered parts. That pays where the filtered table is
// small and leaves few keys, as is usual for a subquery that has been turned into a join.
import type { Bound, Field } from "../../expr/bound.js";
import { output, projectPlan } from "../../plan/build.js";
import type { Join, Plan } from "../../plan/nodes.js";
import { canFail } from "../../plan/traits.js";
import { fieldsOf, mapInputs, mayBeMissing, transformUp } from "../../plan/tree.js";
import { estimateJoinInput, estimateValues } from "../estimates.js";

/** An aggregate of fewer rows takes about a millisecond. */
const LEAST_REDUCED_ROWS = 50_000;

/** The semi join must promise to leave at most this share of the groups. */
const MOST_GROUPS_LEFT = 0.25;

/** Filtering a row is cheaper than grouping one, so the table that is read again may have this many times the rows. */
const MOST_ROWS_READ_AGAIN = 2;

/** A key is followed through at most this many nodes. */
const MOST_STEPS = 64;

/** A field at some node. */
interface Located {
  readonly plan: Plan;
  readonly field: Field;
}

/** A filtered table with a column that has every value of a key, and maybe others. */
interface Supply extends Located {
  readonly scannedRows: number;
}

/** Drops the rows of an aggregate whose groups no row of a join above it can match. */
export function reduceAggregates(plan: Plan): Plan {
  return transformUp(plan, (node) => (node.kind === "join" ? reduceInputs(node) : node));
}

function reduceInputs(join: Join): Plan {
  return mapInputs(join, (input, side) => {
    if (mayBeMissing(join.how, 1 - side) || (join.how === "anti" && side === 0)) return input;
    return join.keys.reduce((plan, { left, right, nullSafe }) => {
      const [ours, theirs] = side === 0 ? [left, right] : [right, left];
      if (nullSafe || ours.kind !== "field" || theirs.kind !== "field") return plan;
      return reduced(plan, ours, () => suppliesOf({ plan: join.inputs[1 - side], field: theirs })) ?? plan;
    }, input);
  });
}

/** The plan with a semi join under the aggregate whose key a field is, if there is one and that pays. */
function reduced(plan: Plan, field: Field, supplies: () => Supply[]): Plan | undefined {
  const above: Plan[] = [];
  let key: Bound | undefined = field;
  for (; (plan.kind === "project" || plan.kind === "filter") && key?.kind === "field"; plan = plan.input) {
    above.push(plan);
    key = plan.kind === "project" ? valueOf(plan.outputs, key) : key;
  }
  if (plan.kind !== "aggregate" || key?.kind !== "field") return undefined;
  const [{ input }, value] = [plan, valueOf(plan.keys, key)];
  if (!value || canFail(value) || estimateJoinInput(input) < LEAST_REDUCED_ROWS) return undefined;
  const distinctOf = ({ plan, field }: Supply): number => estimateValues(plan, field).distinct;
  const [best] = supplies()
    .filter(({ scannedRows }) => scannedRows <= MOST_ROWS_READ_AGAIN * estimateJoinInput(input))
    .sort((a, b) => distinctOf(a) - distinctOf(b));
  if (!best || distinctOf(best) > MOST_GROUPS_LEFT * estimateValues(input, value).distinct) return undefined;
  const wanted = projectPlan(best.plan, [output(best.field.name, best.field)]);
  const keys = [{ left: value, right: wanted.outputs[0].field, nullSafe: false }];
  const semi: Join = Object.freeze({
    kind: "join",
    how: "semi",
    inputs: [input, wanted] as const,
    keys,
    condition: undefined,
  });
  return [...above, plan].reduceRight((below: Plan, node) => mapInputs(node, () => below), semi);
}

function valueOf(outputs: readonly { field: Field; value: Bound }[], { id }: Field): Bound | undefined {
  return outputs.find(({ field }) => field.id === id)?.value;
}

function suppliesOf(start: Located): Supply[] {
  const [supplies, waiting] = [[] as Supply[], [start]];
  for (let step = 0; step < waiting.length && step < MOST_STEPS; step++) {
    const scannedRows = rowsUnderFilters(waiting[step].plan);
    if (scannedRows === undefined) waiting.push(...sourcesOf(waiting[step]));
    else supplies.push({ ...waiting[step], scannedRows });
  }
  return supplies;
}

/** How many rows a filter of a table reads, if it can be run a second time with no effect but its rows. */
function rowsUnderFilters(plan: Plan): number | undefined {
  if (plan.kind !== "filter") return undefined;
  while (plan.kind === "filter" && !canFail(plan.condition)) plan = plan.input;
  return plan.kind === "scan" && !plan.source.isEndless ? estimateJoinInput(plan) : undefined;
}

/** The fields of a node's inputs that have every value of one of its own, NULL aside. */
function sourcesOf({ plan, field }: Located): Located[] {
  const at = (plan: Plan, value: Bound | undefined): Located[] =>
    value?.kind === "field" ? [{ plan, field: value }] : [];
  if (plan.kind === "filter") return at(plan.input, field);
  if (plan.kind === "project") return at(plan.input, valueOf(plan.outputs, field));
  if (plan.kind === "aggregate") return at(plan.input, valueOf(plan.keys, field));
  if (plan.kind !== "join") return [];
  const side = fieldsOf(plan.inputs[0]).some(({ id }) => id === field.id) ? 0 : 1;
  const equals = (plan.how === "inner" || plan.how === "semi" ? plan.keys : []).flatMap(({ left, right }) => {
    const [ours, theirs] = side === 0 ? [left, right] : [right, left];
    return ours.kind === "field" && ours.id === field.id ? at(plan.inputs[1 - side], theirs) : [];
  });
  return [...at(plan.inputs[side], field), ...equals];
}
