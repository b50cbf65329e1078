import type { AggregateNode, WindowNode } from "../../expr/nodes.js";
import { quote } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { errorAt } from "../places.js";
import type { Token } from "./tokens.js";

/** What stands in the brackets after OVER. */
export type WindowClauses = Pick<WindowNode, "partitionBy" | "orderBy" | "frame">;

/** A window, or the name of one. */
export type WindowOrName = WindowClauses | Token;

/** A query's WINDOW clause. It comes after the calls that use it, so those are completed at the query's end. */
export class NamedWindows {
  private readonly definitions = new Map<string, WindowOrName>();
  private readonly waiting: { node: WindowNode; name: Token }[] = [];

  /** Adds `name AS window`. */
  define(name: Token, window: WindowOrName): void {
    if (this.definitions.has(foldCase(name.text)))
      throw errorAt(
        name,
        "INVALID_SQL_SYNTAX",
        `The window ${quote(name.text)} is defined twice. Rename one.`,
      );
    this.definitions.set(foldCase(name.text), window);
  }

  /** `call OVER window`. */
  over(call: AggregateNode, window: WindowOrName): WindowNode {
    if ("frame" in window) return Object.freeze({ kind: "window", call, ...window });
    const node: WindowNode = { kind: "window", call, partitionBy: [], orderBy: [], frame: undefined };
    this.waiting.push({ node, name: window });
    return node;
  }

  /** Gives each waiting call its window. */
  complete(): void {
    for (const { node, name } of this.waiting) Object.freeze(Object.assign(node, this.find(name)));
  }

  private find(name: Token): WindowClauses {
    let window: WindowOrName | undefined = name;
    for (let hops = 0; window && hops <= this.definitions.size + 1; hops++) {
      if ("frame" in window) return window;
      window = this.definitions.get(foldCase(window.text));
    }
    throw errorAt(
      name,
      "MISSING_WINDOW_SPECIFICATION",
      `No window is named ${quote(name.text)}. Define it in a WINDOW clause.`,
    );
  }
}
