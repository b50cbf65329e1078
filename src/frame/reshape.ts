import { analysisFor } from "../compute/constants.js";
import { toName } from "../expr/arguments.js";
import type { CommonOf } from "../expr/operator-rules.js";
import { keepFields, output } from "../plan/build.js";
import { explodePlan, unpivotPlan } from "../plan/reshape/explode.js";
import { checkOptions, FLAG } from "../types/options.js";
import type {
  Family,
  Flat,
  NotNull,
  NullLike,
  Numeric,
  OrNull,
  Override,
  SplitList,
} from "../types/schema.js";
import { type Relation, uniquelyNamed } from "./relation.js";

/**
 * How `explode` treats a row with no items.
 *
 * @example
 * ```ts
 * const options: ExplodeOptions = { outer: true };
 * ```
 */
export interface ExplodeOptions<Outer extends boolean = boolean> {
  /** Keeps such a row, with NULL for the item. By default it is dropped. */
  readonly outer?: Outer;
}

type ItemOf<T> = string extends T
  ? string
  : NotNull<T> extends `array<${infer Item}>`
    ? Item
    : NotNull<T> extends `map<${infer Pair}>`
      ? `struct<key:${SplitList<Pair>[0]},value:${SplitList<Pair>[1]}>`
      : never;

/** The schema after `explode`. */
export type Exploded<S, Name extends keyof S, Outer> = Override<
  S,
  Record<Name, true extends Outer ? OrNull<ItemOf<S[Name]>> : ItemOf<S[Name]>>
>;

/** The names of the columns that `explode` takes. */
export type ListName<S> = { [K in keyof S]: [ItemOf<S[K]>] extends [never] ? never : K }[keyof S] & string;

type TypesOf<S, Names> = { -readonly [I in keyof Names]: S[Names[I] & keyof S] };

/** The schema after `unpivot`. */
export type Unpivoted<
  S,
  Ids extends keyof S,
  Values extends readonly unknown[],
  Label extends string,
  Value extends string,
> = Flat<
  Pick<S, Ids> &
    Record<Label, "string"> &
    Record<Value, NullLike<Extract<CommonOf<TypesOf<S, Values>>, string>, S[Values[number] & keyof S]>>
>;

/** The schema of `summary`. */
export type Summarised<S> = Flat<
  { summary: "string" } & {
    [
      K in keyof S as string extends K ? K : Family<S[K]> extends Numeric | "string" ? K : never
    ]: string extends K ? string : "string?";
  }
>;

/** Replaces a column of arrays or maps with their items, a row for each. */
export function explodeColumn(
  relation: Relation,
  name: unknown,
  options: ExplodeOptions | undefined,
): Relation {
  const list = relation.field(toName(name, "explode"));
  const plan = explodePlan(
    relation.plan,
    [output(list.name, list)],
    checkOptions("explode", options, { outer: FLAG }).outer,
  );
  return relation.with(
    keepFields(
      plan,
      relation.fields.map((field) => (field === list ? plan.outputs[0].field : field)),
    ),
  );
}

/** Turns columns into rows of a label and a value. */
export function unpivotColumns(
  relation: Relation,
  ids: unknown,
  values: unknown,
  names: readonly unknown[],
): Relation {
  const [kept, melted] = [ids, values].map((list) =>
    [list].flat().map((name) => relation.field(toName(name, "unpivot"))),
  );
  const rows = melted.map((field) => ({ label: field.name, values: [field] }));
  const plan = unpivotPlan(
    relation.plan,
    kept,
    rows,
    names.map((name) => toName(name, "unpivot")),
    analysisFor(relation.settings),
  );
  uniquelyNamed(plan.outputs);
  return relation.with(plan);
}
