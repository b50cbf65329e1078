import { spell } from "../../expr/spelling.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, without } from "../../kernels/vectors/masks.js";
import { type AnyVector, gatherVector, sequence, type Vector } from "../../kernels/vectors/vector.js";
import { quote, type SheafError } from "../../types/errors.js";
import { scalarFormatter } from "../../types/text/format.js";
import type { Query } from "../query.js";
import type { Site } from "./evaluator.js";

/** The rows that a kernel could not compute, and what to say of one. */
export interface Failure {
  readonly rows: Address;
  /** Whether the kernel's wrapped value stands without ANSI. If not, the row is NULL. */
  readonly wraps?: boolean;
  error(row: number): SheafError;
}

/** Raises the first failure among the active rows that have a value, or lets the failed rows wrap or be NULL. */
export function settle(
  { query, onFailure }: Pick<Site, "query" | "onFailure">,
  result: Vector,
  active: Address,
  failure: Failure,
): Vector {
  const { workspace, kernels } = query;
  const { length, validity } = result;
  if (
    (onFailure === "legacy" && failure.wraps) ||
    kernels.findInMask({ mask: failure.rows, count: length, wanted: true }) < 0
  )
    return result;
  if (onFailure !== "error")
    return { ...result, validity: without(workspace, validity, failure.rows, length) };
  const row = kernels.findInMask({
    mask: both(workspace, failure.rows, both(workspace, validity, active, length), length),
    count: length,
    wanted: true,
  });
  if (row >= 0) throw failure.error(row);
  return result;
}

/** One row's value as text, for a message. */
export function textAt(query: Query, vector: AnyVector, row: number): string {
  const [value] = query.scalars(gatherVector(query.workspace, vector, sequence(query.workspace, 1, row), 1));
  return value === null ? "NULL" : scalarFormatter(vector.type, query.settings.timeZone)(value);
}

/** For a row that TypeScript cannot compute: the error under ANSI, and else NULL. */
export function failRow({ onFailure }: Site, error: () => SheafError): null {
  if (onFailure === "error") throw error();
  return null;
}

/** The same site for a failure that is an error even without ANSI. */
export function alwaysChecked<S extends Pick<Site, "onFailure">>(site: S): S {
  return site.onFailure === "legacy" ? { ...site, onFailure: "error" } : site;
}

/** The call as it is written, quoted for a message. */
export function spellSite({ name, args, type }: Site): string {
  return quote(spell({ kind: "call", name, args, type }));
}
