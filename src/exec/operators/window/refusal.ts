import { slabMethodOf } from "../../../compute/windows/slabs/methods.js";
import { spell } from "../../../expr/spelling.js";
import { isOutOfMemory } from "../../../kernels/memory/workspace.js";
import { callsUser } from "../../../physical/expressions.js";
import type { WindowStep } from "../../../physical/nodes.js";
import { quote, SheafError } from "../../../types/errors.js";

/** Runs some work. If memory runs out, and one of these functions cannot work within a bound, the error says so. */
export function* explainingRefusal<Step, Result>(
  outputs: WindowStep["outputs"],
  work: Generator<Step, Result, void>,
): Generator<Step, Result, void> {
  try {
    return yield* work;
  } catch (error) {
    const reason = isOutOfMemory(error) && reasonOf(outputs);
    if (!reason) throw error;
    const { code, message } = error as SheafError;
    throw new SheafError(code, `${message} ${reason}`, { cause: error });
  }
}

function reasonOf(outputs: WindowStep["outputs"]): string | undefined {
  const windows = outputs.map(({ value }) => value);
  const users = windows.find(callsUser);
  if (users)
    return `${quote(spell(users))} calls a function of yours, so each of its partitions must fit in memory.`;
  const holding = windows.find((window) => ["overlap", "whole"].includes(slabMethodOf(window)));
  return holding && `${quote(spell(holding))} needs all the rows of a frame in memory at once.`;
}
