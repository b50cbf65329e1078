import type { Table } from "../../arrow/layout/chunk.js";
import { type StreamRequest, StreamSource, type Watermark } from "../../physical/stream-source.js";
import type { Member } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { iteratorOf } from "../iterate.js";
import { Inbox } from "./inbox.js";
import { Pump } from "./pump.js";

/** A caller's iterable of rows, arrays of rows and Arrow batches. It is read once. */
export class IterableSource extends StreamSource {
  readonly description = "a stream";
  private isTaken = false;

  constructor(
    private readonly items: AsyncIterable<unknown> | Iterable<unknown>,
    readonly columns: readonly Member[],
    readonly watermark: Watermark | undefined,
    readonly reportLate: (rows: Table) => Promise<void>,
  ) {
    super();
  }

  async *read(request: StreamRequest): AsyncGenerator<Table> {
    if (this.isTaken) {
      throw new SheafError(
        "STREAM_ALREADY_READ",
        "A stream can be read only once, by one query. Call fromStream again with a new iterable, or keep the result of collectAsync().",
      );
    }
    this.isTaken = true;
    const { items, columns } = this;
    const pump = new Pump(iteratorOf(items), new Inbox(columns, this.watermark?.position), request);
    for await (const table of pump.tables({
      length: 0,
      columns: columns.map(({ type }) => ({ type, chunks: [] })),
    }))
      yield { length: table.length, columns: request.columns.map(({ position }) => table.columns[position]) };
  }
}
