// The filters and projections at the top of a subquery need no unnesting: they can run in its join to the outer rows, or
// above it, where the parameters are plain columns.
import type { Bound } from "../../expr/bound.js";
import type { Plan } from "../nodes.js";
import { conjunctsOf, isLeaf } from "../traits.js";
import { fieldsOf } from "../tree.js";
import type { Subquery } from "./correlation.js";
import { substitute } from "./outer-fields.js";

/** A subquery as `SELECT values FROM rows WHERE conditions`, in no particular order. */
export interface PulledUp {
  readonly rows: Plan;
  readonly conditions: readonly Bound[];
  readonly values: readonly Bound[];
}

/** Takes nodes off the top of a subquery, for as long as a parameter is read in them or below. */
export function pullUp({ plan, correlation }: Subquery): PulledUp {
  let [rows, conditions, values]: [Plan, readonly Bound[], readonly Bound[]] = [plan, [], fieldsOf(plan)];
  // Computed columns are written out wherever they are read, which could double the work at each further level.
  let hasComputed = false;
  while (correlation.reaches(rows)) {
    if (rows.kind === "filter") {
      conditions = [...conjunctsOf(rows.condition), ...conditions];
    } else if (rows.kind === "project") {
      const computes = !rows.outputs.every(({ value }) => isLeaf(value));
      if (computes && hasComputed) break;
      hasComputed ||= computes;
      const sources = new Map(rows.outputs.map(({ field, value }) => [field.id, value]));
      [conditions, values] = [conditions, values].map((list) =>
        list.map((value) => substitute(value, sources)),
      );
    } else if (rows.kind !== "sort") break;
    rows = rows.input;
  }
  return { rows, conditions, values };
}
