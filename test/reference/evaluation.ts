/** Stands in for a value whose computation raises an error. */
export const FAILED = Symbol("failed");

/**
 * The state of one query's evaluation.
 *
 * An engine may skip work whose result nobody reads, and with it an error. So an error here is a value,
 * `FAILED`, that flows on: the engine may raise any error that was met, and must if a failed value is needed.
 */
export class Evaluation {
  readonly errors = new Set<string>();
  neededFailure = false;

  constructor(readonly ansi: boolean) {}

  /** An error in ANSI mode, and `otherwise` outside it. */
  fail(code, otherwise = null) {
    if (!this.ansi) return otherwise;
    this.errors.add(code);
    return FAILED;
  }

  /** Marks a value that a verb cannot do without. Evaluation goes on, to find the other errors. */
  need(value) {
    if (value !== FAILED) return value;
    this.neededFailure = true;
    return null;
  }
}
