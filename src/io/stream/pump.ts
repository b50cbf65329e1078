import type { Table } from "../../arrow/layout/chunk.js";
import { nextTurn, unlessAborted } from "../../exec/runtime/pacing.js";
import type { StreamRequest } from "../../physical/stream-source.js";
import { SheafError } from "../../types/errors.js";
import type { Inbox } from "./inbox.js";

/** The most rows, or items without any, that are taken from a producer ahead of the query. */
const READ_AHEAD = 4096;

/** Draws items from a producer only while the query waits for rows, and hands them on as soon as the producer pauses. */
export class Pump {
  private isWanted = false;
  /** Whether the producer has been asked for an item that has not come. */
  private isPulling = false;
  private isDone = false;
  private failure: { readonly error: unknown } | undefined;
  private hasItems = false;
  private wake: () => void = () => {};

  constructor(
    private readonly items: AsyncIterator<unknown> | Iterator<unknown>,
    private readonly inbox: Inbox,
    private readonly request: StreamRequest,
  ) {}

  /** The rows in order. There is an empty table where items had no rows, so that a query can still be cancelled. */
  async *tables(empty: Table): AsyncGenerator<Table> {
    try {
      const isOver = (): boolean => this.isDone || this.failure !== undefined;
      while (!isOver() || this.hasItems) {
        if (!this.hasItems) await unlessAborted(this.fill(), this.request.signal);
        [this.isWanted, this.hasItems] = [false, false];
        yield* this.inbox.length > 0 ? this.inbox.take() : [empty];
      }
      if (this.failure) throw this.failure.error;
    } finally {
      await this.close();
    }
  }

  /** Resolves when there is a batch, when the producer has ended, or a turn of the event loop after the first item. */
  private fill(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      this.isWanted = true;
      if (!this.isPulling) void this.pull();
    });
  }

  private async pull(): Promise<void> {
    const { inbox } = this;
    this.isPulling = true;
    try {
      const closingTime = this.request.closingTime?.() ?? Infinity;
      for (let count = 0; this.isWanted && count < READ_AHEAD && inbox.length < READ_AHEAD; count++) {
        let next: IteratorResult<unknown>;
        try {
          next = await this.items.next();
        } catch (cause) {
          this.isDone = true;
          throw producerFailure(cause);
        }
        if (next.done) return void (this.isDone = true);
        const latest = inbox.latest;
        if (!this.hasItems) void nextTurn().then(this.wake);
        this.hasItems = true;
        inbox.add(next.value);
        if (inbox.latest > latest && inbox.latest >= closingTime) return;
      }
    } catch (error) {
      this.failure = { error };
    } finally {
      this.isPulling = false;
      this.wake();
    }
  }

  private async close(): Promise<void> {
    this.isWanted = false;
    if (this.isDone) return;
    const closed = Promise.resolve(this.items.return?.());
    // A generator closes only after the item that it is working on, which may never come.
    if (this.isPulling) closed.catch(() => {});
    else await closed;
  }
}

function producerFailure(cause: unknown): SheafError {
  if (cause instanceof SheafError) return cause;
  return new SheafError(
    "STREAM_FAILED",
    `The stream's producer failed: ${Object(cause).message ?? String(cause)}`,
    { cause },
  );
}
