import type { Table } from "../arrow/chunk.js";
import type { Plan } from "../plan/nodes.js";
import { optimize } from "../optimizer/optimizer.js";
import { SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import { withBatchSizeFor } from "./batch-size.js";
import { analysisFor } from "../compute/constants.js";
import { Query } from "../compute/query.js";
import { sourceToWaitFor } from "../physical/sources.js";
import { executorFor } from "./threads/dividing-executor.js";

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
    const task = executorFor(optimized, query).materialize(optimized);
    for (;;) {
      const step = task.next();
      if (step.done) return step.value;
    }
  });
}
