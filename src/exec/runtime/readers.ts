import type { Table } from "../../arrow/layout/chunk.js";
import type { Flow } from "../../compute/task.js";
import type { AsyncSource, ReadRequest } from "../../physical/sources.js";
import { awaiting } from "./awaiting.js";
import type { ScanProgress } from "./progress.js";

/** One source being read. */
interface Reader {
  readonly tables: AsyncIterator<Table>;
  readonly stop: AbortController;
  isWaiting: boolean;
}

/** Reads the sources that only the calling thread can, and sees that they are closed however a run ends. */
export class Readers {
  private readonly closing: Promise<unknown>[] = [];

  /** A source's tables. Each is waited for only once the one before has been used. */
  *read(
    source: AsyncSource,
    request: Pick<ReadRequest, "columns" | "condition">,
    progress: ScanProgress,
  ): Flow<Table> {
    const stop = new AbortController();
    const report = (fraction: number): void => progress.reach(0, fraction);
    const tables = source.read({ ...request, signal: stop.signal, report })[Symbol.asyncIterator]();
    const reader = { tables, stop, isWaiting: false };
    try {
      for (let rows = 0; ;) {
        const next = yield* awaiting(() => {
          reader.isWaiting = true;
          return tables.next().finally(() => (reader.isWaiting = false));
        });
        if (next.done) break;
        progress.reach((rows += next.value.length));
        yield next.value;
      }
      report(1);
    } finally {
      this.close(reader);
    }
  }

  /** Resolves once every source that was left has closed. A failure to close must not hide the reason for stopping. */
  async closed(): Promise<void> {
    await Promise.all(this.closing);
  }

  private close({ tables, stop, isWaiting }: Reader): void {
    stop.abort();
    const closed = (async () => tables.return?.())().catch(() => {});
    // A source closes only after its pending read, which may never end.
    if (!isWaiting) this.closing.push(closed);
  }
}
