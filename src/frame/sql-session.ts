import { Catalog } from "../sql/catalog.js";
import type { SqlParameters } from "../sql/parse/parser.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import { applyOptions, DEFAULT_SETTINGS, type FrameOptions, type Settings } from "../types/options.js";
import { DataFrame } from "./data-frame.js";
import { Relation } from "./relation.js";

/**
 * Runs Spark SQL over frames that have been given names. A query becomes the same plan that the builders make.
 *
 * @example
 * ```ts
 * const session = new SqlSession({ timeZone: "Europe/Paris" });
 * session.register("pays", DataFrame.fromRows([{ team: "IT", salary: 8113 }]));
 * session.sql("SELECT team, sum(salary) AS paid FROM pays GROUP BY team").show();
 * ```
 */
export class SqlSession {
  readonly #settings: Settings;
  readonly #catalog: Catalog;

  /** The options hold for every query of the session, whatever those of its frames are. */
  constructor(options: FrameOptions = {}) {
    checkArgumentCount("SqlSession", 1, arguments);
    this.#settings = applyOptions(DEFAULT_SETTINGS, options, "SqlSession");
    this.#catalog = new Catalog(this.#settings);
  }

  /**
   * Gives a frame a name, in place of any frame or view that had it. Case does not count.
   *
   * @example
   * ```ts
   * new SqlSession().register("t", DataFrame.fromColumns({ a: [2, 1] })).sql("SELECT max(a) FROM t").show();
   * ```
   */
  register<S>(name: string, frame: DataFrame<S>): this {
    checkArgumentCount("register", 2, arguments);
    if (typeof name !== "string")
      throw invalidArgument(`register takes a name first, not ${describeValue(name)}.`);
    this.#catalog.set(name, DataFrame.relationOf(frame).plan);
    return this;
  }

  /**
   * Checks one statement, and returns its rows as a lazy frame. A view is made at once, and has no rows.
   *
   * @example
   * ```ts
   * new SqlSession().sql("SELECT id FROM range(10) WHERE id BETWEEN ? AND ?", [3, 5]).show();
   * ```
   */
  sql(text: string, parameters?: SqlParameters): DataFrame {
    checkArgumentCount("sql", 2, arguments);
    return new DataFrame(new Relation(this.#catalog.run(text, parameters), this.#settings));
  }
}
