import { Wildcard } from "../../kernels/codes.js";
import { both } from "../../kernels/vectors/masks.js";
import { zeroVector } from "../../kernels/vectors/vector.js";
import { quote, SheafError } from "../../types/errors.js";
import { onVectors, type ScalarImplementation } from "./evaluator.js";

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

/** `text LIKE pattern`. */
export const like: ScalarImplementation = onVectors(({ query, type, args: [, written] }) => {
  const { workspace, kernels } = query;
  let last: { pattern: string; steps: Uint16Array } | undefined;
  const match = (pattern: string, views: number, count: number, out: number): void => {
    if (last?.pattern !== pattern) last = { pattern, steps: compilePattern(pattern) };
    const { steps } = last;
    workspace.scratch.scoped(() =>
      kernels.matchLike(views, count, workspace.copyIn(steps), steps.length, out),
    );
  };
  return ([text, patterns], { length, validity, active }) => {
    const result = { ...zeroVector(workspace, type, length), validity };
    if (written.kind === "literal") {
      if (written.value !== null) match(written.value as string, text.values, length, result.values);
      return result;
    }
    const wanted = { ...patterns, validity: both(workspace, validity, active, length) };
    query.scalars(wanted).forEach((pattern, row) => {
      if (pattern !== null) match(pattern as string, text.values + 8 * row, 1, result.values + row);
    });
    return result;
  };
});
