import type { Table } from "../arrow/chunk.js";
import type { Bound, Field } from "../expr/bound.js";
import type { Aggregate, Plan, Project, Scan, Sort, Union, Window } from "../plan/nodes.js";
import { fieldsOf } from "../plan/tree.js";
import { internalError } from "../types/errors.js";
import type { Task } from "../compute/task.js";
import type { Input, Sink } from "./feeding.js";
import { Groups } from "./operators/aggregate.js";
import type { Executor } from "./operators/executor.js";
import { join } from "./operators/join.js";
import { rowOperator } from "./operators/pipeline.js";
import { projectInto } from "./operators/row-operators.js";
import { scanTable } from "./operators/scan.js";
import { single } from "./operators/single.js";
import { sort } from "./operators/sort.js";
import { addUp, finestGrouping } from "./operators/subtotals.js";
import { topK } from "./operators/top-k.js";
import { fieldsReadBy, windowColumns } from "./operators/window.js";
import type { Query } from "../compute/query.js";
import type { Readers } from "./reading.js";
import { AsyncSource, MemorySource, scanOf } from "../physical/sources.js";
import { type WindowedAggregate, windowedAggregate } from "./streams/plans.js";
import { aggregateWindows } from "./streams/windows.js";
import { collect } from "./feeding.js";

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
        return yield* this.windowsOf(plan) ? this.collect(plan) : this.aggregate(plan);
      case "single":
        return yield* single(this, plan);
      case "sort":
        return yield* this.sort(plan);
      case "window":
        return yield* this.window(plan);
      case "project":
        return yield* plan.outputs.every(({ value }) => value.kind === "field")
          ? this.pick(plan)
          : this.collect(plan);
      default:
        return yield* this.collect(plan);
    }
  }

  /** A plan's rows, for an operator to read. */
  inputOf(plan: Plan): Input {
    let below = plan;
    while (below.kind === "project" || below.kind === "filter") below = below.input;
    const source = below.kind === "scan" ? below.source : undefined;
    return {
      expectedRows: source instanceof MemorySource ? source.table.length : 0,
      feed: (sink) => this.stream(plan, sink),
    };
  }

  protected collect(plan: Plan): Task<Table> {
    return plan.kind === "topK"
      ? topK(this.query, this.inputOf(plan.input), plan)
      : collect(this.query, this.inputOf(plan).feed, fieldsOf(plan));
  }

  protected *aggregate(plan: Aggregate): Task<Table> {
    const finest = finestGrouping(this.query, plan) ?? plan;
    const groups = yield* Groups.of(this.query, this.inputOf(finest.input), finest);
    return (finest === plan ? groups : addUp(this.query, plan, groups)).finish();
  }

  protected sort(plan: Sort): Task<Table> {
    return sort(this.query, this.inputOf(plan.input), plan);
  }

  /** The columns that a window adds to the rows of a scan. */
  protected windowColumns(plan: Window, scan: Scan): Task<Table> {
    return windowColumns(this.query, new PlanExecutor(this.query).inputOf(scan), plan);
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

  private *window(plan: Window): Task<Table> {
    const { length, columns } = yield* this.materialize(plan.input);
    const [fields, read] = [fieldsOf(plan.input), fieldsReadBy(plan)];
    const byId = new Map(fields.map(({ id }, i) => [id, columns[i]]));
    const added = yield* this.windowColumns(
      plan,
      scanOf({ length, columns: read.map(({ id }) => byId.get(id)!) }, read),
    );
    return { length, columns: [...columns, ...added.columns] };
  }
}

/** The columns that a scan reads of a table in memory. */
export function columnsOf({ source, columns }: Scan): Table {
  if (!(source instanceof MemorySource)) throw internalError(`No operator reads ${source.description}`);
  return {
    length: source.table.length,
    columns: columns.map(({ position }) => source.table.columns[position]),
  };
}
