import { loadCsv } from "../io/csv/load.js";
import type { CsvOptions } from "../io/csv/options.js";
import type { Source } from "../io/source.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import type { Schema } from "../types/schema.js";
import { DataFrame } from "./data-frame.js";
import { declaredTypes, type SchemaOption } from "./declared-schema.js";
import { isRecord, Relation } from "./relation.js";
import type { Open } from "./selection-types.js";

/**
 * Reads a CSV or TSV file into memory. Its encoding, delimiter and column types are found from the whole file.
 *
 * @example
 * ```ts
 * const bytes = new TextEncoder().encode("team,score\na,3\nb,5\n");
 * const scores = await readCsv(bytes, { schema: { score: "int" } });
 * scores.agg(sum("score")).show();
 * ```
 */
export async function readCsv<const D extends Schema = Record<never, never>>(
  source: Source,
  options: CsvOptions & SchemaOption<D> = {},
): Promise<DataFrame<Open<D>>> {
  if (!isRecord(options as unknown))
    throw invalidArgument(`The options of readCsv are an object, not ${describeValue(options)}.`);
  const { schema, ...format } = options;
  return new DataFrame(
    Relation.of(await loadCsv(source, format, declaredTypes("readCsv", { schema })), DEFAULT_SETTINGS),
  );
}
