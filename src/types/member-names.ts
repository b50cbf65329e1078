import { type DataType, innerTypes, sameType } from "./data-type.js";
import { quote, SheafError } from "./errors.js";

/**
 * Refuses a struct, at any depth, with two members of one name. SQL may compute with one, as in `(a, a) = (b, c)`,
 * but an object or a file would keep only one of the two.
 */
export function checkMemberNames(type: DataType, where: string): void {
  const names = new Set<string>();
  for (const { name } of type.kind === "struct" ? type.members : []) {
    if (names.has(name)) {
      throw new SheafError(
        "COLUMN_ALREADY_EXISTS",
        `A struct in ${where} has two members named ${quote(name)}. Name them apart with .as() or a cast.`,
      );
    }
    names.add(name);
  }
  for (const inner of innerTypes(type)) checkMemberNames(inner, where);
}

/** The names of the struct members that stand in the same place in two types but differ, at any depth. */
export function unlikeMembers(a: DataType, b: DataType): [ours: string, theirs: string][] {
  if (a.kind !== b.kind) return [];
  const own =
    a.kind === "struct" && b.kind === "struct"
      ? a.members.map(({ name }, i): [string, string] => [name, b.members[i]?.name ?? name])
      : [];
  const theirs = innerTypes(b);
  return [
    ...own.filter(([ours, other]) => ours !== other),
    ...innerTypes(a).flatMap((inner, i) => (theirs[i] ? unlikeMembers(inner, theirs[i]) : [])),
  ];
}

/** As `sameType`, and their structs have the same names too. */
export function sameNamedType(a: DataType, b: DataType): boolean {
  return sameType(a, b) && unlikeMembers(a, b).length === 0;
}
