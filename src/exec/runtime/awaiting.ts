// Between tasks and promises, for the jobs of the readers.
import type { Task } from "../../compute/task.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { type FunctionJob, runJobs } from "./jobs.js";
import { threadsFor } from "./pool.js";

/** A promise's result, inside a task. */
export function* awaiting<T>(start: () => Promise<T>): Task<T> {
  let outcome!: PromiseSettledResult<T>;
  yield async () => void ([outcome] = await Promise.allSettled([start()]));
  if (outcome.status === "rejected") throw outcome.reason;
  return outcome.value;
}

/** Runs a task to its end. */
export async function finishTask<T>(task: Task<T>): Promise<T> {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    if (step.value) await step.value();
  }
}

/** As `runJobs`, on every core and without holding the event loop. */
export function runJobsAsync<Input, Output>(
  job: FunctionJob<Input, Output>,
  inputs: readonly Input[],
): Promise<Output[]> {
  return finishTask(runJobs(job, inputs, { workers: threadsFor(DEFAULT_SETTINGS) - 1, blocks: false }));
}
