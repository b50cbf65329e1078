import { storeInt32s } from "../../kernels/vectors/store.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { BIGINT, BINARY, STRING } from "../../types/data-type.js";
import { invalidArgument } from "../../types/errors.js";
import { toScalar } from "../../types/js-writer.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { Query } from "../query.js";
import { readSketch, type SketchData, writeSketch } from "./count-min-format.js";
import { columnsIn } from "./count-min.js";

/**
 * A count-min sketch, from `countMinSketch` or from Spark. It estimates how often a value occurred, never too low.
 *
 * @example
 * ```ts
 * const words = DataFrame.fromColumns({ word: ["a", "b", "a"] });
 * const [{ bytes }] = words.agg({ bytes: countMinSketch("word", 0.01, 0.99, 1) }).toArray();
 * const sketch = CountMinSketch.fromBytes(bytes);
 * sketch.merge(sketch).estimateCount("a"); // 4
 * ```
 */
export class CountMinSketch {
  readonly #data: SketchData;

  private constructor(data: SketchData) {
    this.#data = data;
  }

  /** Reads a serialised sketch. */
  static fromBytes(bytes: Uint8Array): CountMinSketch {
    checkFunctionArguments("fromBytes", 1, arguments);
    return new CountMinSketch(readSketch(bytes));
  }

  /** The rows of counters. */
  get depth(): number {
    return this.#data.multipliers.length;
  }

  /** The counters in a row. */
  get width(): number {
    return this.#data.width;
  }

  /** How many values were counted. */
  get totalCount(): number {
    return Number(this.#data.total);
  }

  /** At least how often the value occurred, and with the sketch's confidence at most `eps * totalCount` more. */
  estimateCount(value: number | bigint | string | Uint8Array): number {
    checkArgumentCount("estimateCount", 1, arguments);
    const { counters, width } = this.#data;
    const type = typeof value === "string" ? STRING : typeof value === "object" ? BINARY : BIGINT;
    return Query.run(DEFAULT_SETTINGS, (query) => {
      let least = Infinity;
      for (const [level, columns] of columnsIn(
        query,
        query.fromScalars(type, [toScalar(value, type)]),
        this.#data,
      )) {
        least = Math.min(
          least,
          Number(counters[level * width + storeInt32s(query.workspace, columns, 1)[0]]),
        );
      }
      return least;
    });
  }

  /** A new sketch of the values of both, which must have the same `eps`, `confidence` and `seed`. */
  merge(other: CountMinSketch): CountMinSketch {
    checkArgumentCount("merge", 1, arguments);
    const [a, b] = [this.#data, other instanceof CountMinSketch ? other.#data : undefined];
    if (a.width !== b?.width || a.multipliers.join() !== b.multipliers.join()) {
      throw invalidArgument(
        "A sketch merges only with a CountMinSketch of the same eps, confidence and seed.",
      );
    }
    return new CountMinSketch({
      ...a,
      total: a.total + b.total,
      counters: a.counters.map((count, i) => count + b.counters[i]),
    });
  }

  /** The sketch as Spark serialises it. */
  toBytes(): Uint8Array {
    checkArgumentCount("toBytes", 0, arguments);
    return writeSketch(this.#data);
  }
}
