import { nodeIn, toColumn } from "../../expr/arguments.js";
import { Expr } from "../../expr/expr.js";
import { callNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import type {
  Arg,
  Call,
  ColumnInput,
  NameOf,
  NamesOf,
  Rule,
  Settled,
  TermOf,
  TermsOf,
} from "../../expr/terms.js";
import { invalidArgument, quote } from "../../types/errors.js";
import type { OneOf } from "../../types/inferred-schema.js";
import { argumentNodes } from "../builders.js";

type MemberTexts<Names, Types> = [Names, Types] extends [
  [infer Name extends string, ...infer OtherNames],
  [infer First, ...infer OtherTypes],
]
  ? `${Name}:${Settled<First> & string}${OtherNames extends [] ? "" : ","}${MemberTexts<OtherNames, OtherTypes>}`
  : "";

/** A name that needs quoting leaves the type to run time. */
interface StructRule<Names extends unknown[]> extends Rule<"struct"> {
  result: string extends Names[number] | Arg<this, number>
    ? string
    : number extends Names["length"]
      ? string
      : [
            Extract<
              Names[number],
              "" | `${string}${"," | ":" | "<" | ">" | "(" | ")" | " " | "-" | "."}${string}`
            >,
          ] extends [never]
        ? `struct<${MemberTexts<Names, this["operands"]>}>`
        : string;
}

type KeyList<Keys, Done extends unknown[] = []> = [Keys] extends [never]
  ? Done
  : KeyList<Exclude<Keys, OneOf<Keys>>, [OneOf<Keys>, ...Done]>;

type ObjectTerm<Members, Keys extends unknown[]> = Call<
  StructRule<{ [I in keyof Keys]: `${Keys[I] & (string | number)}` }>,
  { [I in keyof Keys]: TermOf<Members[Keys[I] & keyof Members]> }
>;

/**
 * A struct of columns and named expressions, or of one object's entries.
 *
 * @example
 * ```ts
 * struct("name", col("salary").mul(12).as("yearly"));
 * struct({ who: "name", yearly: col("salary").mul(12) });
 * ```
 */
export function struct<A extends ColumnInput[]>(
  ...members: A
): Expr<Call<StructRule<{ [I in keyof A]: NameOf<A[I]> }>, TermsOf<A>>, `struct(${NamesOf<A>})`>;
export function struct<const Members extends Record<string, ColumnInput>>(
  members: Members,
): Expr<ObjectTerm<Members, KeyList<keyof Members>>, `struct(${string})`>;
export function struct(...members: unknown[]): Expr {
  const [first] = members;
  if (members.length === 1 && typeof first === "object" && first && !Array.isArray(first) && !nodeIn(first)) {
    return new Expr(
      callNode(
        "struct",
        Object.entries(first).map(([name, value]) => ({
          kind: "alias",
          name,
          input: toColumn(value, "struct"),
        })),
      ),
    );
  }
  const nodes = argumentNodes("struct", members);
  const unnamed = nodes.find(({ kind }) => kind !== "column" && kind !== "alias");
  if (unnamed)
    throw invalidArgument(`struct needs a name for ${quote(spell(unnamed))}. Give it one with .as(name).`);
  return new Expr(callNode("struct", nodes));
}
