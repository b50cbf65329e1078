import type { Table } from "../../arrow/chunk.js";
import { concatTables } from "../../arrow/concat.js";
import { isPlainChunk } from "../../arrow/shared.js";
import type { Aggregate, Plan, Scan, Sort, Window } from "../../plan/nodes.js";
import { fieldsOf, inputsOf, mapInputs } from "../../plan/tree.js";
import type { Settings } from "../../types/options.js";
import type { Task } from "../../compute/task.js";
import { columnsOf, PlanExecutor } from "../plan-executor.js";
import type { Query } from "../../compute/query.js";
import type { Readers } from "../reading.js";
import { MemorySource, scanOf, scansIn } from "../../physical/sources.js";
import { Dispatcher } from "./dispatcher.js";
import { aggregateInParts } from "./divided-aggregate.js";
import { callsUser, columnsIn, isRowwise, leafOf, tableOf } from "./fragment.js";
import { COLLECT, interleave, SORT, TOP_K, WINDOW } from "./parts.js";

function leastDividedRows({ memoryLimit, tuning }: Settings): number {
  return memoryLimit < Infinity ? Math.min(tuning.batchRows, tuning.dividedRows) : tuning.dividedRows;
}

/** The executor for a plan. One that reads only a few rows is not even looked at for parts. */
export function executorFor(plan: Plan, query: Query, readers?: Readers): PlanExecutor {
  const isSmall = ({ source }: Scan): boolean =>
    source instanceof MemorySource && source.table.length < leastDividedRows(query.settings);
  return scansIn(plan).every(isSmall)
    ? new PlanExecutor(query, readers)
    : new DividingExecutor(query, readers);
}

/** Runs large inputs in parts: side by side on several threads, and one after another where memory is short. */
class DividingExecutor extends PlanExecutor {
  private readonly dispatcher = new Dispatcher(this.query, this.readers);

  protected override *collect(plan: Plan): Task<Table> {
    const fragment =
      this.dispatcher.threads > 1 && isRowwise(plan) ? yield* this.fragmentOf(plan) : undefined;
    if (!fragment || !this.isLarge(fragment)) return yield* super.collect(fragment ?? plan);
    if (fragment.kind === "topK")
      return concatTables(yield* this.dispatcher.inRanges(TOP_K, fragment, fragment.input));
    return concatTables(yield* this.dispatcher.inRanges(COLLECT, fragment, fragment));
  }

  protected override *aggregate(given: Aggregate): Task<Table> {
    const fragment = yield* this.fragmentUnder(given);
    const plan = fragment ? (mapInputs(given, () => fragment) as Aggregate) : given;
    if (!fragment || !this.isLarge(fragment)) return yield* super.aggregate(plan);
    return yield* aggregateInParts(this.dispatcher, plan);
  }

  protected override *sort(plan: Sort): Task<Table> {
    const fragment = plan.keys.length > 0 ? yield* this.fragmentUnder(plan) : undefined;
    if (!fragment || !this.isLarge(fragment))
      return yield* super.sort({ ...plan, input: fragment ?? plan.input });
    const [{ value, descending, nullsFirst }] = plan.keys;
    return concatTables(
      yield* this.dispatcher.inShares(SORT, plan, fragment, {
        values: [value],
        order: { descending, nullsFirst },
      }),
    );
  }

  protected override *windowColumns(plan: Window, scan: Scan): Task<Table> {
    if (callsUser(plan) || !this.isLarge(scan)) return yield* super.windowColumns(plan, scan);
    const parts = yield* this.dispatcher.inShares(WINDOW, plan, scan, {
      values: plan.outputs[0].value.partitionBy,
    });
    return yield* interleave(this.query, parts);
  }

  private *fragmentUnder(plan: Aggregate | Sort): Task<Plan | undefined> {
    return callsUser(plan) ? undefined : yield* this.fragmentOf(plan.input);
  }

  /** The plan as a fragment, if it can be one. Whatever would be held whole in any case is computed first. */
  private *fragmentOf(plan: Plan): Task<Plan | undefined> {
    const leaf = leafOf(plan);
    const isHeld =
      leaf.kind === "scan"
        ? leaf.source instanceof MemorySource
        : ["aggregate", "sort", "window"].includes(leaf.kind);
    for (let node = plan; node !== leaf; node = inputsOf(node)[0]) if (callsUser(node)) return undefined;
    return isHeld ? yield* this.settled(plan) : undefined;
  }

  private *settled(plan: Plan): Task<Plan> {
    if (!isRowwise(plan)) return yield* this.held(plan);
    const [first, other] = inputsOf(plan);
    const inputs = other ? [undefined, yield* this.held(other)] : [];
    inputs[0] = yield* this.settled(first);
    return mapInputs(plan, (_, side) => inputs[side]!);
  }

  /** Reading a table from memory counts as progress when its fragment is run, not here. */
  private *held(plan: Plan): Task<Plan> {
    const isInMemory = plan.kind === "scan" && plan.source instanceof MemorySource;
    return scanOf(isInMemory ? columnsOf(plan) : yield* this.materialize(plan), fieldsOf(plan));
  }

  private isLarge(fragment: Plan): boolean {
    const least = leastDividedRows(this.query.settings);
    return (
      tableOf(leafOf(fragment)).length >= least &&
      columnsIn(fragment).every(({ chunks }) => chunks.every(isPlainChunk))
    );
  }
}
