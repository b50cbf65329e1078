import type { Table } from "../arrow/layout/chunk.js";
import type { Member } from "../types/data-type.js";
import { AsyncSource, type ReadRequest } from "./sources.js";

/** How far behind the latest time in a column a row may be. */
export interface Watermark {
  /** The column's position. */
  readonly position: number;
  /** In microseconds. */
  readonly delay: bigint;
}

/** What a scan asks of a stream. */
export interface StreamRequest extends ReadRequest {
  /** The event time, in milliseconds, from which a row closes a window, so that nothing after it should be read yet. */
  readonly closingTime?: () => number;
}

/** Rows that may never end. */
export abstract class StreamSource extends AsyncSource {
  readonly isEndless: boolean = true;
  abstract readonly columns: readonly Member[];
  abstract readonly watermark: Watermark | undefined;
  abstract override read(request: StreamRequest): AsyncIterable<Table>;
  /** Takes the rows, with all their columns, that came after a window of theirs had closed. */
  abstract reportLate(rows: Table): Promise<void>;
}
