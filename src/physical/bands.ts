// Finds the comparisons in a join's condition that let it search a sorted table. See `compute/joins/bands.ts`.
import type { Band, Comparison } from "../compute/joins/bands.js";
import { type Bound, type Field, fieldIdsIn, fingerprint } from "../expr/bound.js";
import { conjunctsOf, readsOnly } from "../plan/traits.js";
import { isNested } from "../types/data-type.js";
import { callsUser } from "./expressions.js";

/** The band that a condition implies, where the table has these fields and the probe side those. */
export function bandOf(
  condition: Bound | undefined,
  build: readonly Field[],
  probe: readonly Field[],
): Band | undefined {
  if (!condition || callsUser(condition)) return undefined;
  const [buildIds, probeIds] = [build, probe].map((fields) => fieldIdsIn(fields));
  const [lows, highs]: Comparison[][] = [[], []];
  for (const part of conjunctsOf(condition)) {
    if (part.kind !== "call" || !["<", "<=", ">", ">="].includes(part.name) || isNested(part.args[0].type))
      continue;
    const [lesser, greater] = part.name.startsWith("<") ? part.args : part.args.toReversed();
    if (lesser.kind === "literal" || greater.kind === "literal") continue;
    if (readsOnly(lesser, buildIds) && readsOnly(greater, probeIds))
      lows.push({ build: lesser, probe: greater });
    else if (readsOnly(greater, buildIds) && readsOnly(lesser, probeIds))
      highs.push({ build: greater, probe: lesser });
  }
  const tight = lows.flatMap((low) => highs.map((high) => ({ low, high }))).find(isTight);
  return tight ?? (lows.length + highs.length > 0 ? { low: lows[0], high: highs[0] } : undefined);
}

/** Whether both bounds are on one value of the build side, so that the search finds the matches and nothing more. */
export function isTight({ low, high }: Band): boolean {
  return !!low && !!high && fingerprint(low.build) === fingerprint(high.build);
}
