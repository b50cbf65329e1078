import { type Bound, type BoundAggregate, castTo, fingerprint, literal, newField } from "../expr/bound.js";
import { spell } from "../expr/spelling.js";
import { BIGINT, BOOLEAN, INT, nullable, TINYINT } from "../types/data-type.js";
import { quote, SheafError } from "../types/errors.js";
import { output } from "./build.js";
import type { Expand, Output, Plan } from "./nodes.js";

/** Subsets of a grouping's keys. */
export type GroupingSets = readonly (readonly Bound[])[];

/** The most sets in one grouping. */
export const MAX_GROUPING_SETS = 4096;

/** `grouping_id` has a bit for each key. */
const MAX_KEYS = 63;

/** Refuses too many sets, before they are made. */
export function checkSetCount(count: number): void {
  if (count <= MAX_GROUPING_SETS) return;
  throw new SheafError(
    "GROUPING_SIZE_LIMIT_EXCEEDED",
    `A grouping may have ${MAX_GROUPING_SETS} sets, but this has ${count}. List the ones that you need in groupingSets.`,
  );
}

/** Every prefix of some items, the longest first. */
export function rollupSets<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: items.length + 1 }, (_, dropped) => items.slice(0, items.length - dropped));
}

/** Every subset of some items. */
export function cubeSets<Item>(items: readonly Item[]): Item[][] {
  checkSetCount(2 ** items.length);
  return items.reduce((sets: Item[][], item) => sets.flatMap((set) => [[...set, item], set]), [[]]);
}

/** Grouping by several sets in one pass: each row is offered once for each set, with the other keys as NULL. */
export class Subtotals {
  /** Its first added fields are the keys. */
  readonly plan: Expand;
  /** The `grouping_id`, then a number that keeps a set that is listed twice apart from its twin. */
  readonly hiddenKeys: readonly Output[];
  private readonly keyIds: readonly string[];

  constructor(input: Plan, keys: readonly Bound[], sets: GroupingSets) {
    checkSetCount(sets.length);
    if (keys.length > MAX_KEYS)
      throw new SheafError(
        "GROUPING_SIZE_LIMIT_EXCEEDED",
        `Subtotals may have ${MAX_KEYS} keys, not ${keys.length}.`,
      );
    this.keyIds = keys.map(fingerprint);
    const copies = new Map<bigint, number>();
    const variants = sets.map((set) => {
      const present = new Set(set.map(fingerprint));
      const id = this.keyIds.reduce((bits, key) => 2n * bits + (present.has(key) ? 0n : 1n), 0n);
      copies.set(id, (copies.get(id) ?? 0) + 1);
      const values = keys.map((key, i) => (present.has(this.keyIds[i]) ? key : literal(null, key.type)));
      return [...values, literal(id, BIGINT), literal(copies.get(id)!, INT)];
    });
    const hidden = [newField("grouping_id", BIGINT), newField("copy", INT)];
    const added = [...keys.map((key) => newField(spell(key), nullable(key.type))), ...hidden];
    this.plan = Object.freeze({ kind: "expand", input, added, variants });
    this.hiddenKeys = hidden.map((field) => output(field.name, field));
  }

  /** `grouping` or `grouping_id`, over the groups. */
  describe({ name, args }: BoundAggregate): Bound {
    const [{ field: id }] = this.hiddenKeys;
    const positions = args.map((arg) => this.keyIds.indexOf(fingerprint(arg)));
    if (name === "grouping_id") {
      if (
        args.length === 0 ||
        (args.length === this.keyIds.length && positions.every((position, i) => position === i))
      )
        return id;
      throw new SheafError(
        "GROUPING_ID_COLUMN_MISMATCH",
        "grouping_id takes all the keys in their order, or none.",
      );
    }
    if (positions[0] < 0)
      throw new SheafError(
        "GROUPING_COLUMN_MISMATCH",
        `${quote(spell(args[0]))} is not one of the keys, so it has no grouping.`,
      );
    const bit = literal(1n << BigInt(this.keyIds.length - 1 - positions[0]), BIGINT);
    const masked: Bound = { kind: "call", name: "&", args: [id, bit], type: BIGINT };
    return castTo({ kind: "call", name: "=", args: [masked, bit], type: BOOLEAN }, TINYINT);
  }
}
