// The jobs that run one part of a node: some of its rows, on one thread, in kernel memory of its own.
import type { Chunk, Table } from "../../arrow/chunk.js";
import { wholeColumn } from "../../arrow/concat.js";
import { sliceTable } from "../../arrow/slice.js";
import { loadFlat } from "../../kernels/vectors/load.js";
import { selectionOf } from "../../kernels/vectors/masks.js";
import { place, placedVector, type Vector } from "../../kernels/vectors/vector.js";
import type { Aggregate, Plan, Sort, TopK, Window } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { BOOLEAN } from "../../types/data-type.js";
import type { Settings } from "../../types/options.js";
import type { Task } from "../../compute/task.js";
import type { Input } from "../feeding.js";
import { distinctDictionaries } from "../../compute/keys/bytes-table.js";
import { Groups, type SavedGroups } from "../operators/aggregate.js";
import { sort } from "../operators/sort.js";
import { topK } from "../operators/top-k.js";
import { windowColumns } from "../operators/window.js";
import { PlanExecutor } from "../plan-executor.js";
import { Query } from "../../compute/query.js";
import { collect } from "../feeding.js";
import { TableBuilder } from "../../compute/table-builder.js";
import { overRows } from "./fragment.js";
import { defineJob, type Job } from "../runtime/jobs.js";
import type { RowRange } from "./ranges.js";
import { type Share, shareInto } from "./shares.js";

/** A node whose input is a fragment, and which of that fragment's rows to take. */
export interface Part<Node extends Plan = Plan> {
  readonly node: Node;
  readonly fragment: Plan;
  readonly settings: Settings;
  readonly range?: RowRange;
  readonly share?: Share;
  /** The dictionaries that are known to repeat no entry. */
  readonly distinct: readonly Chunk[];
}

/** A window's columns for a share, and for each batch of the input, which rows are the share's. */
export interface WindowPart {
  readonly table: Table;
  readonly masks: readonly Chunk[];
}

/** Leaves room for a share to be larger than its sample said. */
const SHARE_MARGIN = 1.1;

function partJob<Node extends Plan, Output>(
  name: string,
  work: (query: Query, input: Input, node: Node, masks: Chunk[]) => Task<Output>,
): Job<Part<Node>, Output> {
  return defineJob(
    name,
    function* ({ node, fragment, settings, range, share, distinct }: Part<Node>): Task<Output> {
      for (const dictionary of distinct) distinctDictionaries.add(dictionary);
      const query = new Query(settings);
      try {
        const rows = new PlanExecutor(query).inputOf(
          overRows(fragment, (table) => (range ? sliceTable(table, ...range) : table)),
        );
        const masks: Chunk[] = [];
        const note =
          node.kind === "window" ? (mask: Vector): void => void masks.push(query.store(mask)) : undefined;
        const input: Input = !share
          ? rows
          : {
              expectedRows: Math.ceil(rows.expectedRows * Math.min(1, SHARE_MARGIN * share.fraction)),
              feed: (sink) => rows.feed(shareInto(query, share, sink, note)),
            };
        return yield* work(query, input, node, masks);
      } finally {
        query.workspace.release();
      }
    },
  );
}

/** The rows themselves. */
export const COLLECT: Job<Part, Table> = partJob("collect", (query, input, node) =>
  collect(query, input.feed, fieldsOf(node)),
);

/** The rows that may be among the first few. */
export const TOP_K: Job<Part<TopK>, Table> = partJob("top k", topK);

/** Groups that are complete, since no other part has their keys. */
export const AGGREGATE: Job<Part<Aggregate>, Table> = partJob("aggregate", function* (query, input, node) {
  return (yield* Groups.of(query, input, node)).finish();
});

/** Groups that are still to be merged. */
export const BEGIN_AGGREGATE: Job<Part<Aggregate>, SavedGroups> = partJob(
  "begin aggregate",
  function* (query, input, node) {
    return (yield* Groups.of(query, input, node)).save();
  },
);

/** The rows in order. */
export const SORT: Job<Part<Sort>, Table> = partJob("sort", sort);

/** A window's columns. */
export const WINDOW: Job<Part<Window>, WindowPart> = partJob("window", function* (query, input, node, masks) {
  return { table: yield* windowColumns(query, input, node), masks };
});

/** The columns of a window's shares, in the order of its input. */
export function* interleave(query: Query, parts: readonly WindowPart[]): Task<Table> {
  if (parts.length === 1) return parts[0].table;
  const { workspace } = query;
  const types = parts[0].table.columns.map(({ type }) => type);
  const whole = new TableBuilder(types);
  const taken = parts.map(() => 0);
  for (const [batch, { length }] of parts[0].masks.entries()) {
    workspace.scratch.scoped(() => {
      const columns = types.map((type) => placedVector(workspace, type, length));
      parts.forEach(({ table, masks }, part) => {
        const { rows, count } = selectionOf(
          workspace,
          loadFlat(workspace, BOOLEAN, masks[batch]).values,
          length,
        );
        const slice = sliceTable(table, taken[part], (taken[part] += count));
        columns.forEach((column, i) =>
          place(workspace, loadFlat(workspace, types[i], wholeColumn(slice.columns[i])), rows, column),
        );
      });
      whole.append(
        length,
        columns.map((column) => query.store(column)),
      );
    });
    yield;
  }
  return whole.toTable();
}
