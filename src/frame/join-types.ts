import type { Common, ComparisonRule } from "../expr/operator-rules.js";
import type { Call, Invalid, Ref, Resolve, Returns, Typed } from "../expr/terms.js";
import type { JoinKind } from "../plan/nodes.js";
import type { Flat, Known, NullLike, OrNull, Override } from "../types/schema.js";
import type { OrMessage } from "./selection-types.js";

/**
 * How two frames are joined. `Text` only keeps the names literal under older compilers.
 *
 * @example
 * ```ts
 * const options: JoinOptions = { on: { customer: "id" }, how: "left", suffix: "_customer" };
 * ```
 */
export interface JoinOptions<Text extends string = string> {
  /**
   * The keys: a name or names that both sides have, which come out once and first; an object that gives the right
   * side's name for each of the left's; or a condition. NULL keys match nothing.
   */
  readonly on?: Text | readonly Text[] | { readonly [left: string]: Text } | Typed;
  /** `"inner"` by default. `"semi"` and `"anti"` keep the left rows that have a match, or have none. */
  readonly how?: JoinKind | "cross";
  /** What a pair must also meet to be a match. It sees the columns of both sides, under their new names. */
  readonly condition?: Typed;
  /** Added to the names of the right side's columns that the left side has too. */
  readonly suffix?: Text;
}

type How<O> = O extends { readonly how: infer H } ? H : "inner";
type On<O> = O extends { readonly on: infer Keys } ? Keys : never;
type SharedKeys<Keys> = Keys extends string ? Keys : Keys extends readonly (infer Name)[] ? Name : never;
type KeyPairs<Keys> = Keys extends Typed
  ? never
  : Keys extends string | readonly string[]
    ? SharedPair<SharedKeys<Keys>>
    : { [K in keyof Keys]: [K, Keys[K]] }[keyof Keys];
type SharedPair<Name> = Name extends string ? [Name, Name] : never;
type Clashes<L, R, O> = Exclude<keyof Known<L> & keyof Known<R> & string, SharedKeys<On<O>>>;

type RightColumns<L, R, O> = {
  [
    K in keyof R as K extends SharedKeys<On<O>>
      ? never
      : [K, O] extends [Clashes<L, R, O>, { readonly suffix: infer Suffix extends string }]
        ? `${K & string}${Suffix}`
        : K
  ]: R[K];
};

type Padded<S, Kind, Kinds> = [Extract<Kind, Kinds>] extends [never] ? S : { [K in keyof S]: OrNull<S[K]> };

type SharedColumns<L, R, O> = {
  [K in SharedKeys<On<O>> & keyof L & keyof R]: How<O> extends "full"
    ? OrNull<Extract<Common<L[K], R[K]>, string>>
    : How<O> extends "right"
      ? R[K]
      : L[K];
};

/** The schema of a join. */
export type Joined<L, R, O> =
  How<O> extends "semi" | "anti"
    ? L
    : Override<
        Padded<L, How<O>, "right" | "full"> & Padded<RightColumns<L, R, O>, How<O>, "left" | "full">,
        SharedColumns<L, R, O>
      >;

type KeyFault<L, R, Pair> = Pair extends [infer A, infer B]
  ? Resolve<
      { left: Resolve<L, Ref<A>, unknown, "">; right: Resolve<R, Ref<B>, unknown, ""> },
      Call<ComparisonRule<"join">, [Ref<"left">, Ref<"right">]>,
      unknown,
      ""
    >
  : never;

type ConditionFault<S, Condition> =
  Condition extends Typed<infer T>
    ? Resolve<S, Call<Returns<"join", ["boolean"], "boolean">, [T]>, unknown, "join()">
    : never;

type ClashFault<Name, O> = O extends { readonly suffix: string } | { readonly how: "semi" | "anti" }
  ? never
  : Name extends string
    ? Invalid<`both sides have a column named '${Name}': pass a suffix`>
    : never;

/** What the options of `join` must also be: anything if they are right, and else the message. */
export type CheckJoin<L, R, O> = OrMessage<
  | KeyFault<L, R, KeyPairs<On<O>>>
  | ConditionFault<L & RightColumns<L, R, O>, On<O> | (O extends { readonly condition: infer C } ? C : never)>
  | ClashFault<Clashes<L, R, O>, O>,
  unknown
>;

type Merged<A, B> = NullLike<Extract<Common<A, B>, string>, A | B>;

/** The schema of a union. The compiler does not know the order of columns, so it pairs them by name. */
export type United<L, R> = Flat<{
  [K in keyof L]: K extends keyof R
    ? [Merged<L[K], R[K]>] extends [never]
      ? string
      : Merged<L[K], R[K]>
    : string;
}>;
