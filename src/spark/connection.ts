import { DataFrame } from "../frame/data-frame.js";
import { declaredTypes, SCHEMA } from "../frame/declared-schema.js";
import { isRecord, Relation } from "../frame/relation.js";
import { controlFor, RUN_RULES, type RunOptions } from "../frame/run-options.js";
import { scanPlan } from "../plan/build.js";
import { sqlSchema } from "../sql/write/literals.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { type Member, nullable, sameType, STRING } from "../types/data-type.js";
import { describeValue, invalidArgument, quote } from "../types/errors.js";
import { checkOptions, DEFAULT_SETTINGS, oneOf, type OptionRule } from "../types/options.js";
import type { SparkConnection, SparkReadOptions, SparkWriteOptions } from "./api.js";
import type { Cluster } from "./cluster.js";
import { declare } from "./columns.js";
import { SparkSource, type Stored } from "./sources.js";
import { checkShippable } from "./statement.js";
import { freshName } from "./upload.js";

const SAVE_MODES = { append: 1, overwrite: 2, error: 3, ignore: 4 };
const SAVE_AS_TABLE = 1;

/** The usual CSV: a header, a quote doubled inside quotes, and spaces that count. */
const CSV = { header: true, escape: '"', ignoreLeadingWhiteSpace: false, ignoreTrailingWhiteSpace: false };
/** A row that does not fit is an error, where Spark would read NULLs. */
const CSV_READING = { ...CSV, multiLine: true, inferSchema: true, enforceSchema: false, mode: "FAILFAST" };

/** Spark's own patterns would cut a time to milliseconds. */
const CSV_WRITING = {
  ...CSV,
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};

const SPARK_OPTIONS: OptionRule = [
  "an object of strings, numbers and booleans",
  (value) =>
    isRecord(value) && Object.values(value).every((each) => /^(string|number|boolean)$/.test(typeof each)),
];
const READ_RULES = { schema: SCHEMA, signal: RUN_RULES.signal, options: SPARK_OPTIONS };
const WRITE_RULES: Record<keyof SparkWriteOptions, OptionRule> = {
  ...RUN_RULES,
  mode: oneOf(...Object.keys(SAVE_MODES)),
  partitionBy: [
    "an array of column names",
    (value) => Array.isArray(value) && value.every((name) => typeof name === "string"),
  ],
  options: SPARK_OPTIONS,
};

/** Checks a caller's arguments and makes frames. The cluster is private so that printing this shows no token. */
export class Connection implements SparkConnection {
  readonly #cluster: Cluster;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  async table<S>(name: string, given?: SparkReadOptions): Promise<DataFrame<S>> {
    checkArgumentCount("table", 2, arguments);
    const { schema, signal, options } = checkOptions("table", given, READ_RULES);
    const namedTable = { unparsedIdentifier: checkText("table", "name", name), options: asText(options) };
    const relation = { read: { namedTable } };
    const columns = await this.#cluster.describe(relation, signal);
    return this.#frame(
      `the table ${quote(name)}`,
      { relation, columns },
      declare(columns, declaredTypes("table", { schema })),
      name,
    );
  }

  async readParquet<S>(path: string | readonly string[], given?: SparkReadOptions): Promise<DataFrame<S>> {
    checkArgumentCount("readParquet", 2, arguments);
    const { schema, signal, options } = checkOptions("readParquet", given, READ_RULES);
    const paths = checkPaths("readParquet", path);
    const relation = { read: { dataSource: { format: "parquet", paths, options: asText(options) } } };
    const columns = await this.#cluster.describe(relation, signal);
    return this.#frame(
      quote(paths.join(", ")),
      { relation, columns },
      declare(columns, declaredTypes("readParquet", { schema })),
    );
  }

  async readCsv<S>(path: string | readonly string[], given?: SparkReadOptions): Promise<DataFrame<S>> {
    checkArgumentCount("readCsv", 2, arguments);
    const { schema, signal, options } = checkOptions("readCsv", given, READ_RULES);
    const [paths, declared] = [checkPaths("readCsv", path), declaredTypes("readCsv", { schema })];
    const dataSource = { format: "csv", paths, options: asText(options, CSV_READING) };
    const inferred = await this.#cluster.describe({ read: { dataSource } }, signal);
    // A declared column is converted from its text, so that 007 can stay a string.
    const columns = inferred.map(({ name, type }) => ({
      name,
      type: declared.has(name) || type.kind === "opaque" ? nullable(STRING) : type,
    }));

    const relation = { read: { dataSource: { ...dataSource, schema: sqlSchema(columns) } } };
    return this.#frame(quote(paths.join(", ")), { relation, columns }, declare(columns, declared));
  }

  async from<S>(frame: DataFrame<S>, options?: Pick<RunOptions, "signal">): Promise<DataFrame<S>> {
    checkArgumentCount("from", 2, arguments);
    const { signal } = checkOptions("from", options, { signal: RUN_RULES.signal });
    const relation = DataFrame.relationOf(frame);
    relation.fields.forEach(checkShippable);
    const rows = { view: freshName(), table: (await relation.runAsync({ signal })).table };
    await this.#cluster.ship(rows, relation.settings, signal);
    const source = new SparkSource(`${rows.table.length} rows sent to Spark`, this.#cluster, rows);
    return new DataFrame(relation.with(scanPlan(source, relation.fields)));
  }

  async writeTable<S>(frame: DataFrame<S>, name: string, options?: SparkWriteOptions): Promise<void> {
    checkArgumentCount("writeTable", 3, arguments);
    const table = { tableName: checkText("writeTable", "name", name), saveMethod: SAVE_AS_TABLE };
    await this.#write("writeTable", frame, { table }, options);
  }

  async writeParquet<S>(frame: DataFrame<S>, path: string, options?: SparkWriteOptions): Promise<void> {
    checkArgumentCount("writeParquet", 3, arguments);
    await this.#write(
      "writeParquet",
      frame,
      { source: "parquet", path: checkText("writeParquet", "path", path) },
      options,
    );
  }

  async writeCsv<S>(frame: DataFrame<S>, path: string, options?: SparkWriteOptions): Promise<void> {
    checkArgumentCount("writeCsv", 3, arguments);
    const target = { source: "csv", path: checkText("writeCsv", "path", path) };
    // Spark leaves out a line that would be empty.
    const loneNull = DataFrame.relationOf(frame).fields.length === 1 ? { nullValue: '""' } : {};
    await this.#write("writeCsv", frame, target, options, { ...CSV_WRITING, ...loneNull });
  }

  close(): Promise<void> {
    return this.#cluster.close();
  }

  #frame<S>(what: string, rows: Stored, columns: readonly Member[], table?: string): DataFrame<S> {
    const isAsStored = columns.every(({ type }, i) => sameType(type, rows.columns[i].type));
    const sql =
      table === undefined || !isAsStored
        ? undefined
        : { text: table, columns: columns.map(({ name }) => name) };
    const source = new SparkSource(`${what} on Spark`, this.#cluster, rows, sql);
    return new DataFrame(new Relation(scanPlan(source, columns), DEFAULT_SETTINGS));
  }

  async #write(
    owner: string,
    frame: unknown,
    target: object,
    given: SparkWriteOptions | undefined,
    defaults: object = {},
  ): Promise<void> {
    const { mode = "error", partitionBy = [], options, ...run } = checkOptions(owner, given, WRITE_RULES);
    const relation = DataFrame.relationOf(frame);
    if (relation.fields.length === 0)
      throw invalidArgument(`${owner} needs a frame with at least one column.`);
    const write = {
      ...target,
      mode: SAVE_MODES[mode],
      partitioningColumns: partitionBy.map((name) => relation.field(name).name),
      options: asText(options, defaults),
    };
    const control = controlFor(run);
    try {
      await this.#cluster.write(relation.plan, write, relation.settings, control);
    } finally {
      control.bar?.erase();
    }
  }
}

function checkText(owner: string, what: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw invalidArgument(`${owner} takes a ${what} on the cluster as a string, not ${describeValue(value)}.`);
}

function checkPaths(owner: string, given: unknown): string[] {
  return (Array.isArray(given) && given.length > 0 ? given : [given]).map((path) =>
    checkText(owner, "path", path),
  );
}

/** Spark ignores the case of an option's name, so a default gives way to any spelling of it. */
function asText(options: object = {}, defaults: object = {}): Record<string, string> {
  const given = new Set(Object.keys(options).map((name) => name.toLowerCase()));
  const kept = Object.entries(defaults).filter(([name]) => !given.has(name.toLowerCase()));
  return Object.fromEntries(
    [...kept, ...Object.entries(options)].map(([name, value]) => [name, String(value)]),
  );
}
