import { chunkOfScalars } from "../../arrow/scalars.js";
import type { Field } from "../../expr/bound.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import {
  both,
  complement,
  isFull,
  onlyIds,
  rowsWithId,
  selectionOf,
  trueRows,
} from "../../kernels/vectors/masks.js";
import { gather, sequence } from "../../kernels/vectors/vector.js";
import type { Join } from "../../plan/nodes.js";
import { fieldsOf, mayBeMissing } from "../../plan/tree.js";
import { type Batch, chunkBatch, preload, selectRows } from "../../compute/batch.js";
import type { Task } from "../../compute/task.js";
import type { Sink } from "../feeding.js";
import type { Query } from "../../compute/query.js";
import { compile } from "../../compute/scalars/compile.js";
import type { Evaluator } from "../../compute/scalars/evaluator.js";
import type { Executor } from "./executor.js";
import { JoinTable } from "./join-table.js";

/** Runs a `Join` node: the right side goes into a table, and the left side streams past it. */
export function* join(executor: Executor, plan: Join, sink: Sink): Task {
  const [left, right] = plan.inputs;
  const table = new JoinTable(
    executor.query,
    yield* executor.materialize(right),
    fieldsOf(right),
    plan.keys.map((key) => key.right),
  );
  const prober = new Prober(executor.query, plan, table, sink);
  let wantsMore = true;
  yield* executor.stream(left, (batch) => (wantsMore = prober.probe(batch)));
  if (wantsMore) prober.finish();
}

class Prober {
  private readonly keys: readonly Evaluator[];
  private readonly condition: Evaluator | undefined;
  private readonly leftFields: readonly Field[];
  /** A mask of the right side's rows that have found a match, where the others are wanted too. */
  private readonly rightMatched: Growable | undefined;

  constructor(
    private readonly query: Query,
    private readonly plan: Join,
    private readonly table: JoinTable,
    private readonly sink: Sink,
  ) {
    this.keys = plan.keys.map(({ left }) => compile(left, query));
    this.condition = plan.condition && compile(plan.condition, query);
    this.leftFields = fieldsOf(plan.inputs[0]);
    this.rightMatched = mayBeMissing(plan.how, 0) ? new Growable(query.workspace, 1) : undefined;
    this.rightMatched?.resize(table.length);
  }

  probe(batch: Batch): boolean {
    const { query, plan, table, condition } = this;
    const { workspace } = query;
    const { length } = batch;
    const keys = this.keys.map((key) => key(batch, 0));
    const present = keys.reduce(
      (mask, key, i) => (plan.keys[i].nullSafe ? mask : both(workspace, mask, key.validity, length)),
      0,
    );
    const ids = onlyIds(workspace, table.find(keys, length), present, length);
    const [filters, keepsLonely] = [plan.how === "semi" || plan.how === "anti", mayBeMissing(plan.how, 1)];
    const matched = condition ? workspace.filled(length, 1, 0) : rowsWithId(workspace, ids, length);
    // In a lookup every row comes out exactly once, so its own columns need no copy.
    if (!filters && !condition && table.unique && (keepsLonely || isFull(workspace, matched, length)))
      return this.emit(batch, ids);
    if ((condition || !filters) && !this.pair(batch, ids, matched, filters)) return false;
    if (!filters && !(condition && keepsLonely)) return true;
    const rows = selectionOf(
      workspace,
      plan.how === "semi" ? matched : complement(workspace, matched, length),
      length,
    );
    return (
      rows.count === 0 || this.emit(selectRows(query, batch, rows), workspace.filled(rows.count, 4, 0xff))
    );
  }

  /** Gives the right side's rows that found no match, where they are wanted. */
  finish(): void {
    const { query, rightMatched, table } = this;
    const { workspace } = query;
    const { batchRows } = query.settings.tuning;
    for (
      let start = 0, wantsMore = true;
      rightMatched && wantsMore && start < table.length;
      start += batchRows
    ) {
      workspace.scratch.scoped(() => {
        const length = Math.min(batchRows, table.length - start);
        const { rows, count } = selectionOf(
          workspace,
          complement(workspace, rightMatched.address + start, length),
          length,
        );
        const nulls = chunkBatch(query, count, ({ type }) =>
          chunkOfScalars(type, new Array<null>(count).fill(null)),
        );
        wantsMore =
          count === 0 ||
          this.sink(
            table.beside(nulls, gather(workspace, 4, sequence(workspace, length, start), rows, count)),
          );
      });
    }
  }

  /** Goes through the pairs with equal keys. Under a condition, marks the left rows that meet it in `matched`. */
  private pair(batch: Batch, ids: Address, matched: Address, onlyMarks: boolean): boolean {
    const { query, table, condition } = this;
    const { workspace, kernels } = query;
    const { batchRows } = query.settings.tuning;
    const keepsLonely = !condition && mayBeMissing(this.plan.how, 1);
    preload(batch, this.leftFields);
    const [progress, lefts, rights] = [
      workspace.filled(2, 4, 0),
      workspace.scratch.take(batchRows, 4),
      workspace.scratch.take(batchRows, 4),
    ];
    const take = (count: number): boolean => {
      const pairs = selectRows(query, batch, { rows: lefts, count });
      if (!condition) return this.emit(pairs, rights);
      const kept = selectionOf(
        workspace,
        trueRows(workspace, query.flat(condition(table.beside(pairs, rights), 0))),
        count,
      );
      this.mark(matched, gather(workspace, 4, lefts, kept.rows, kept.count), kept.count);
      return (
        onlyMarks ||
        kept.count === 0 ||
        this.emit(selectRows(query, pairs, kept), gather(workspace, 4, rights, kept.rows, kept.count))
      );
    };
    for (;;) {
      const count = kernels.pairMatches(
        ids,
        batch.length,
        table.offsets,
        table.members,
        keepsLonely,
        progress,
        batchRows,
        lefts,
        rights,
      );
      if (count === 0) return true;
      if (!workspace.scratch.scoped(() => take(count))) return false;
    }
  }

  private emit(left: Batch, rightRows: Address): boolean {
    if (this.rightMatched) this.mark(this.rightMatched.address, rightRows, left.length);
    return this.sink(this.table.beside(left, rightRows));
  }

  private mark(mask: Address, rows: Address, count: number): void {
    this.query.kernels.scatter(1, this.query.workspace.filled(count, 1, 1), rows, count, mask);
  }
}
