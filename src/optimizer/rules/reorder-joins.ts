import { withConditions } from "../../plan/joins.js";
import type { Bound } from "../../expr/bound.js";
import type { Join, JoinKind, Plan } from "../../plan/nodes.js";
import { allOf } from "../../plan/traits.js";
import { mapInputs, nodesOf } from "../../plan/tree.js";
import { type Candidate, JoinGraph } from "../join-order/graph.js";
import { isMovableJoin, type JoinTree, Region } from "../join-order/region.js";
import { bestOrder } from "../join-order/search.js";
import { showsInputOrder } from "../visible-order.js";

/** Joins that cost less than this take about a millisecond in any order. */
const NEGLIGIBLE_COST = 50_000;

/** Where the order of rows shows, the written order stays unless it costs this many times the best. */
const GAIN_WORTH_ORDER = 1.5;

/** Where the order of rows shows, the side that was written first stays on the left unless it is this much smaller. */
const SIZE_WORTH_ORDER = 2;

/** Puts joins in the order that costs least, with the larger input of each on its left. */
export function reorderJoins(plan: Plan): Plan {
  return nodesOf(plan).filter(({ node }) => node.kind === "join").length > 1 ? reorder(plan, true) : plan;
}

function reorder(plan: Plan, isOrderShown: boolean): Plan {
  if (isMovableJoin(plan) && !readsStream(plan)) return reorderRegion(plan, isOrderShown);
  return mapInputs(plan, (input, i) => reorder(input, showsInputOrder(plan, i, isOrderShown)));
}

/** A stream must stay on the left of every join, so that its rows come out as they arrive. */
function readsStream(plan: Plan): boolean {
  return nodesOf(plan).some(({ node }) => node.kind === "scan" && node.source.isEndless);
}

function reorderRegion(top: Join, isOrderShown: boolean): Plan {
  const prepared = new Map<Plan, Plan>();
  const region = new Region(top, (relation, onlyFilters) => {
    const plan = reorder(relation, isOrderShown && !onlyFilters);
    if (!prepared.has(relation) || !onlyFilters) prepared.set(relation, plan);
    return plan;
  });
  const asWritten = (node: Plan): Plan => prepared.get(node) ?? mapInputs(node, asWritten);
  if (region.relations.length === 2) return asWritten(top);

  const graph = new JoinGraph(region);
  const { cost } = candidateFor(graph, region.written);
  if (cost < NEGLIGIBLE_COST) return asWritten(top);
  const best = bestOrder(graph);
  if (isOrderShown && cost < GAIN_WORTH_ORDER * best.cost) return asWritten(top);
  return Object.freeze({
    kind: "project",
    input: planFor(graph, best, isOrderShown),
    outputs: region.outputs,
  });
}

function candidateFor(graph: JoinGraph, tree: JoinTree): Candidate {
  if (typeof tree === "number") return graph.leaves[tree];
  return graph.join(candidateFor(graph, tree[0]), candidateFor(graph, tree[1]), true)!;
}

function planFor(graph: JoinGraph, { parts }: Candidate, isOrderShown: boolean): Plan {
  if (typeof parts === "number") return graph.region.relations[parts].plan;
  const dependency = graph.dependencyOf(parts[1]);
  const [left, right] = dependency ? parts : oriented(parts, isOrderShown);
  const inputs = [planFor(graph, left, isOrderShown), planFor(graph, right, isOrderShown)] as const;
  const conditions = graph.conditionsAt(left, right);
  if (!dependency) return joinOn("inner", inputs, conditions);
  const input = joinOn(dependency.how, inputs, dependency.conditions);
  return conditions.length > 0
    ? Object.freeze({ kind: "filter", input, condition: allOf(conditions) })
    : input;
}

function oriented(
  [a, b]: readonly [Candidate, Candidate],
  isOrderShown: boolean,
): readonly [Candidate, Candidate] {
  const [first, second] = (a.relations & -a.relations) < (b.relations & -b.relations) ? [a, b] : [b, a];
  return second.rows > first.rows * (isOrderShown ? SIZE_WORTH_ORDER : 1) ? [second, first] : [first, second];
}

function joinOn(how: JoinKind, inputs: Join["inputs"], conditions: readonly Bound[]): Join {
  return withConditions({ kind: "join", how, inputs, keys: [], condition: undefined }, conditions);
}
