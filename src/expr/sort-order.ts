import { checkArgumentCount, checkFunctionArguments } from "../types/argument-count.js";
import { SORT_KEY, toColumn } from "./arguments.js";
import type { SortKey } from "./nodes.js";
import type { ColumnInput, NameOf, TermOf } from "./terms.js";

/**
 * A key of an ordering, made by `asc` or `desc`.
 *
 * @example
 * ```ts
 * const highestFirst: SortOrder = desc("salary").nullsFirst();
 * ```
 */
export class SortOrder<out T = unknown, out N extends string = string> {
  /** @hidden */
  declare readonly "~key": T;
  /** @hidden */
  declare readonly "~keyName": N;
  /** @internal */
  readonly [SORT_KEY]: SortKey;

  /** @internal */
  constructor(key: SortKey) {
    this[SORT_KEY] = Object.freeze(key);
  }

  /**
   * Puts NULLs before every value, as an ascending key does anyway.
   *
   * @example
   * ```ts
   * desc("bonus").nullsFirst();
   * ```
   */
  nullsFirst(): SortOrder<T> {
    checkArgumentCount("nullsFirst", 0, arguments);
    return new SortOrder({ ...this[SORT_KEY], nullsFirst: true });
  }

  /**
   * Puts NULLs after every value, as a descending key does anyway.
   *
   * @example
   * ```ts
   * asc("bonus").nullsLast();
   * ```
   */
  nullsLast(): SortOrder<T> {
    checkArgumentCount("nullsLast", 0, arguments);
    return new SortOrder({ ...this[SORT_KEY], nullsFirst: false });
  }
}

/** A key of an ordering. A bare column or expression ascends. */
export type SortInput = ColumnInput | SortOrder;

/** The term that a `SortInput` sorts by. */
export type KeyTerm<K> = K extends { readonly "~key": infer T } ? T : TermOf<K>;

/** The terms that a list of `SortInput`s sort by. */
export type KeyTerms<K> = { -readonly [I in keyof K]: KeyTerm<K[I]> };

/** How a list of `SortInput`s appears in the name of a result. */
export type KeyNames<K> = K extends readonly [infer Only]
  ? Only extends { readonly "~keyName": infer N extends string }
    ? N
    : NameOf<Only>
  : string;

/**
 * Smallest first, with NULLs before them.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ n: 2 }, { n: null }, { n: 1 }]).orderBy(asc("n").nullsLast()).show();
 * ```
 */
export function asc<A extends ColumnInput>(column: A): SortOrder<TermOf<A>, NameOf<A>> {
  checkFunctionArguments("asc", 1, arguments);
  return new SortOrder({ value: toColumn(column, "asc"), descending: false, nullsFirst: true });
}

/**
 * Largest first, with NULLs after them.
 *
 * @example
 * ```ts
 * DataFrame.fromRows([{ n: 1 }, { n: 2 }]).orderBy(desc("n")).show();
 * ```
 */
export function desc<A extends ColumnInput>(column: A): SortOrder<TermOf<A>, `${NameOf<A>} DESC`> {
  checkFunctionArguments("desc", 1, arguments);
  return new SortOrder({ value: toColumn(column, "desc"), descending: true, nullsFirst: false });
}
