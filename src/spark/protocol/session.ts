import { checkSignal } from "../../exec/runtime/pacing.js";
import { SheafError } from "../../types/errors.js";
import { CONNECTION_FAILED } from "./failures.js";
import type { Response } from "./messages.js";
import { Retries } from "./retries.js";
import type { Transport } from "./transport.js";

/** The longest wait for a call that only tidies up. */
const TIDY_WITHIN_MS = 3000;

/** One session on the server: its settings, its temporary views and its running queries. */
export class Session {
  /** Whether the server has restarted, or has let the session expire. */
  isLost = false;
  /** The ids of this client's operations that the server still holds. */
  readonly operations = new Set<string>();
  /** The server's own id for the session. It changes if the session is made anew, without its settings. */
  private observedSessionId: string | undefined;

  constructor(
    private readonly transport: Transport,
    readonly id: string,
    /** How long to keep trying once the server is out of reach. */
    readonly patienceMs: number,
  ) {}

  /** The responses to one request. */
  async *call(method: string, request: object, signal?: AbortSignal): AsyncGenerator<Response, void> {
    checkSignal(signal);
    const { userId, userAgent, target } = this.transport.address;
    const { id: sessionId, observedSessionId } = this;
    const caller = { sessionId, observedSessionId, userContext: { userId }, clientType: userAgent };
    try {
      for await (const response of this.transport.call(method, { ...caller, ...request }, signal)) {
        this.observedSessionId ??= response.serverSessionId;
        if (response.serverSessionId && response.serverSessionId !== this.observedSessionId)
          throw new SheafError(
            "INVALID_HANDLE",
            `[INVALID_HANDLE.SESSION_CHANGED] Spark at ${target} has restarted.`,
          );
        yield response;
      }
    } catch (error) {
      if ((error as Error).message.includes("INVALID_HANDLE.SESSION_")) this.isLost = true;
      throw error;
    }
  }

  /** The response to a request that does no harm if it is repeated. */
  async ask(
    method: string,
    request: object,
    signal?: AbortSignal,
    patienceMs = this.patienceMs,
  ): Promise<Response> {
    const retries = new Retries(patienceMs, signal);
    for (;;) {
      try {
        let answer: Response | undefined;
        for await (const response of this.call(method, request, signal)) answer = response;
        if (answer) return answer;
        throw new SheafError(CONNECTION_FAILED, `Spark at ${this.transport.address.target} sent no answer.`);
      } catch (error) {
        await retries.after(error);
      }
    }
  }

  /** Frees an operation's results, and stops its job if that still runs. */
  async release(operationId: string): Promise<void> {
    if (this.operations.delete(operationId))
      await this.tidy("ReleaseExecute", { operationId, releaseAll: {} });
  }

  /** Tries once to free something that the server would in time free by itself. */
  tidy(method: string, request: object): Promise<Response | undefined> {
    return this.ask(method, request, AbortSignal.timeout(TIDY_WITHIN_MS), 0).catch(() => undefined);
  }
}
