import { withinStack } from "../plan/size.js";
import { sqlName } from "../sql/write/literals.js";
import { planToSql } from "../sql/write/plan.js";
import { checkOptions } from "../types/options.js";
import { isRecord, type Relation } from "./relation.js";

/**
 * How a frame is written as SQL.
 *
 * @example
 * ```ts
 * const sales = DataFrame.fromColumns({ units: [2, 1] });
 * const options: ToSqlOptions = { tables: { sales } };
 * sales.limit(1).toSql(options); // SELECT `units` FROM `sales` LIMIT 1
 * ```
 */
export interface ToSqlOptions {
  /** Frames to read by name. Other data in memory is written out as VALUES. */
  readonly tables?: Readonly<Record<string, { readonly columns: readonly string[] }>>;
}

/** A frame as Spark SQL. `relationOf` opens the frames among the options. */
export function relationToSql(
  { plan }: Relation,
  options: ToSqlOptions | undefined,
  relationOf: (frame: unknown) => Relation,
): string {
  const { tables = {} } = checkOptions("toSql", options, { tables: ["an object of frames", isRecord] });
  const names = new Map(
    Object.entries(tables).map(([name, frame]) => [relationOf(frame).plan, sqlName(name)]),
  );
  return withinStack(() => planToSql(plan, names));
}
