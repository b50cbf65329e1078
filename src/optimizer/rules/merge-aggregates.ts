// Gives aggregates that group the same rows by the same keys each other's functions, so that they look alike and
// `computeOnce` makes one pass for all. Where it finds that not worth while, pruning takes the added functions away again.
import { type BoundAggregate, fingerprint, newField, replaceNodes } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import type { Aggregate, Plan } from "../../plan/nodes.js";
import { fieldsOf, mapInputs } from "../../plan/tree.js";
import { byPosition, readsMuchTwice, shapesIn } from "../shapes.js";

/** These keep little for each group, so none of them makes another take a slower method. */
const LIGHT = new Set([
  "avg",
  "count",
  "max",
  "min",
  "sum",
  "stddev_pop",
  "stddev_samp",
  "var_pop",
  "var_samp",
]);

/** Makes aggregates alike that differ only in their functions. */
export function mergeAggregates(plan: Plan): Plan {
  if (!readsMuchTwice(plan)) return plan;
  const shapes = shapesIn(plan);
  const byGrouping = new Map<string, Map<string, BoundAggregate>>();
  /** For each aggregate, the functions of all that group as it does. Their fields are known by position. */
  const merged = new Map<Plan, ReadonlyMap<string, BoundAggregate>>();
  for (const node of shapes.keys()) {
    if (node.kind !== "aggregate" || !node.aggregates.every(({ value }) => isLight(value))) continue;
    const positioned = byPosition(node);
    const grouping = [
      shapes.get(node.input)!.number,
      ...node.keys.map(({ value }) => fingerprint(positioned(value))),
    ].join();
    const calls = byGrouping.get(grouping) ?? new Map<string, BoundAggregate>();
    for (const call of node.aggregates.map(({ value }) => positioned(value) as BoundAggregate))
      calls.set(fingerprint(call), call);
    byGrouping.set(grouping, calls);
    merged.set(node, calls);
  }
  const widened = (node: Plan): Plan => {
    const [calls, changed] = [merged.get(node), mapInputs(node, widened)];
    const isWidened = changed.kind === "aggregate" && calls && calls.size > 0;
    return isWidened ? withCalls(changed, calls) : changed;
  };
  return widened(plan);
}

function isLight({ name, distinct }: BoundAggregate): boolean {
  return LIGHT.has(name) && !distinct;
}

function withCalls(aggregate: Aggregate, calls: ReadonlyMap<string, BoundAggregate>): Plan {
  const positioned = byPosition(aggregate);
  const order = [...calls.keys()];
  const places = aggregate.aggregates.map(({ value }) => order.indexOf(fingerprint(positioned(value))));
  if (places.length === order.length && places.every((place, i) => place === i)) return aggregate;
  const fields = fieldsOf(aggregate.input);
  const aggregates = [...calls.values()].map((call) => {
    const value = replaceNodes(call, (part) =>
      part.kind === "field" ? { ...part, id: fields[part.id].id } : undefined,
    );
    return { field: newField(spell(value), value.type), value: value as BoundAggregate };
  });
  const outputs = [
    ...aggregate.keys.map(({ field }) => ({ field, value: field })),
    ...aggregate.aggregates.map(({ field }, i) => ({ field, value: aggregates[places[i]].field })),
  ];
  return Object.freeze({ kind: "project", input: Object.freeze({ ...aggregate, aggregates }), outputs });
}
