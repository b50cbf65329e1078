import { SheafError } from "./errors.js";

/**
 * Refuses arguments past the `most` that a method takes, which JavaScript would drop without a word. What `map`,
 * `forEach` or `reduce` adds for a callback is not the caller's, and passes.
 */
export function checkArgumentCount(
  owner: string,
  most: number,
  args: ArrayLike<unknown>,
  advice: string = "Remove the rest.",
): void {
  if (args.length <= most) return;
  const given = Array.from(args);
  if (given.slice(most).every((arg) => arg === undefined) || endsWithCollection(given)) return;
  const limit = most === 0 ? "no arguments" : `at most ${most} argument${most > 1 ? "s" : ""}`;
  throw new SheafError("WRONG_NUM_ARGS", `${owner} takes ${limit}, but was given ${args.length}. ${advice}`);
}

/**
 * The same for a function, which may also be the callback in `Array.from(names, col)`. That passes an index and no
 * collection, so one whole number after a function's only argument cannot be refused.
 */
export function checkFunctionArguments(owner: string, most: number, args: ArrayLike<unknown>): void {
  const isIndexed = most <= 1 && args.length === 2 && Number.isInteger(args[1]) && (args[1] as number) >= 0;
  if (!isIndexed) checkArgumentCount(owner, most, args);
}

/** Whether the last arguments are an item, its key, and the collection that has it there. */
function endsWithCollection(args: readonly unknown[]): boolean {
  if (args.length !== 3 && args.length !== 4) return false;
  const [item, key, collection] = args.slice(-3);
  if (typeof collection !== "object" || collection === null) return false;
  const { has } = collection as Partial<ReadonlySet<unknown>>;
  if (typeof has === "function") return has.call(collection, key);
  const isKey = typeof key === "number" || typeof key === "string";
  return isKey && key in collection && Object.is(Reflect.get(collection, key), item);
}
