// What a scan does with the tables of the joins above it. `physical/key-filters.ts` says which those are.
import { keptRows } from "../../../compute/batch.js";
import { TableReader } from "../../../compute/joins/table-reader.js";
import { type Bound, type Field, literal } from "../../../expr/bound.js";
import { Storage } from "../../../kernels/codes.js";
import { storageOf } from "../../../kernels/vectors/vector.js";
import type { ScanStep } from "../../../physical/nodes.js";
import { allOf } from "../../../plan/traits.js";
import { BOOLEAN, nullable } from "../../../types/data-type.js";
import { accessTo, type BuiltTable } from "../../memory/table-space.js";
import { definePart, type Operator, type Part } from "../../pipelines/pipeline.js";
import type { Run } from "../../pipelines/run.js";

/** A filter that lets more than this share of the rows through costs more than it saves. */
const MOST_KEPT = 0.5;
/** Where only other filters lie between it and its join, it must keep this few to be worth a second lookup. */
const MOST_KEPT_BEFORE_FILTERS = 0.05;

/** Keeps the rows whose keys are in a table. A task gives that up when too many are. */
const KEY_FILTER = definePart(
  "key filter",
  ({ table, space, keys }: BuiltTable & { keys: readonly Field[] }, thread): Operator => {
    const { query } = thread;
    const reader = new TableReader(query, table, accessTo(space, thread));
    let [seen, kept] = [0, 0];
    return {
      apply(batch) {
        if (seen >= query.settings.tuning.morselRows && kept > MOST_KEPT * seen) return [batch];
        const matches = reader.find(batch, keys);
        [seen, kept] = [seen + batch.length, kept + matches.count];
        return keptRows(query, batch, matches);
      },
      finish() {
        seen = kept = 0;
        return [];
      },
    };
  },
);

/** A scan's condition, with the range of each key in the tables that have been built. */
export function conditionWithKeyRanges(run: Run, { condition, keyFilters }: ScanStep): Bound | undefined {
  const limits = keyFilters.flatMap(({ join, keys }) =>
    keys.flatMap((key, i) => {
      const range = run.tables.built.get(join)?.table.ranges[i];
      const limit = (name: string, value: bigint): Bound => {
        const constant = literal(storageOf(key.type) === Storage.Int32 ? Number(value) : value, key.type);
        return { kind: "call", name, args: [key, constant], type: nullable(BOOLEAN) };
      };
      return range ? [limit(">=", range.least), limit("<=", range.greatest)] : [];
    }),
  );
  const all = condition ? [condition, ...limits] : limits;
  return all.length > 0 ? allOf(all) : undefined;
}

/** The operators that drop a scan's rows by their keys, the one that should drop the most first. */
export function keyFilterOperators(run: Run, node: number, step: ScanStep): Part<Operator>[] {
  return step.keyFilters
    .flatMap(({ join, keys, savesWork }) => {
      const built = run.tables.built.get(join);
      if (!built) return [];
      const kept = built.table.keyCount / distinctKeys(step, keys);
      const pays = savesWork ? kept <= MOST_KEPT : step.condition && kept <= MOST_KEPT_BEFORE_FILTERS;
      return pays ? [{ kept, operator: KEY_FILTER(node, { ...built, keys }) }] : [];
    })
    .sort((a, b) => a.kept - b.kept)
    .map(({ operator }) => operator);
}

/** About how many different values some of a scan's columns take together. */
function distinctKeys({ source: { statistics }, columns }: ScanStep, keys: readonly Field[]): number {
  const rows = statistics?.rows ?? Infinity;
  const distinctOf = ({ id }: Field): number =>
    statistics?.column(columns.find(({ field }) => field.id === id)!.position).distinct ?? rows;
  return Math.min(
    rows,
    keys.reduce((product, key) => product * distinctOf(key), 1),
  );
}
