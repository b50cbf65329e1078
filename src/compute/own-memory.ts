import type { Region } from "../kernels/memory/heap.js";
import type { Query } from "./query.js";
import type { Task } from "./task.js";

/** Runs a task, and gives back all the kernel memory that it took. Its result must be on the host. */
export function* withOwnMemory<Result>({ workspace }: Query, task: Task<Result>): Task<Result> {
  const region: Region = new Set();
  const mark = workspace.scratch.mark();
  for (;;) {
    const step = workspace.heap.inRegion(region, () => task.next());
    if (!step.done) {
      yield step.value;
      continue;
    }
    workspace.heap.freeRegion(region);
    workspace.scratch.release(mark);
    return step.value;
  }
}
