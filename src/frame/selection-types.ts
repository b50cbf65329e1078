// How the verbs check their arguments against a schema, and which schema results.
import type { KeyTerm } from "../expr/sort-order.js";
import type {
  Aggregated,
  Call,
  ColumnInput,
  Invalid,
  NameOf,
  Resolve,
  Returns,
  Settled,
  TermOf,
  Typed,
  Windowed,
} from "../expr/terms.js";
import type { TimeWindow } from "../functions/windows/time-windows.js";
import type { Flat, Orderable, Override } from "../types/schema.js";

/** A column's name, with completion. Other strings are let in so that they get a message of their own. */
export type ColumnName<S> = (keyof S & string) | (string & {});

/** Results by name, as in `agg({ paid: sum("salary") })`. */
export type NamedInputs<S> = { readonly [name: string]: ColumnName<S> | Typed };

/** One argument of `select`, `groupBy` or `agg`. */
export type Selected<S> = ColumnName<S> | Typed | NamedInputs<S>;

/** `Given` if its term resolves, and else the message, which no argument is assignable to. */
export type OrMessage<Resolved, Given> = [Extract<Resolved, Invalid<string>>] extends [never]
  ? Given
  : Extract<Resolved, Invalid<string>>["invalid"];

/** What an argument must be assignable to. See `Resolve` for `Keys` and `Place`. */
export type Check<S, Given, Keys, Place extends string> = [Given] extends [ColumnInput]
  ? OrMessage<Resolve<S, TermOf<Given>, Keys, Place>, Given>
  : [Given] extends [TimeWindow<infer Edge>]
    ? OrMessage<Resolve<S, Edge, Keys, Place>, Given>
    : { [Name in keyof Given]: OrMessage<Resolve<S, TermOf<Given[Name]>, Keys, Place>, Given[Name]> };

/** `Given` when it is right. The conditional lets the compiler infer `Given` from the argument first. */
export type Checked<Given, Wanted> = [Given] extends [Wanted] ? Given : Wanted;

/** Checks each of a list of arguments. */
export type CheckEach<S, List, Keys, Place extends string> = {
  [I in keyof List]: Checked<List[I], Check<S, List[I], Keys, Place>>;
};

/** What `select` may read outside an aggregate: anything, unless there is an aggregate among its arguments. */
export type SelectKeys<Given> = true extends HasAggregate<TermIn<Given>> ? never : unknown;

type HasAggregate<T> =
  T extends Aggregated<unknown>
    ? true
    : T extends Call<unknown, infer Args extends readonly unknown[]>
      ? { [I in keyof Args]: HasAggregate<Args[I]> }[number]
      : T extends Windowed<infer Inner>
        ? HasAggregate<Inner>
        : false;

/** Checks the argument of `groupingSets`. */
export type CheckSets<S, Sets extends readonly (readonly unknown[])[]> = Checked<
  Sets,
  OrMessage<Resolve<S, TermIn<Sets[number][number]>, unknown, "groupBy()">, Sets>
>;

/** Checks the argument of `filter`. */
export type CheckCondition<S, Given> = Checked<
  Given,
  OrMessage<
    Resolve<S, Call<Returns<"filter", ["boolean"], "boolean">, [TermOf<Given>]>, unknown, "filter()">,
    Given
  >
>;

/** Checks the arguments of `orderBy`. */
export type CheckOrder<S, List> = {
  [I in keyof List]: Checked<
    List[I],
    OrMessage<
      Resolve<S, Call<Returns<"orderBy", [Orderable], "boolean">, [KeyTerm<List[I]>]>, unknown, "orderBy()">,
      List[I]
    >
  >;
};

/** The name and the term of each result that an argument stands for. */
export type Entry<Given> = Given extends ColumnInput
  ? { name: NameOf<Given>; term: TermOf<Given> }
  : Given extends TimeWindow<infer Edge>
    ? { name: "window_start"; term: Edge } | { name: "window_end"; term: Edge }
    : { [Name in keyof Given]: { name: Name; term: TermOf<Given[Name]> } }[keyof Given];

/** The terms of some arguments. */
export type TermIn<Given> = Entry<Given> extends { term: infer T } ? T : never;

/** The schema of the results of some arguments. A result whose name is not known opens the schema. */
export type Results<S, Given> = Flat<{
  [E in Entry<Given> as E["name"] & string]: string extends E["name"]
    ? string
    : Extract<Settled<Resolve<S, E["term"], unknown, "">>, string>;
}>;

/** A schema without some columns. */
export type Without<S, Names> = string extends Names
  ? { [column: string]: string }
  : Flat<{ [K in keyof S as K extends Names ? never : K]: S[K] }>;

/** Checks the argument of `rename`. */
export type CheckRenames<S, Given> = Checked<
  Given,
  { [Name in keyof Given]: Name extends keyof S ? Given[Name] : `no column named '${Name & string}'` }
>;

/** A schema with some columns under new names. */
export type Renamed<S, Names> = string extends keyof Names
  ? { [column: string]: string }
  : Override<Without<S, keyof Names>, { [Old in keyof Names as Names[Old] & string]: S[Old & keyof S] }>;

/** The schema of data of which only the `Declared` columns are known. */
export type Open<Declared> = Flat<
  { -readonly [K in keyof Declared]: Declared[K] } & { [column: string]: string }
>;
