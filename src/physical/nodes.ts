// A physical plan says which algorithm runs each node. It is plain data, but for the sources that its scans read and a
// user's own functions, so it can be printed and tested, and a step of it can be sent to a worker.
import type { GroupBy } from "../compute/aggregates/groups.js";
import type { HashJoin } from "../compute/joins/join.js";
import type { PlannedWindow } from "../compute/windows/planned-window.js";
import type { Bound, Field } from "../expr/bound.js";
import type { LiteralNode, SortKey } from "../expr/nodes.js";
import type {
  Aggregate,
  Expand,
  Explode,
  Filter,
  JoinKind,
  Limit,
  Plan,
  Project,
  Scan,
  Shared,
  Single,
  TopK,
  Union,
} from "../plan/nodes.js";
import type { Arrivals } from "./streams/arrivals.js";

/** A node of the logical plan that has only one algorithm, without its input. */
type Alone<Node extends Plan> = Omit<Node, "input" | "inputs">;

/** A join's keys, as the columns of a node below its probe side. */
export interface KeyFilter {
  /** The join's node. */
  readonly join: number;
  readonly keys: readonly Field[];
  /** Whether a join or an aggregate lies in between. If not, the join's own probe drops the rows as soon. */
  readonly savesWork: boolean;
}

/** Reads some columns of a source. */
export interface ScanStep extends Alone<Scan> {
  /** The filters above it. Morsels that cannot meet them need not be read. */
  readonly condition: Bound | undefined;
  readonly keyFilters: readonly KeyFilter[];
  /** When columns in one thread's memory are copied to where all can read them. One light pass costs less than that. */
  readonly shares: "at once" | "at second use" | "never";
}

/**
 * How groups are computed.
 *
 * - `partial`: each task has a partial aggregate. Their states are partitioned by key, and merged.
 * - `bracketed`: the same, with exact percentiles that keep only the values near them. If one misses, `rows` is used.
 * - `rows`: the rows themselves are partitioned by key, since some aggregate needs all of a group's in one place.
 * - `serial`: one aggregate on the calling thread takes every row in order.
 */
export type AggregateMethod = "partial" | "bracketed" | "rows" | "serial";

/** Grouping sets that are added up from the groups of the finest, so that each row is read once. */
export interface SubtotalSets {
  readonly finestKeys: GroupBy["keys"];
  /** For each set and each key: its position among the finest keys, or its constant. */
  readonly sets: readonly (readonly (number | LiteralNode)[])[];
}

/** One row for each group. */
export interface AggregateStep extends Alone<Aggregate> {
  readonly method: AggregateMethod;
  readonly subtotals?: SubtotalSets;
  readonly estimatedGroups: number;
}

/** Gives each time window's groups as the watermark passes it. Its input reads the stream through `arrivals`. */
export interface StreamAggregateStep extends GroupBy {
  readonly kind: "streamAggregate";
  readonly arrivals: Arrivals;
  /** The start and the end of a row's window. */
  readonly edges: readonly Field[];
  /** What is done to the rows of a window before they are grouped, in order. */
  readonly between: readonly (Alone<Filter> | Alone<Project> | Alone<Explode>)[];
}

/** Puts one side in a table, and streams the other past it. Its inputs are the probe side and then the build side. */
export interface HashJoinStep {
  readonly kind: "hashJoin";
  readonly how: JoinKind;
  readonly builds: "left" | "right";
  readonly join: HashJoin;
  /** Whether the probe side is a stream, which cannot wait in partitions. */
  readonly probesStream: boolean;
}

/** Sorts runs of rows, and merges them. */
export interface SortStep {
  readonly kind: "sort";
  readonly keys: readonly SortKey<Field>[];
}

/** Computes window functions a hash partition at a time. */
export interface WindowStep {
  readonly kind: "window";
  readonly outputs: readonly { readonly field: Field; readonly value: PlannedWindow }[];
  readonly partitionBy: readonly Field[];
  /** Whether its rows are put back in the order that they came in. */
  readonly keepsOrder: boolean;
}

/** What one node does. */
export type Step =
  | ScanStep
  | AggregateStep
  | StreamAggregateStep
  | HashJoinStep
  | SortStep
  | WindowStep
  | Alone<Filter>
  | Alone<Project>
  | Alone<Expand>
  | Alone<Explode>
  | Alone<TopK>
  | Alone<Limit>
  | Alone<Shared>
  | Alone<Single>
  | Alone<Union>;

/** The step of one kind. */
export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;

/** A step over the nodes that it reads. */
export interface PhysicalPlan {
  /** Tells the nodes of one plan apart. */
  readonly id: number;
  readonly step: Step;
  readonly inputs: readonly PhysicalPlan[];
  /** The columns that the node above may read. */
  readonly fields: readonly Field[];
  readonly estimatedRows: number;
  /** Whether the step calls a user's function, which cannot leave its thread and must see each row once. */
  readonly callsUser: boolean;
}

/** Every node of a plan with its distance from the top, each before its inputs. Shared rows are listed once. */
export function physicalNodesOf(plan: PhysicalPlan): { node: PhysicalPlan; depth: number }[] {
  const [found, waiting] = [[], [{ node: plan, depth: 0 }]] as { node: PhysicalPlan; depth: number }[][];
  const listed = new Set<number>();
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    found.push(next);
    const { step } = next.node;
    if (step.kind === "shared" && listed.has(step.id)) continue;
    if (step.kind === "shared") listed.add(step.id);
    for (const node of next.node.inputs.toReversed()) waiting.push({ node, depth: next.depth + 1 });
  }
  return found;
}
