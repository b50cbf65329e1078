// Two parts of a plan have the same shape if they differ only in the ids and names of their fields. They then give the
// same rows, column for column.
import { type Bound, fingerprint, replaceNodes } from "../expr/bound.js";
import type { SortKey } from "../expr/nodes.js";
import type { Plan, Source } from "../plan/nodes.js";
import { expressionsOf, fieldsOf, inputsOf, nodesOf } from "../plan/tree.js";
import { estimateRows } from "./estimates.js";

/** A plan that scans fewer rows than this is over before its repeated parts would be found. */
const LEAST_SCANNED_ROWS = 10_000;

/** One shape. */
export interface Shape {
  /** Greater than the number of any shape within it. */
  readonly number: number;
  /** The first node that was found to have it. */
  readonly example: Plan;
  readonly inputs: readonly Shape[];
}

/** Whether a plan is worth searching for repeated parts. One with a stream is not, since its rows cannot be kept. */
export function readsMuchTwice(plan: Plan): boolean {
  const scans = nodesOf(plan).flatMap(({ node }) => (node.kind === "scan" ? [node] : []));
  const sources = new Set(scans.map(({ source }) => source));
  if (sources.size === scans.length || [...sources].some(({ isEndless }) => isEndless)) return false;
  return scans.reduce((total, scan) => total + estimateRows(scan), 0) >= LEAST_SCANNED_ROWS;
}

/** The shape of each node of a plan. */
export function shapesIn(plan: Plan): ReadonlyMap<Plan, Shape> {
  const shapes = new Map<Plan, Shape>();
  const byText = new Map<string, Shape>();
  const sources: Source[] = [];
  for (const { node } of nodesOf(plan).reverse()) {
    if (shapes.has(node)) continue;
    if (node.kind === "scan" && !sources.includes(node.source)) sources.push(node.source);
    const inputs = inputsOf(node).map((input) => shapes.get(input)!);
    const text =
      JSON.stringify([node.kind, inputs.map(({ number }) => number), labelOf(node, sources)]) +
      valuesOf(node);
    if (!byText.has(text)) byText.set(text, { number: byText.size, example: node, inputs });
    shapes.set(node, byText.get(text)!);
  }
  return shapes;
}

/** Rewrites a node's expressions so that each field's id is its position among the fields of the inputs. */
export function byPosition(node: Plan): (value: Bound) => Bound {
  const positions = new Map(
    inputsOf(node)
      .flatMap(fieldsOf)
      .map(({ id }, position) => [id, position]),
  );
  return (value) =>
    replaceNodes(value, (part) =>
      part.kind === "field" ? { ...part, id: positions.get(part.id)! } : undefined,
    );
}

function valuesOf(node: Plan): string {
  const values = expressionsOf(node);
  return values.length === 0 ? "" : values.map(byPosition(node)).map(fingerprint).join();
}

/** All of a node but its inputs, its fields and its expressions. */
function labelOf(node: Plan, sources: readonly Source[]): readonly unknown[] {
  switch (node.kind) {
    case "scan":
      return [sources.indexOf(node.source), node.columns.map(({ position }) => position)];
    case "shared":
      return [node.columns.map(({ position }) => position)];
    case "aggregate":
      return [node.keys.length];
    case "sort":
      return directionsOf(node.keys);
    case "limit":
      return [String(node.count), node.offset ?? 0];
    case "topK":
      return [node.count, node.keepsTies, directionsOf(node.orderBy)];
    case "join":
      return [node.how, node.keys.map(({ nullSafe }) => nullSafe)];
    case "expand":
      return [node.variants.length, node.keepsOrder ?? false];
    case "explode":
      return [node.keepsEmpty];
    case "filter":
    case "project":
    case "single":
    case "union":
    case "window":
      return [];
  }
}

function directionsOf(keys: readonly SortKey<Bound>[]): unknown[] {
  return keys.map(({ descending, nullsFirst }) => [descending, nullsFirst]);
}
