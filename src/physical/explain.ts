import type { GroupBy } from "../compute/aggregates/groups.js";
import { spell, spellSortKey } from "../expr/spelling.js";
import type { Output } from "../plan/nodes.js";
import {
  type AggregateMethod,
  type HashJoinStep,
  physicalNodesOf,
  type PhysicalPlan,
  type Step,
} from "./nodes.js";

/** What one node did in a run. */
export interface NodeProfile {
  /** How many rows it gave. */
  readonly rows: number;
  /** The time of all threads together. A column is loaded by the first node that reads it. */
  readonly milliseconds: number;
  readonly threads: number;
  /** About the most bytes that it held, and how many it wrote to disk. */
  readonly memory: number;
  readonly spilled: number;
  /** A choice that was made while it ran. */
  readonly note?: string;
}

const METHODS: Record<AggregateMethod, string> = {
  partial: "partial aggregates",
  bracketed: "partial aggregates with brackets",
  rows: "partitions of rows",
  serial: "one aggregate on the calling thread",
};

/** A plan as lines of text, each node above the inputs that it reads. With `profileOf`, each says what it did. */
export function explainPlan(
  plan: PhysicalPlan,
  profileOf?: (node: number) => NodeProfile | undefined,
): string[] {
  return physicalNodesOf(plan).map(({ node, depth }) => {
    const line = "  ".repeat(depth) + describeStep(node.step);
    return profileOf ? `${line}  (${describeProfile(node, profileOf(node.id))})` : line;
  });
}

/** One step as a line of text. */
export function describeStep(step: Step): string {
  switch (step.kind) {
    case "scan": {
      const keys = step.keyFilters.map(({ keys }) => `[${keys.map(spell).join(", ")}]`);
      const filtered = keys.length > 0 ? ` using the joins' keys ${keys.join(", ")}` : "";
      return `Scan [${step.columns.map(({ field }) => field.name).join(", ")}] from ${step.source.description}${filtered}`;
    }
    case "project":
      return `Project ${list(step.outputs)}`;
    case "filter":
      return `Filter ${spell(step.condition)}`;
    case "aggregate": {
      const subtotals = step.subtotals ? `, adding up ${step.subtotals.sets.length} grouping sets` : "";
      return `${describeGrouping(step)} using ${METHODS[step.method]}${subtotals}`;
    }
    case "streamAggregate":
      return `${describeGrouping(step)} using an aggregate for each open time window`;
    case "sort":
      return `Sort [${step.keys.map(spellSortKey).join(", ")}] using merged runs`;
    case "window": {
      const method = step.partitionBy.length > 0 ? "hash partitions" : "one partition";
      return `Window [${step.outputs.map(({ value }) => spell(value)).join(", ")}] using ${method}${step.keepsOrder ? "" : ", in any order"}`;
    }
    case "topK": {
      const per = step.partitionBy.length > 0 ? ` per [${step.partitionBy.map(spell).join(", ")}]` : "";
      return `TopK ${step.count} by [${step.orderBy.map(spellSortKey).join(", ")}]${per}`;
    }
    case "hashJoin":
      return describeJoin(step);
    case "union":
      return `Union [${step.fields.map(spell).join(", ")}]`;
    case "expand":
      return `Expand [${step.added.map(spell).join(", ")}] in ${step.variants.length} variants`;
    case "explode":
      return `Explode ${list(step.outputs)}`;
    case "limit":
      return `Limit ${step.count}${step.offset ? ` after ${step.offset}` : ""}`;
    case "shared":
      return `Shared [${step.columns.map(({ field }) => field.name).join(", ")}] from result ${step.id}, computed once`;
    case "single":
      return "Single";
  }
}

function describeGrouping({ keys, aggregates }: GroupBy): string {
  return `Aggregate ${list(aggregates)}${keys.length > 0 ? ` by ${list(keys)}` : ""}`;
}

function describeJoin({ how, builds, join }: HashJoinStep): string {
  const [left, right] = builds === "right" ? [join.probe, join.build] : [join.build, join.probe];
  const equalities = left.keys.map(
    (key, i) => `${spell(key)} ${join.nullSafe[i] ? "<=>" : "="} ${spell(right.keys[i])}`,
  );
  const condition = join.condition ? ` where ${spell(join.condition)}` : "";
  const table = equalities.length > 0 ? "a hash table" : "every row";
  const method = !join.band
    ? table
    : equalities.length > 0
      ? "a hash table of sorted rows"
      : "the sorted rows";
  return `Join ${how} on [${equalities.join(", ")}]${condition} using ${method} of the ${builds} side`;
}

function list(outputs: readonly Output[]): string {
  const items = outputs.map(({ field, value }) =>
    spell(value) === field.name ? field.name : `${spell(value)} AS ${field.name}`,
  );
  return `[${items.join(", ")}]`;
}

function describeProfile({ estimatedRows }: PhysicalPlan, profile: NodeProfile | undefined): string {
  if (!profile) return "not run";
  const { rows, milliseconds, threads, memory, spilled, note } = profile;
  const count = (value: number): string => Math.round(value).toLocaleString("en-US");
  const size = (bytes: number): string =>
    bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
  return [
    `${count(rows)} ${rows === 1 ? "row" : "rows"}`,
    `estimated ${count(estimatedRows)}`,
    `${milliseconds.toFixed(1)} ms${threads > 1 ? ` on ${threads} threads` : ""}`,
    ...(memory > 0 ? [`${size(memory)} of memory`] : []),
    ...(spilled > 0 ? [`${size(spilled)} spilled`] : []),
    ...(note ? [note] : []),
  ].join(", ");
}
