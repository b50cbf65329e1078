import { type Bound, fingerprint, literal } from "../../expr/bound.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import type { NamedColumn } from "../../plan/sql-names.js";
import { STRING } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";

/** The columns of `* EXCEPT (...)`. A struct that loses a member is made again from the rest, as in Spark: never NULL. */
export function columnsExcept(
  columns: readonly NamedColumn[],
  dropped: readonly Bound[],
  analysis: Analysis,
): NamedColumn[] {
  const gone = new Set(dropped.map(fingerprint));
  const opened = new Set(dropped.flatMap(ownersOf).map(fingerprint));
  const unmet = new Set(gone);
  const without = (given: readonly NamedColumn[]): NamedColumn[] =>
    given.flatMap((column) => {
      const { value } = column;
      unmet.delete(fingerprint(value));
      if (gone.has(fingerprint(value))) return [];
      if (value.type.kind !== "struct" || !opened.has(fingerprint(value))) return [column];
      const members = value.type.members.map(({ name }) => ({
        name,
        value: analyzeCall("get_field", [value, literal(name, STRING)], analysis),
      }));
      const args = without(members).flatMap((member) => [literal(member.name, STRING), member.value]);
      return [{ ...column, value: analyzeCall("named_struct", args, analysis) }];
    });
  const kept = without(columns);
  if (unmet.size === 0) return kept;
  throw new SheafError(
    "INVALID_USAGE_OF_STAR_OR_REGEX",
    "EXCEPT may name only the columns that its star stands for, or members of those that it keeps.",
  );
}

/** The structs that a member lies in. */
function ownersOf(value: Bound): Bound[] {
  return value.kind === "call" && value.name === "get_field"
    ? [value.args[0], ...ownersOf(value.args[0])]
    : [];
}
