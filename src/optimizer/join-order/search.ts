// Finds a cheap order for a region's joins. Any two plans may be joined, so the tree may be bushy.
import type { Candidate, JoinGraph } from "./graph.js";

/** Trying every order of n plans takes 3^n steps, which for this many is some milliseconds. */
const MOST_EXHAUSTED = 9;

/** The cheapest order that is found. It has a cross product only where no condition connects two parts. */
export function bestOrder(graph: JoinGraph): Candidate {
  const plans = greedily(graph, graph.leaves, false, MOST_EXHAUSTED);
  const connected = plans.length <= MOST_EXHAUSTED ? exhaustively(graph, plans, false) : undefined;
  if (connected) return connected;
  const parts = plans.length > MOST_EXHAUSTED ? greedily(graph, plans, true, MOST_EXHAUSTED) : plans;
  return exhaustively(graph, parts, true)!;
}

/** Dynamic programming: the best plan for each subset comes from the best plans for two halves of it. */
function exhaustively(
  graph: JoinGraph,
  plans: readonly Candidate[],
  allowsProduct: boolean,
): Candidate | undefined {
  const best = new Array<Candidate | undefined>(2 ** plans.length).fill(undefined);
  plans.forEach((plan, i) => (best[1 << i] = plan));
  for (let set = 1; set < best.length; set++) {
    for (let half = (set - 1) & set; half > (set ^ half); half = (half - 1) & set) {
      const [a, b, known] = [best[set ^ half], best[half], best[set]];
      if (!a || !b || (known && a.cost + b.cost >= known.cost)) continue;
      const joined = graph.join(a, b, allowsProduct, known?.rows);
      if (joined && (!known || joined.cost < known.cost)) best[set] = joined;
    }
  }
  return best.at(-1);
}

/** Makes the join with the fewest rows, again and again, until only `count` plans are left or no join is allowed. */
function greedily(
  graph: JoinGraph,
  given: readonly Candidate[],
  allowsProduct: boolean,
  count: number,
): Candidate[] {
  let plans = [...given];
  if (plans.length <= count) return plans;
  const joinsOf = (plan: Candidate, others: readonly Candidate[]): Candidate[] =>
    others.flatMap((other) => graph.join(other, plan, allowsProduct) ?? []);
  let joins = plans.flatMap((plan, i) => joinsOf(plan, plans.slice(0, i)));
  while (plans.length > count && joins.length > 0) {
    const chosen = joins.reduce((best, join) =>
      (join.rows - best.rows || join.cost - best.cost) < 0 ? join : best,
    );
    const isUntouched = ({ relations }: Candidate): boolean => (relations & chosen.relations) === 0n;
    plans = plans.filter(isUntouched);
    joins = [...joins.filter(isUntouched), ...joinsOf(chosen, plans)];
    plans.push(chosen);
  }
  return plans;
}
