// How long work shares the event loop, and how it is stopped.
import { SheafError } from "../../types/errors.js";

/** Work holds the event loop for about this long at a stretch. */
const SLICE_MS = 8;

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof globalThis.setImmediate === "function") return void globalThis.setImmediate(resolve);
    // A browser delays nested timers by 4 ms, and messages not at all.
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(undefined);
  });
}

/** Throws if a signal has been aborted. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancelled(signal);
}

function cancelled({ reason }: AbortSignal): SheafError {
  return new SheafError("OPERATION_CANCELED", "The query was cancelled by its signal.", { cause: reason });
}

/** The promise's outcome, unless the signal is aborted first. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled(signal));
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Gives the event loop its turns during a long loop. Awaiting a promise that is already settled does not. */
export class Pacer {
  private lastTurn = performance.now();

  constructor(private readonly signal: AbortSignal | undefined) {}

  /** Call between steps. Throws if the signal has been aborted. */
  async breathe(): Promise<void> {
    if (performance.now() - this.lastTurn >= SLICE_MS) {
      await nextTurn();
      this.lastTurn = performance.now();
    }
    checkSignal(this.signal);
  }
}
