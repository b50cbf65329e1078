import type { Table } from "../arrow/chunk.js";
import type { Bound, Field } from "../expr/bound.js";
import type { Plan, Project, Scan, Union } from "../plan/nodes.js";
import { optimize } from "../plan/optimizer.js";
import { fieldsOf } from "../plan/tree.js";
import { internalError, SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import { withBatchSizeFor } from "./batch-size.js";
import type { Sink, Task } from "./batch.js";
import { analysisFor } from "./constants.js";
import { aggregate } from "./operators/aggregate.js";
import type { Executor } from "./operators/executor.js";
import { join } from "./operators/join.js";
import { rowOperator } from "./operators/pipeline.js";
import { projectInto } from "./operators/row-operators.js";
import { scanTable } from "./operators/scan.js";
import { single } from "./operators/single.js";
import { sort } from "./operators/sort.js";
import { window } from "./operators/window.js";
import { Query } from "./query.js";
import type { Readers } from "./reading.js";
import { AsyncSource, MemorySource, sourceToWaitFor } from "./sources.js";
import { type WindowedAggregate, windowedAggregate } from "./streams/plans.js";
import { aggregateWindows } from "./streams/windows.js";
import { TableBuilder } from "./table-builder.js";

/** Runs plans. Row operators pass batches on as they come; the others make a whole table, which is scanned again. */
export class PlanExecutor implements Executor {
  /** Without `readers`, every source must be in memory. */
  constructor(
    readonly query: Query,
    readonly readers?: Readers,
  ) {}

  *stream(plan: Plan, sink: Sink): Task {
    let [node, head] = [plan, sink];
    let condition: Bound | undefined;
    for (
      let next = rowOperator(this.query, node, head);
      next && "input" in node;
      next = rowOperator(this.query, node, head)
    ) {
      if (node.kind === "limit" && node.count === 0) return;
      condition = node.kind === "filter" ? node.condition : undefined;
      [node, head] = [node.input, next];
    }
    const windowed = this.windowsOf(node);
    if (windowed) yield* aggregateWindows(this, windowed, this.readers!.meter, head);
    else if (node.kind === "scan") yield* this.scan(node, condition, head);
    else if (node.kind === "join") yield* join(this, node, head);
    else if (node.kind === "union") yield* this.streamEach(node, head);
    else yield* scanTable(this.query, yield* this.materialize(node), fieldsOf(node), head);
  }

  *materialize(plan: Plan): Task<Table> {
    switch (plan.kind) {
      case "scan":
        return plan.source instanceof MemorySource ? this.takeWhole(plan) : yield* this.collect(plan);
      case "aggregate":
        return yield* this.windowsOf(plan) ? this.collect(plan) : aggregate(this, plan);
      case "single":
        return yield* single(this, plan);
      case "sort":
        return yield* sort(this, plan);
      case "window":
        return yield* window(this, plan);
      case "project":
        return yield* plan.outputs.every(({ value }) => value.kind === "field")
          ? this.pick(plan)
          : this.collect(plan);
      default:
        return yield* this.collect(plan);
    }
  }

  private windowsOf(plan: Plan): WindowedAggregate | undefined {
    const windowed = this.readers && plan.kind === "aggregate" ? windowedAggregate(plan) : undefined;
    return typeof windowed === "object" ? windowed : undefined;
  }

  private *scan(plan: Scan, condition: Bound | undefined, sink: Sink): Task {
    const { query, readers } = this;
    const { source, columns } = plan;
    const feed = (table: Table, into: Sink = sink): Task<boolean> =>
      scanTable(query, table, fieldsOf(plan), into);
    if (readers && source instanceof AsyncSource)
      return yield* readers.read(source, { columns, condition }, feed);
    const table = columnsOf(plan);
    yield* feed(table, readers?.meter.counting(table.length, sink));
  }

  private takeWhole(plan: Scan): Table {
    const table = columnsOf(plan);
    this.readers?.meter.countWhole(table.length);
    return table;
  }

  private *streamEach({ inputs, fields }: Union, sink: Sink): Task {
    let wantsMore = true;
    for (const input of inputs) {
      const outputs = fieldsOf(input).map((value, i) => ({ field: fields[i], value }));
      if (wantsMore)
        yield* this.stream(
          input,
          projectInto(this.query, { outputs }, (batch) => (wantsMore = sink(batch))),
        );
    }
  }

  private *pick({ input, outputs }: Project): Task<Table> {
    const { length, columns } = yield* this.materialize(input);
    const byId = new Map(fieldsOf(input).map(({ id }, i) => [id, columns[i]]));
    return { length, columns: outputs.map(({ value }) => byId.get((value as Field).id)!) };
  }

  private *collect(plan: Plan): Task<Table> {
    const fields = fieldsOf(plan);
    const rows = new TableBuilder(fields.map(({ type }) => type));
    yield* this.stream(
      plan,
      (batch) => (
        rows.append(
          batch.length,
          fields.map((field) => batch.chunk(field)),
        ),
        true
      ),
    );
    return rows.toTable();
  }
}

function columnsOf({ source, columns }: Scan): Table {
  if (!(source instanceof MemorySource)) throw internalError(`No operator reads ${source.description}`);
  return {
    length: source.table.length,
    columns: columns.map(({ position }) => source.table.columns[position]),
  };
}

/** Optimizes a plan over data in memory, and runs it to its end. */
export function execute(plan: Plan, settings: Settings): Table {
  const awaited = sourceToWaitFor(plan);
  if (awaited) {
    throw new SheafError(
      "ASYNC_ACTION_REQUIRED",
      `This frame reads ${awaited.description} when it is run, so it must be waited for. ` +
        "Use (await frame.collectAsync()) in its place, or loop over frame.stream().",
    );
  }
  const optimized = optimize(plan, analysisFor(settings));
  return Query.run(withBatchSizeFor(optimized, settings), (query) => {
    const task = new PlanExecutor(query).materialize(optimized);
    for (;;) {
      const step = task.next();
      if (step.done) return step.value;
    }
  });
}
