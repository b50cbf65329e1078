import type { DataFrame } from "../frame/data-frame.js";
import type { SchemaOption } from "../frame/declared-schema.js";
import type { RunOptions } from "../frame/run-options.js";
import type { Open } from "../frame/selection-types.js";
import type { Schema } from "../types/schema.js";

type NoColumns = Record<never, never>;

/**
 * How to connect.
 *
 * @example
 * ```ts
 * import { connect } from "sheaf-df/spark";
 *
 * await connect("sc://localhost:15002", { reconnectFor: 60_000 });
 * ```
 */
export interface ConnectOptions extends Pick<RunOptions, "signal"> {
  /** For how many milliseconds a query keeps trying to reach a server that it has lost. 5,000 by default. */
  readonly reconnectFor?: number;
}

/**
 * How Spark reads files.
 *
 * @example
 * ```ts
 * import { connect } from "sheaf-df/spark";
 *
 * const spark = await connect("sc://localhost:15002");
 * await spark.readCsv("/data/sales.csv", { schema: { units: "int" }, options: { sep: ";" } });
 * ```
 */
export interface SparkReadOptions<Declared extends Schema = Schema>
  extends SchemaOption<Declared>, Pick<RunOptions, "signal"> {
  /** The options of Spark's own reader. */
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

/**
 * How Spark writes a frame.
 *
 * @example
 * ```ts
 * import { connect } from "sheaf-df/spark";
 *
 * const spark = await connect("sc://localhost:15002");
 * await spark.writeParquet(await spark.table("sales"), "/data/sales", { partitionBy: ["region"] });
 * ```
 */
export interface SparkWriteOptions extends RunOptions {
  /** What to do if the target exists. `"error"` by default. */
  readonly mode?: "error" | "append" | "overwrite" | "ignore";
  /** The columns whose values name the folders. */
  readonly partitionBy?: readonly string[];
  /** The options of Spark's own writer. */
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

/**
 * A connection to Spark. Its frames run there, by `collectAsync` or `stream`. Paths are paths on the cluster.
 *
 * @example
 * ```ts
 * import { connect } from "sheaf-df/spark";
 *
 * const spark = await connect("sc://localhost:15002");
 * const sales = await spark.table("sales", { schema: { region: "string" } });
 * (await sales.groupBy("region").agg(count()).collectAsync()).show();
 * await spark.close();
 * ```
 */
export interface SparkConnection {
  /** A table or a view, named as in SQL: `sales` or `shop.sales`. */
  table<const D extends Schema = NoColumns>(
    name: string,
    options?: SparkReadOptions<D>,
  ): Promise<DataFrame<Open<D>>>;
  /** Parquet files: a file, a folder or a pattern, or several. */
  readParquet<const D extends Schema = NoColumns>(
    path: string | readonly string[],
    options?: SparkReadOptions<D>,
  ): Promise<DataFrame<Open<D>>>;
  /** CSV files with a header, by Spark's reader. */
  readCsv<const D extends Schema = NoColumns>(
    path: string | readonly string[],
    options?: SparkReadOptions<D>,
  ): Promise<DataFrame<Open<D>>>;
  /** Runs a frame and sends its rows to the server, which keeps them until `close`. */
  from<S>(frame: DataFrame<S>, options?: Pick<RunOptions, "signal">): Promise<DataFrame<S>>;
  /** Saves a frame as a table. Rows that are on the cluster stay there. */
  writeTable<S>(frame: DataFrame<S>, name: string, options?: SparkWriteOptions): Promise<void>;
  /** Saves a frame as a folder of Parquet files on the cluster. */
  writeParquet<S>(frame: DataFrame<S>, path: string, options?: SparkWriteOptions): Promise<void>;
  /** Saves a frame as a folder of CSV files on the cluster, each with a header. */
  writeCsv<S>(frame: DataFrame<S>, path: string, options?: SparkWriteOptions): Promise<void>;
  /** Stops this connection's queries and frees what the server holds for it. */
  close(): Promise<void>;
}
