import { analysisFor } from "../../src/compute/constants.js";
import { DataFrame } from "../../src/index.js";
import { optimize } from "../../src/optimizer/optimizer.js";
import { describeStep } from "../../src/physical/explain.js";
import { inputsOf, nodesOf } from "../../src/plan/tree.js";

/** A frame's plan as it was written. */
export const planOf = (frame) => DataFrame.relationOf(frame).plan;

/** A frame's logical plan after the optimizer. */
export function optimized(frame) {
  const { plan, settings } = DataFrame.relationOf(frame);
  return optimize(plan, analysisFor(settings));
}

/** The optimized plan's nodes as text, each before its inputs. */
export const stepsOf = (frame) => nodesOf(optimized(frame)).map(({ node }) => describe(node));

/** A logical node as `explain` would show it, less the algorithm. */
function describe(node) {
  const sideOf = (name) => ({ keys: node.keys.map((key) => key[name]) });
  const join = node.kind === "join" && {
    probe: sideOf("left"),
    build: sideOf("right"),
    nullSafe: node.keys.map(({ nullSafe }) => nullSafe),
    condition: node.condition,
  };
  const step = join
    ? { kind: "hashJoin", how: node.how, builds: "right", join }
    : { partitionBy: [], keyFilters: [], ...node };
  return describeStep(step).replace(/ using [a-z ]+$/, "");
}

/** The optimized plan in short: its joins, filters and other steps around the first column that each scan reads. */
export function outlineOf(frame) {
  const outline = (node) => {
    const inputs = inputsOf(node).map(outline).join(", ");
    if (node.kind === "scan") return node.columns[0]?.field.name.split("_")[0] ?? "rows";
    if (node.kind === "project") return inputs;
    return `${node.kind === "join" ? (node.keys.length > 0 ? node.how : "product") : node.kind}(${inputs})`;
  };
  return outline(optimized(frame));
}

/** A column of `int`s. */
export const ints = (length, at) => Int32Array.from({ length }, (_, i) => at(i));
