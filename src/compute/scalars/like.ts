import type { Chunk } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { Wildcard } from "../../kernels/codes.js";
import { both } from "../../kernels/vectors/masks.js";
import { zeroVector } from "../../kernels/vectors/vector.js";
import { BINARY } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { isConstant, spread } from "../operands.js";
import { onOperands, type ScalarImplementation } from "./evaluator.js";

const [PERCENT, UNDERSCORE, BACKSLASH] = new TextEncoder().encode("%_\\");

function compilePattern(pattern: string): Uint16Array {
  const bytes = new TextEncoder().encode(pattern);
  const steps: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte !== BACKSLASH)
      steps.push(byte === PERCENT ? Wildcard.AnyText : byte === UNDERSCORE ? Wildcard.OneCharacter : byte);
    else if ([PERCENT, UNDERSCORE, BACKSLASH].includes(bytes[++at])) steps.push(bytes[at]);
    else {
      throw new SheafError(
        "INVALID_FORMAT",
        `In the LIKE pattern ${quote(pattern)}, a backslash must come before %, _ or another backslash. Double it to match one.`,
      );
    }
  }
  return Uint16Array.from(steps);
}

/** The bytes between the `%`s of a pattern that has some, and no `_`. Such parts can be searched for whole. */
function partsOf(steps: Uint16Array): Chunk | undefined {
  if (steps.includes(Wildcard.OneCharacter) || !steps.includes(Wildcard.AnyText)) return undefined;
  const parts: number[][] = [[]];
  for (const step of steps) {
    if (step === (Wildcard.AnyText as number)) parts.push([]);
    else parts[parts.length - 1].push(step);
  }
  return chunkOfScalars(
    BINARY,
    parts.map((part) => Uint8Array.from(part)),
  );
}

/** `text LIKE pattern`. */
export const like: ScalarImplementation = onOperands(({ query, type, args: [, written] }) => {
  const { workspace, kernels } = query;
  let last: { pattern: string; steps: Uint16Array; parts: Chunk | undefined } | undefined;
  const match = (pattern: string, views: number, count: number, out: number): void => {
    if (last?.pattern !== pattern) {
      const steps = compilePattern(pattern);
      last = { pattern, steps, parts: written.kind === "literal" ? partsOf(steps) : undefined };
    }
    const { steps, parts } = last;
    workspace.scratch.scoped(() =>
      parts
        ? kernels.matchParts({
            texts: views,
            count,
            parts: query.flat(query.load(BINARY, parts)).values,
            partCount: parts.length,
            out,
          })
        : kernels.matchLike({ views, count, steps: workspace.copyIn(steps), stepCount: steps.length, out }),
    );
  };
  return ([text, patterns], { length, validity, active }) => {
    const result = { ...zeroVector(workspace, type, length), validity };
    const views = spread(query, text).values;
    if (isConstant(patterns)) match(patterns.scalar as string, views, length, result.values);
    else {
      const wanted = { ...patterns, validity: both(workspace, validity, active, length) };
      query.scalars(wanted).forEach((pattern, row) => {
        if (pattern !== null) match(pattern as string, views + 8 * row, 1, result.values + row);
      });
    }
    return result;
  };
});
