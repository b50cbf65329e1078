// One run of a plan on the server, which outlives any one stream of its responses.
import { checkSignal } from "../../exec/runtime/pacing.js";
import type { PlanMessage, Response } from "./messages.js";
import { pause, Retries } from "./retries.js";
import type { Session } from "./session.js";

const REQUEST_OPTIONS = [{ reattachable: { on: true } }, { chunked: { on: true } }];
const INTERRUPT_BY_ID = 3;
const INTERRUPT_TRIES = 5;

/** Each response once, in order. It ends without an error only after the server has said that it sent them all. */
export async function* execute(
  session: Session,
  plan: PlanMessage,
  signal: AbortSignal | undefined,
): AsyncGenerator<Response, void> {
  checkSignal(signal);
  const operationId = crypto.randomUUID();
  const retries = new Retries(session.patienceMs, signal);
  let lastResponseId: string | undefined;
  let isSent = false;
  let stopping: Promise<void> | undefined;

  async function interrupt(): Promise<void> {
    // The interrupt may overtake a plan that the server has not yet answered.
    for (let tries = lastResponseId ? 1 : INTERRUPT_TRIES; tries > 0; tries--) {
      const answer = await session.tidy("Interrupt", { operationId, interruptType: INTERRUPT_BY_ID });
      if (!answer || answer.interruptedIds?.length) return;
      await pause(100);
    }
  }
  const stop = (): void => void (stopping ??= interrupt());

  session.operations.add(operationId);
  signal?.addEventListener("abort", stop);
  try {
    for (;;) {
      const isReattach = isSent;
      const responses = isReattach
        ? session.call("ReattachExecute", { operationId, lastResponseId }, signal)
        : session.call("ExecutePlan", { operationId, plan, requestOptions: REQUEST_OPTIONS }, signal);
      isSent = true;
      try {
        for await (const response of responses) {
          checkSignal(signal);
          retries.reset();
          lastResponseId = response.responseId;
          yield response;
          if (response.resultComplete) return;
          if (response.arrowBatch)
            void session.tidy("ReleaseExecute", {
              operationId,
              releaseUntil: { responseId: lastResponseId },
            });
        }
        // The server ends a long stream on purpose, and expects a reattach.
        retries.reset();
        await pause(10);
      } catch (error) {
        // Only a plan that never arrived is sent again, so a write cannot happen twice.
        const neverArrived =
          isReattach &&
          !lastResponseId &&
          session.operations.has(operationId) &&
          /\.OPERATION_NOT_FOUND/.test((error as Error).message);
        if (neverArrived) isSent = false;
        else await retries.after(error);
      }
    }
  } finally {
    signal?.removeEventListener("abort", stop);
    await stopping;
    // This also stops a job whose reader has left.
    await session.release(operationId);
  }
}
