// Takes items from a caller's stream, and can let go of it while it is silent.
import { checkSignal, unlessAborted } from "../exec/runtime/pacing.js";

/** The iterator of a web or Node stream closes only after its pending read, so these are closed directly. */
export function iteratorOf(
  items: AsyncIterable<unknown> | Iterable<unknown>,
): AsyncIterator<unknown> | Iterator<unknown> {
  const { getReader, destroy } = items as { getReader?: unknown; destroy?: unknown };
  const done = { done: true, value: undefined } as const;
  if (typeof getReader === "function") {
    const reader = (items as unknown as ReadableStream<unknown>).getReader();
    return { next: () => reader.read(), return: () => reader.cancel().then(() => done) };
  }
  if (!(Symbol.asyncIterator in items)) return items[Symbol.iterator]();
  const iterator = items[Symbol.asyncIterator]();
  if (typeof destroy !== "function") return iterator;
  return {
    next: () => iterator.next(),
    return: async () => {
      destroy.call(items);
      return iterator.return?.() ?? done;
    },
  };
}

/** A stream's items. It is closed when they are left or `signal` aborts, without waiting for its next one. */
export async function* itemsOf<T>(
  stream: AsyncIterable<T> | ReadableStream<T>,
  signal?: AbortSignal,
): AsyncGenerator<T> {
  const items = iteratorOf(stream as AsyncIterable<T>) as AsyncIterator<T>;
  const close = async (): Promise<unknown> => items.return?.();
  try {
    for (;;) {
      checkSignal(signal);
      const next = await unlessAborted(Promise.resolve(items.next()), signal);
      if (next.done) return;
      yield next.value;
    }
  } finally {
    close().catch(() => {});
  }
}
