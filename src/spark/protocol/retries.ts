import { checkSignal } from "../../exec/runtime/pacing.js";
import { SheafError } from "../../types/errors.js";
import { CONNECTION_FAILED } from "./failures.js";

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 1000;

/** Resolves after a time. */
export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Decides whether to try again while a server is out of reach. */
export class Retries {
  private since: number | undefined;

  constructor(
    private readonly patienceMs: number,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Waits for the next try, or throws the error if there is to be none. */
  async after(error: unknown): Promise<void> {
    checkSignal(this.signal);
    if (!(error instanceof SheafError) || error.code !== CONNECTION_FAILED) throw error;
    const waited = performance.now() - (this.since ??= performance.now());
    if (waited >= this.patienceMs) throw error;
    await pause(Math.min(FIRST_PAUSE_MS + waited, LONGEST_PAUSE_MS));
    checkSignal(this.signal);
  }

  /** Notes that the server has answered. */
  reset(): void {
    this.since = undefined;
  }
}
