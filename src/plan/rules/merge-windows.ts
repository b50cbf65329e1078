import { type Bound, type BoundWindow, contains, replaceNodes } from "../../expr/bound.js";
import { fieldsOf, type Output, type Plan, rewrite, transformUp, type Window } from "../nodes.js";
import { sortOf } from "../windows.js";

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
  if (readsOutside(outputs, (id) => sources.has(id))) return undefined;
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
  if (readsOutside(outputs, (id) => below.has(id))) return undefined;
  if (sortOf(window.outputs[0].value) === sortOf(outputs[0].value)) {
    return rewrite(window, (draft) => (draft.outputs = [...window.outputs, ...outputs]));
  }
  const input = sink(window.input, outputs);
  return input && rewrite(window, (draft) => (draft.input = input));
}

function readsOutside(outputs: readonly Output[], isAvailable: (id: number) => boolean): boolean {
  return outputs.some(({ value }) =>
    contains(value, (node) => node.kind === "field" && !isAvailable(node.id)),
  );
}
