// Jobs that are a plain function of each input, as the readers' are.
import { allItems, type Task } from "../../compute/task.js";
import { type Job, registerJob } from "./protocol.js";
import { runStage, type Schedule } from "./scheduler.js";

/** A job with a task for each of its inputs. */
export type FunctionJob<Input, Output> = Job<readonly Input[], { readonly result: Output }>;

/** Makes a function known to every thread that loads its module. Its input and its result are plain data. */
export function defineJob<Input, Output>(
  name: string,
  run: (input: Input) => Task<Output>,
): FunctionJob<Input, Output> {
  return registerJob({
    name,
    open: (inputs: readonly Input[]) => ({
      *run(task: number) {
        yield { result: yield* run(inputs[task]) };
      },
      close(): void {},
    }),
  });
}

/** The function's result for each input, in order. */
export function* runJobs<Input, Output>(
  job: FunctionJob<Input, Output>,
  inputs: readonly Input[],
  schedule: Schedule,
): Task<Output[]> {
  const outputs = yield* allItems<{ readonly result: Output }>(
    runStage(job, inputs, inputs.length, schedule),
  );
  return outputs.map(({ result }) => result);
}
