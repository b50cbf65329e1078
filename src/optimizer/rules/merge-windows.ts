import { type Bound, type BoundWindow, replaceNodes } from "../../expr/bound.js";
import type { Output, Plan, Window } from "../../plan/nodes.js";
import { readsOnly } from "../../plan/traits.js";
import { fieldsOf, rewrite, transformUp } from "../../plan/tree.js";
import { sortOf } from "../../plan/windows.js";

/** Lets windows that were added by separate verbs share a sort, where the later one does not need the earlier. */
export function mergeWindows(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    node.kind === "window" ? (sink(node.input, node.outputs) ?? node) : node,
  );
}

/** `plan` with the outputs added to its columns by a window below that has the same sort, if there is one. */
function sink(plan: Plan, outputs: readonly Output<BoundWindow>[]): Plan | undefined {
  if (plan.kind === "window") return sinkIntoWindow(plan, outputs);
  if (plan.kind !== "project") return undefined;
  const sources = new Map(
    plan.outputs.filter(({ value }) => value.kind === "field").map(({ field, value }) => [field.id, value]),
  );
  if (!outputs.every(({ value }) => readsOnly(value, new Set(sources.keys())))) return undefined;
  const inline = (node: Bound): Bound | undefined =>
    node.kind === "field" ? sources.get(node.id) : undefined;
  const input = sink(
    plan.input,
    outputs.map(({ field, value }) => ({ field, value: replaceNodes(value, inline) as BoundWindow })),
  );
  return (
    input &&
    rewrite(plan, (draft) => {
      draft.input = input;
      draft.outputs = [...plan.outputs, ...outputs.map(({ field }) => ({ field, value: field }))];
    })
  );
}

function sinkIntoWindow(window: Window, outputs: readonly Output<BoundWindow>[]): Plan | undefined {
  const below = new Set(fieldsOf(window.input).map(({ id }) => id));
  if (!outputs.every(({ value }) => readsOnly(value, below))) return undefined;
  if (sortOf(window.outputs[0].value) === sortOf(outputs[0].value)) {
    return rewrite(window, (draft) => (draft.outputs = [...window.outputs, ...outputs]));
  }
  const input = sink(window.input, outputs);
  return input && rewrite(window, (draft) => (draft.input = input));
}
