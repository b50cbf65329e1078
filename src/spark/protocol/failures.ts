// From a call that failed to the error that the caller sees.
import { SheafError } from "../../types/errors.js";
import type { Address } from "./address.js";

/** The code of the one failure after which a call may be tried again. */
export const CONNECTION_FAILED = "SPARK_CONNECTION_FAILED";

const CONDITION = /\[([A-Z][A-Z\d_]+)(?:\.[A-Z\d_.]+)?\]/;

/** What is known of a call that failed. Its text may hold the token. */
export interface Failure {
  /** gRPC's name for it, such as `UNAVAILABLE`. */
  readonly status: string;
  readonly text: string;
  readonly condition?: string;
  readonly asksForRetry?: boolean;
  /** The message of the innermost exception. */
  readonly cause?: string;
}

/** Whether the text says only where Spark failed, and not why. */
export function hidesCause({ text, condition }: Failure): boolean {
  return text === "" || condition === "FAILED_READ_FILE" || condition === "TASK_WRITE_FAILED";
}

/** The error for a failure, with the address and without the token. */
export function sparkError(failure: Failure, { target, secrets }: Address): SheafError {
  const masked = (given: string): string =>
    secrets.reduce((shown, secret) => shown.replaceAll(secret, "***"), given);
  const { status, asksForRetry, cause = "" } = failure;
  const text = masked(failure.text);
  if (status === "UNAUTHENTICATED" || status === "PERMISSION_DENIED")
    return new SheafError(
      "SPARK_ACCESS_DENIED",
      `Spark at ${target} refused the caller. Check the token. ${text}`,
    );
  const wasCut = status === "INTERNAL" && /^Received RST_STREAM|^\[INVALID_CURSOR\.DISCONNECTED/.test(text);
  if (status === "UNAVAILABLE" || status === "CANCELLED" || wasCut || asksForRetry) {
    const reason = text === "Cancelled on client" ? "It does not answer." : text;
    return new SheafError(CONNECTION_FAILED, `Cannot reach Spark at ${target}. ${reason}`);
  }
  // The translation raises Sheaf's own conditions through raise_error.
  const raised = /\[USER_RAISED_EXCEPTION\] \[([A-Z_]+)\] (.*?)(?: SQLSTATE: \w+)?$/m.exec(text);
  if (raised) return new SheafError(raised[1], raised[2]);
  // What follows the state is the translated plan, which the caller never wrote.
  const said = [text, masked(cause)]
    .map((part) => part.replace(/ SQLSTATE: \w{5}.*/s, "").trim())
    .filter(Boolean);
  const condition = failure.condition ?? CONDITION.exec(text)?.[1] ?? "SPARK_ERROR";
  return new SheafError(condition, `Spark at ${target} says: ${said.join(" ")}`);
}
