import { findNotebook, type MimeBundle } from "../display/notebook.js";
import { openTarget, type Target } from "../io/target.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { invalidArgument } from "../types/errors.js";

/**
 * A finished picture. In a notebook, it shows when it is a cell's last value.
 *
 * @example
 * ```ts
 * import { bar, type Chart } from "sheaf-df/plot";
 *
 * const chart: Chart = bar(DataFrame.fromColumns({ pet: ["cat", "dog", "cat"] }), { x: "pet" });
 * ```
 */
export class Chart {
  readonly #svg: string;
  readonly #description: string;

  /** @internal */
  constructor(svg: string, description: string) {
    this.#svg = svg;
    this.#description = description;
  }

  /**
   * The text of an SVG file, which can also stand inside HTML.
   *
   * @example
   * ```ts
   * import { histogram } from "sheaf-df/plot";
   *
   * const svg = histogram(DataFrame.fromColumns({ a: [2, 1] }), { x: "a" }).toSvg();
   * ```
   */
  toSvg(): string {
    checkArgumentCount("toSvg", 0, arguments);
    return this.#svg;
  }

  /**
   * Writes an SVG file.
   *
   * @example
   * ```ts
   * import { histogram } from "sheaf-df/plot";
   *
   * await histogram(DataFrame.fromColumns({ a: [2, 1] }), { x: "a" }).save("a.svg");
   * ```
   */
  async save(target: Target): Promise<void> {
    checkArgumentCount("save", 1, arguments);
    const { extension, write } = openTarget(target);
    if (extension !== "" && extension !== "svg")
      throw invalidArgument(
        `A chart is saved as SVG, not as .${extension}. Give the file a name that ends in .svg.`,
      );
    const bytes = new TextEncoder().encode(`${this.#svg}\n`);
    await write(
      (async function* () {
        yield bytes;
      })(),
    );
  }

  /**
   * Shows the chart in a notebook. Anywhere else, prints what it is and how to see it.
   *
   * @example
   * ```ts
   * import { histogram } from "sheaf-df/plot";
   *
   * histogram(DataFrame.fromColumns({ a: [2, 1] }), { x: "a" }).show();
   * ```
   */
  show(): void {
    checkArgumentCount("show", 0, arguments);
    if (!this.#display()) console.log(this.#hint());
  }

  /**
   * tslab hands a cell's last value to `console.log`, so this is the only chance to draw it.
   *
   * @internal
   */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.#display() ? this.#description : this.#hint();
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): MimeBundle {
    return this.#bundle();
  }

  #bundle(): MimeBundle {
    return { "image/svg+xml": this.#svg, "text/plain": this.#description };
  }

  #display(): boolean {
    const notebook = findNotebook();
    notebook?.newOutput()(this.#bundle());
    return notebook !== undefined;
  }

  #hint(): string {
    return `${this.#description}. To see it outside a notebook: await chart.save("chart.svg")`;
  }
}
