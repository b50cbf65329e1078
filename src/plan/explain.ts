import { spell, spellSortKey } from "../expr/spelling.js";
import type { Output, Plan } from "./nodes.js";
import { nodesOf } from "./tree.js";

/** A plan as lines of text, each node above the inputs that it reads. */
export function explainPlan(plan: Plan): string[] {
  return nodesOf(plan).map(({ node, depth }) => "  ".repeat(depth) + describe(node));
}

function describe(plan: Plan): string {
  switch (plan.kind) {
    case "scan":
      return `Scan [${plan.columns.map(({ field }) => field.name).join(", ")}] from ${plan.source.description}`;
    case "project":
      return `Project ${list(plan.outputs)}`;
    case "filter":
      return `Filter ${spell(plan.condition)}`;
    case "aggregate":
      return `Aggregate ${list(plan.aggregates)}${plan.keys.length > 0 ? ` by ${list(plan.keys)}` : ""}`;
    case "sort":
      return `Sort [${plan.keys.map(spellSortKey).join(", ")}]`;
    case "window":
      return `Window [${plan.outputs.map(({ value }) => spell(value)).join(", ")}]`;
    case "topK": {
      const per = plan.partitionBy.length > 0 ? ` per [${plan.partitionBy.map(spell).join(", ")}]` : "";
      return `TopK ${plan.count} by [${plan.orderBy.map(spellSortKey).join(", ")}]${per}`;
    }
    case "join": {
      const equalities = plan.keys.map(
        ({ left, right, nullSafe }) => `${spell(left)} ${nullSafe ? "<=>" : "="} ${spell(right)}`,
      );
      return `Join ${plan.how} on [${equalities.join(", ")}]${plan.condition ? ` where ${spell(plan.condition)}` : ""}`;
    }
    case "union":
      return `Union [${plan.fields.map(spell).join(", ")}]`;
    case "expand":
      return `Expand [${plan.added.map(spell).join(", ")}] in ${plan.variants.length} variants`;
    case "explode":
      return `Explode ${list(plan.outputs)}`;
    case "limit":
      return `Limit ${plan.count}${plan.offset ? ` after ${plan.offset}` : ""}`;
    case "single":
      return "Single";
  }
}

function list(outputs: readonly Output[]): string {
  const items = outputs.map(({ field, value }) =>
    spell(value) === field.name ? field.name : `${spell(value)} AS ${field.name}`,
  );
  return `[${items.join(", ")}]`;
}
