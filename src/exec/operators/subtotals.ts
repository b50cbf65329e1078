// Subtotals are added up from the groups of the finest set, where the aggregates allow, so that each row is read once.
import { type Bound, fieldIdsIn, fingerprint } from "../../expr/bound.js";
import { output } from "../../plan/build.js";
import type { Aggregate, Expand } from "../../plan/nodes.js";
import { readsOnly } from "../../plan/traits.js";
import { fieldsOf } from "../../plan/tree.js";
import type { Query } from "../../compute/query.js";
import { constant } from "../../compute/scalars/evaluator.js";
import { Groups } from "./aggregate.js";

/** The aggregate by the finest of a plan's grouping sets, if the others can be made from it. */
export function finestGrouping(query: Query, plan: Aggregate): Aggregate | undefined {
  const { input, keys, aggregates } = plan;
  if (input.kind !== "expand" || keys.some(({ value }) => positionIn(input, value) < 0)) return undefined;
  if (!aggregates.every(({ value }) => readsOnly(value, fieldIdsIn(fieldsOf(input.input))))) return undefined;
  const varying = (values: readonly Bound[]): Bound[] => values.filter(({ kind }) => kind !== "literal");
  const all = new Map(varying(input.variants.flat()).map((value) => [fingerprint(value), value]));
  if (!input.variants.some((values) => new Set(varying(values).map(fingerprint)).size === all.size))
    return undefined;
  if (all.size === 0 || !new Groups(query, plan).accumulators.every(({ ignoresOrder }) => ignoresOrder))
    return undefined;
  return { ...plan, input: input.input, keys: [...all.values()].map((value) => output("", value)) };
}

/** The groups of every set, from those of the plan that `finestGrouping` gave. */
export function addUp(query: Query, plan: Aggregate, finest: Groups): Groups {
  const expand = plan.input as Expand;
  const groups = new Groups(query, plan);
  const known = finest.plan.keys.map(({ value }) => fingerprint(value));
  for (const values of expand.variants) {
    groups.merge(finest, () =>
      plan.keys.map((key) => {
        const value = values[positionIn(expand, key.value)];
        return value.kind === "literal"
          ? constant(query, key.value.type, value.value)(finest.size)
          : finest.key(known.indexOf(fingerprint(value)));
      }),
    );
  }
  return groups;
}

function positionIn({ added }: Expand, key: Bound): number {
  return added.findIndex(({ id }) => key.kind === "field" && id === key.id);
}
