// A join repeats each row of a small table for many rows of a large one. So a costly expression of the small table's
// columns, such as `upper(shop_name)` in a grouping of sales, is computed before the join, and once for each shop.
import { type Bound, contains, type Field, fieldIdsIn, fingerprint, replaceNodes } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { appendPlan, output } from "../../plan/build.js";
import type { Aggregate, Output, Plan, Project } from "../../plan/nodes.js";
import { canFail, isLeaf, readsOnly } from "../../plan/traits.js";
import {
  expressionsOf,
  fieldsOf,
  mapExpressions,
  mapInputs,
  mayBeMissing,
  transformUp,
} from "../../plan/tree.js";
import { estimateJoinInput } from "../estimates.js";
import { workOf } from "../work.js";

/** An expression of less work than this takes no longer than carrying its result through a join. */
const LEAST_MOVED_WORK = 20;

/** With fewer rows than this, nothing is gained. */
const LEAST_JOINED_ROWS = 20_000;

/** The expression must be computed for at most this share of the rows that it would have been. */
const MOST_ROWS_LEFT = 0.5;

/** Moves costly expressions below the joins that multiply their rows. */
export function computeBeforeJoins(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    node.kind === "project" || node.kind === "aggregate" ? moveParts(node) : node,
  );
}

function moveParts(node: Project | Aggregate): Plan {
  if (!standsOnJoin(node) || !expressionsOf(node).some((value) => workOf(value) >= LEAST_MOVED_WORK))
    return node;
  const rows = estimateJoinInput(node.input);
  if (rows < LEAST_JOINED_ROWS) return node;
  let { input } = node;
  const moved = new Map<string, Field>();
  const move = (part: Bound): Bound | undefined => {
    if (isLeaf(part) || workOf(part) < LEAST_MOVED_WORK) return part;
    if (canFail(part) || contains(part, ({ kind }) => kind === "aggregate")) return undefined;
    if (!moved.has(fingerprint(part))) {
      const column = output(spell(part), part);
      const widened = withColumn(input, column, MOST_ROWS_LEFT * rows);
      if (!widened) return undefined;
      input = widened;
      moved.set(fingerprint(part), column.field);
    }
    return moved.get(fingerprint(part));
  };
  const above = mapExpressions(node, (value) => replaceNodes(value, move));
  return moved.size > 0 ? mapInputs(above, () => input) : node;
}

function standsOnJoin({ input }: Project | Aggregate): boolean {
  while (
    input.kind === "filter" ||
    (input.kind === "project" && input.outputs.every(({ value }) => isLeaf(value)))
  )
    input = input.input;
  return input.kind === "join";
}

/** The plan with one more column, computed at the node that has the fewest rows, if that has at most `mostRows`. */
function withColumn(plan: Plan, column: Output, mostRows: number): Plan | undefined {
  const rows = estimateJoinInput(plan);
  const below = withColumnBelow(plan, column, Math.min(rows, mostRows));
  return below ?? (rows <= mostRows ? appendPlan(plan, [column]) : undefined);
}

function withColumnBelow(plan: Plan, { field, value }: Output, mostRows: number): Plan | undefined {
  if (plan.kind === "filter") {
    const input = withColumn(plan.input, { field, value }, mostRows);
    return input && Object.freeze({ ...plan, input });
  }
  if (plan.kind === "project") {
    const sources = new Map(
      plan.outputs.flatMap((own) => (isLeaf(own.value) ? [[own.field.id, own.value]] : [])),
    );
    if (!readsOnly(value, new Set(sources.keys()))) return undefined;
    const lowered = replaceNodes(value, (part) => (part.kind === "field" ? sources.get(part.id) : undefined));
    const input = withColumn(plan.input, { field, value: lowered }, mostRows);
    return input && Object.freeze({ ...plan, input, outputs: [...plan.outputs, { field, value: field }] });
  }
  if (plan.kind !== "join") return undefined;
  const side = plan.inputs.findIndex((input) => readsOnly(value, fieldIdsIn(fieldsOf(input))));
  // A missing side would have NULL for the column, where the expression may give something else.
  const input =
    side < 0 || mayBeMissing(plan.how, side)
      ? undefined
      : withColumn(plan.inputs[side], { field, value }, mostRows);
  return input && mapInputs(plan, (own, i) => (i === side ? input : own));
}
