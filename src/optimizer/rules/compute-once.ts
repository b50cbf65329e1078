// Computes once what a plan asks for several times: a frame or a WITH query that is used again, or the same text twice.
//
// It runs when the filters have moved, so uses that each took their own filter inside no longer look alike, and each
// does its smaller work alone. It runs before columns are pruned, so uses that read different columns still look alike.
// What is shared then keeps the columns that any of its readers needs.
import { keepFields } from "../../plan/build.js";
import type { Plan, Shared } from "../../plan/nodes.js";
import { fieldsOf, inputsOf, mapInputs, nodesOf } from "../../plan/tree.js";
import { estimateRows } from "../estimates.js";
import { readsMuchTwice, type Shape, shapesIn } from "../shapes.js";
import { pruneColumns } from "./prune-columns.js";

/** Work is counted in rows that are scanned. Less than this takes no longer than keeping its result would. */
const LEAST_SHARED_WORK = 50_000;

/** The work of grouping or sorting a row. */
const BLOCKING_WORK = 3;

/** Joins and unions stream their rows, so those are kept only if they are at most this share of the rows read. */
const MOST_STREAMED_SHARE = 0.1;

/** Sharing some of a row of joins fixes their order, and hides the others' run-time filters. That takes a smaller share. */
const MOST_SHARE_AMONG_JOINS = 0.01;

/** Puts a `Shared` node over each repeated part that is worth keeping. */
export function computeOnce(plan: Plan): Plan {
  if (!readsMuchTwice(plan)) return plan;
  const shapes = shapesIn(plan);
  const chosen = chooseShared([...new Set(shapes.values())]);
  if (chosen.length === 0) return plan;

  const marked = (node: Plan): Plan => {
    const shape = shapes.get(node)!;
    if (!chosen.includes(shape)) return mapInputs(node, marked);
    const columns = fieldsOf(node).map((field, position) => ({ field, position }));
    return Object.freeze({ kind: "shared", id: chosen.indexOf(shape) + 1, input: shape.example, columns });
  };
  // Outer parts come first, so that all the readers of a part have been pruned before it is.
  const top = pruneColumns(marked(plan));
  const readers = readersIn(top);
  const parts = new Map<number, { input: Plan; positions: readonly number[] }>();
  for (const [i, { example }] of chosen.entries()) {
    const read = readers.flatMap(({ id, columns }) => (id === i + 1 ? columns : []));
    const positions = [...new Set(read.map(({ position }) => position))].sort((a, b) => a - b);
    const fields = fieldsOf(example);
    const input = pruneColumns(
      keepFields(
        mapInputs(example, marked),
        positions.map((position) => fields[position]),
      ),
    );
    parts.set(i + 1, { input, positions });
    readers.push(...readersIn(input));
  }
  const linked = (node: Plan): Plan => {
    if (node.kind !== "shared") return mapInputs(node, linked);
    const { input, positions } = parts.get(node.id)!;
    const columns = node.columns.map(({ field, position }) => ({
      field,
      position: positions.indexOf(position),
    }));
    return Object.freeze({ ...node, input: linked(input), columns });
  };
  return linked(top);
}

/** The shapes to share, outer ones first. What lies within a shared part is used once, however often that is read. */
function chooseShared(shapes: Shape[]): Shape[] {
  shapes.sort((a, b) => b.number - a.number);
  const uses = new Map([[shapes[0], 1]]);
  const amongJoins = new Set<Shape>();
  return shapes.filter((shape) => {
    const { example: node, inputs } = shape;
    const passesOn = amongJoins.has(shape) && (node.kind === "project" || node.kind === "filter");
    if (passesOn || node.kind === "join") amongJoins.add(inputs[0]);
    if (node.kind === "join" && node.how === "inner") amongJoins.add(inputs[1]);
    const isShared = uses.get(shape)! > 1 && isWorthKeeping(node, uses.get(shape)!, amongJoins.has(shape));
    for (const input of inputs) uses.set(input, (uses.get(input) ?? 0) + (isShared ? 1 : uses.get(shape)!));
    return isShared;
  });
}

function isWorthKeeping(plan: Plan, uses: number, isAmongJoins: boolean): boolean {
  let source = plan;
  while (source.kind === "project" || source.kind === "filter") source = source.input;
  if (source.kind === "scan") return false;
  const work = nodesOf(plan).reduce((total, { node }) => total + ownWork(node), 0);
  const rows = estimateRows(plan);
  if (work < LEAST_SHARED_WORK) return false;
  if (source.kind === "join" || source.kind === "union")
    return rows <= work * (isAmongJoins ? MOST_SHARE_AMONG_JOINS : MOST_STREAMED_SHARE);
  // The rows are written once, and read for each use.
  return rows * (1 + uses) < work * (uses - 1);
}

function ownWork(node: Plan): number {
  if (node.kind === "scan") return estimateRows(node);
  const blocks = node.kind === "aggregate" || node.kind === "sort" || node.kind === "window";
  return blocks ? BLOCKING_WORK * estimateRows(node.input) : 0;
}

/** The `Shared` nodes that lie within no other. */
function readersIn(plan: Plan): Shared[] {
  const [found, waiting] = [[] as Shared[], [plan]];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.kind === "shared") found.push(node);
    else for (const input of inputsOf(node)) waiting.push(input);
  }
  return found;
}
