import type { Plan } from "../../plan/nodes.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { expandInto, explodeInto } from "./multiplying.js";
import { filterInto, limitInto, projectInto } from "./row-operators.js";
import { topKInto } from "./top-k.js";

/** The sink that does a node's work and feeds `sink`, if the node handles each batch as it comes. */
export function rowOperator(query: Query, plan: Plan, sink: Sink): Sink | undefined {
  switch (plan.kind) {
    case "filter":
      return filterInto(query, plan, sink);
    case "project":
      return projectInto(query, plan, sink);
    case "limit":
      return limitInto(query, plan, sink);
    case "topK":
      return topKInto(query, plan, sink);
    case "expand":
      return expandInto(query, plan, sink);
    case "explode":
      return explodeInto(query, plan, sink);
    default:
      return undefined;
  }
}
