// What every pass over a plan needs to know of each kind of node.
import { Immer } from "immer";
import { type Bound, type Field, mapSortKey } from "../expr/bound.js";
import { nullable } from "../types/data-type.js";
import type { JoinKind, Output, Plan } from "./nodes.js";

/** A node with its own properties open to assignment. Their contents stay read-only. */
export type Editable<Node> = { -readonly [K in keyof Node]: Node[K] };

// Nodes are frozen as they are made, and a deep freeze would reach into a scan's source.
const immer = new Immer({ autoFreeze: false });

/** A copy of a node with some properties reassigned, or the node itself if none of them changed. */
export function rewrite<Node extends Plan>(node: Node, edit: (draft: Editable<Node>) => void): Node {
  return Object.freeze(immer.produce(node, (draft) => void edit(draft as Editable<Node>)));
}

/** A node's columns, in order. */
export function fieldsOf(plan: Plan): readonly Field[] {
  switch (plan.kind) {
    case "scan":
    case "shared":
      return plan.columns.map(({ field }) => field);
    case "project":
      return plan.outputs.map(({ field }) => field);
    case "aggregate":
      return [...plan.keys, ...plan.aggregates].map(({ field }) => field);
    case "union":
      return plan.fields;
    case "join": {
      const [left, right] = plan.inputs.map((input, side) =>
        mayBeMissing(plan.how, side) ? fieldsOf(input).map(orNull) : fieldsOf(input),
      );
      return plan.how === "semi" || plan.how === "anti" ? left : [...left, ...right];
    }
    case "expand":
      return [...fieldsOf(plan.input), ...plan.added];
    case "explode":
    case "window":
      return [...fieldsOf(plan.input), ...plan.outputs.map(({ field }) => field)];
    case "single":
      return fieldsOf(plan.input).map(orNull);
    case "filter":
    case "sort":
    case "limit":
    case "topK": {
      let below = plan.input;
      while (below.kind === "filter" || below.kind === "sort") below = below.input;
      return fieldsOf(below);
    }
  }
}

/** Whether a join may give NULLs in place of a row of its left (0) or its right (1) side. */
export function mayBeMissing(how: JoinKind, side: number): boolean {
  return how === "full" || how === (side === 0 ? "right" : "left");
}

function orNull(field: Field): Field {
  return { ...field, type: nullable(field.type) };
}

/** The nodes that a node reads. */
export function inputsOf(plan: Plan): readonly Plan[] {
  return plan.kind === "scan" ? [] : "inputs" in plan ? plan.inputs : [plan.input];
}

/** Every node of a plan with its distance from the top, each before its inputs. It takes no stack. */
export function nodesOf(plan: Plan): { node: Plan; depth: number }[] {
  const [found, waiting] = [[], [{ node: plan, depth: 0 }]] as { node: Plan; depth: number }[][];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    found.push(next);
    for (const node of inputsOf(next.node).toReversed()) waiting.push({ node, depth: next.depth + 1 });
  }
  return found;
}

/** The same node over changed inputs. */
export function mapInputs(plan: Plan, change: (input: Plan, index: number) => Plan): Plan {
  if (plan.kind === "scan") return plan;
  if ("inputs" in plan) {
    const inputs = plan.inputs.map(change);
    return rewrite(plan, (draft) => (draft.inputs = inputs));
  }
  const input = change(plan.input, 0);
  return input === plan.input ? plan : rewrite(plan, (draft) => (draft.input = input));
}

/** The expressions that a node computes from its input's rows. */
export function expressionsOf(plan: Plan): readonly Bound[] {
  switch (plan.kind) {
    case "scan":
    case "shared":
    case "limit":
    case "single":
    case "union":
      return [];
    case "join":
      return [
        ...plan.keys.flatMap(({ left, right }) => [left, right]),
        ...(plan.condition ? [plan.condition] : []),
      ];
    case "expand":
      return plan.variants.flat();
    case "explode":
    case "project":
    case "window":
      return plan.outputs.map(({ value }) => value);
    case "topK":
      return [...plan.partitionBy, ...plan.orderBy.map(({ value }) => value)];
    case "filter":
      return [plan.condition];
    case "aggregate":
      return [...plan.keys, ...plan.aggregates].map(({ value }) => value);
    case "sort":
      return plan.keys.map(({ value }) => value);
  }
}

/** The same node with each of its expressions changed. An aggregate must stay an aggregate. */
export function mapExpressions(plan: Plan, change: (expression: Bound) => Bound): Plan {
  const changeAll = <Value extends Bound>(outputs: readonly Output<Value>[]): readonly Output<Value>[] =>
    Object.freeze(outputs.map(({ field, value }) => ({ field, value: change(value) as Value })));
  switch (plan.kind) {
    case "scan":
    case "shared":
    case "limit":
    case "single":
    case "union":
      return plan;
    case "join":
      return rewrite(plan, (draft) => {
        draft.keys = plan.keys.map((key) => ({ ...key, left: change(key.left), right: change(key.right) }));
        draft.condition = plan.condition && change(plan.condition);
      });
    case "expand":
      return rewrite(
        plan,
        (draft) => (draft.variants = plan.variants.map((values) => values.map((value) => change(value)))),
      );
    case "explode":
    case "project":
      return rewrite(plan, (draft) => (draft.outputs = changeAll(plan.outputs)));
    case "window":
      return rewrite(plan, (draft) => (draft.outputs = changeAll(plan.outputs)));
    case "topK":
      return rewrite(plan, (draft) => {
        draft.partitionBy = plan.partitionBy.map((key) => change(key));
        draft.orderBy = plan.orderBy.map((key) => mapSortKey(key, change));
      });
    case "filter":
      return rewrite(plan, (draft) => (draft.condition = change(plan.condition)));
    case "aggregate":
      return rewrite(plan, (draft) => {
        draft.keys = changeAll(plan.keys);
        draft.aggregates = changeAll(plan.aggregates);
      });
    case "sort":
      return rewrite(plan, (draft) => (draft.keys = plan.keys.map((key) => mapSortKey(key, change))));
  }
}

/** Applies a change to every node, inputs first. */
export function transformUp(plan: Plan, change: (node: Plan) => Plan): Plan {
  const above: Plan[] = [];
  let bottom = plan;
  for (; "input" in bottom; bottom = bottom.input) above.push(bottom);
  return above.reduceRight(
    (input, node) => change(mapInputs(node, () => input)),
    change(mapInputs(bottom, (input) => transformUp(input, change))),
  );
}
