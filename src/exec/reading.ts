import type { Table } from "../arrow/chunk.js";
import type { Task } from "../compute/task.js";
import type { ProgressMeter } from "./runtime/progress.js";
import type { AsyncSource, ReadRequest } from "../physical/sources.js";

/** One source being read. */
interface Reader {
  readonly tables: AsyncIterator<Table>;
  readonly stop: AbortController;
  isWaiting: boolean;
}

/** The sources that one run has open, so that they are closed however it ends. */
export class Readers {
  private readonly open = new Set<Reader>();

  constructor(readonly meter: ProgressMeter) {}

  /** Gives each table of a source to `take`, until that returns false. */
  *read(
    source: AsyncSource,
    request: Pick<ReadRequest, "columns" | "condition">,
    take: (table: Table) => Task<boolean>,
  ): Task {
    const [stop, report] = [new AbortController(), this.meter.beginScan()];
    const tables = source.read({ ...request, signal: stop.signal, report })[Symbol.asyncIterator]();
    const reader = { tables, stop, isWaiting: false };
    this.open.add(reader);
    let next!: IteratorResult<Table>;
    for (;;) {
      yield async () => {
        reader.isWaiting = true;
        next = await tables.next().finally(() => (reader.isWaiting = false));
      };
      if (next.done) break;
      this.meter.rows += next.value.length;
      if (!(yield* take(next.value))) break;
    }
    report(1);
    yield () => this.close(reader);
  }

  /** Closes what is still open. A failure to close must not hide the reason for stopping. */
  async closeAll(): Promise<void> {
    await Promise.allSettled([...this.open].map((reader) => this.close(reader)));
  }

  private async close(reader: Reader): Promise<void> {
    this.open.delete(reader);
    reader.stop.abort();
    const closed = reader.tables.return?.();
    // A source closes only after its pending read, which may never end.
    if (reader.isWaiting) closed?.catch(() => {});
    else await closed;
  }
}
