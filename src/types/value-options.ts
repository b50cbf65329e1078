import { checkOptions, FLAG } from "./options.js";

/**
 * How an action turns values into JavaScript.
 *
 * @example
 * ```ts
 * const options: ValueOptions<true> = { bigint: true };
 * DataFrame.fromRows([{ id: 2n ** 60n }]).toArray(options); // [{ id: 1152921504606846976n }]
 * ```
 */
export interface ValueOptions<Big extends boolean = boolean> {
  /** Gives `bigint` columns as `bigint`s. By default they are numbers, and one that a number cannot hold is an error. */
  readonly bigint?: Big;
}

/** What a `bigint` column's values are, given the option. */
export type BigintAs<Big> = Big extends true ? bigint : number;

/** Checks an action's options and fills in the defaults. */
export function valueOptions(owner: string, options: ValueOptions | undefined): { bigint: boolean } {
  return { bigint: false, ...checkOptions(owner, options, { bigint: FLAG }) };
}
