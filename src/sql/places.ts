// Where in its text each part of a statement stands, so that an error can point at it.
import { SheafError } from "../types/errors.js";

/** A position in some SQL. */
export interface Place {
  readonly source: string;
  readonly offset: number;
}

/** How much of a long line is shown on each side of the caret. */
const CONTEXT = 60;

// Kept beside the nodes, which stay the plain data that the builders make.
const places = new WeakMap<object, Place>();
const located = new WeakSet<SheafError>();

/** Remembers where a node was written. */
export function placed<Node extends object>(node: Node, place: Place): Node {
  places.set(node, place);
  return node;
}

/** An error with its line, its column and a caret. */
export function errorAt({ source, offset }: Place, code: string, message: string): SheafError {
  const lines = source.slice(0, offset).split(/\r\n?|\n/);
  const before = lines.at(-1)!;
  const after = source.slice(offset, offset + CONTEXT).split(/[\r\n]/)[0];
  const [left, right] = [before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before, after].map((part) =>
    part.replace(/\p{Cc}/gu, " "),
  );
  const error = new SheafError(
    code,
    `${message} (line ${lines.length}, column ${[...before].length + 1})\n${left}${right}\n${" ".repeat([...left].length)}^`,
  );
  located.add(error);
  return error;
}

/** Does some work, and points its error at a place unless it already points somewhere. */
export function pointingAt<T>(place: Place | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!place || !(error instanceof SheafError) || located.has(error)) throw error;
    throw errorAt(place, error.code, error.message);
  }
}

/** Does some work on a node, and points its error at where the node was written. */
export function blaming<T>(node: object, work: () => T): T {
  return pointingAt(places.get(node), work);
}
