import { sqlString } from "../../sql/write/literals.js";
import { SheafError } from "../../types/errors.js";

/** SQL that fails the query. The caller gets a `SheafError` with this code and message. */
export function raise(code: string, message: string): string {
  return `raise_error(${sqlString(`[${code}] ${message}`)})`;
}

/** The error for a query to which Spark cannot be made to give Sheaf's answer. */
export function refusal(what: string, advice: string): SheafError {
  return new SheafError("UNSUPPORTED_FEATURE", `${what} cannot run on Spark. ${advice}`);
}
