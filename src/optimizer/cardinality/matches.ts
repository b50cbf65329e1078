// How many pairs of rows have equal keys.
//
// Both sides' keys are taken to come from one pool of values, so a pair matches once in as many times as the pool has
// values. The pool is the smaller of the two domains, or all that one side still has if that is more. Say that sales
// fall on 1,800 days, and that a calendar of 70,000 days is filtered to 365. The pool is 1,800, so a fifth of the sales
// match, and not a two-hundredth.
import type { Origin, Values } from "./values.js";

/** The estimates of the two sides of one key. */
export type KeyValues = readonly [left: Values, right: Values];

/** How many values the keys of a join are drawn from. One pair of rows in this many matches. */
export function keyPool(keys: readonly KeyValues[]): number {
  if (keys.length === 1) return poolOf(keys[0]);
  const composites: { origins: [Origin, Origin]; pools: number[] }[] = [];
  for (const key of keys) {
    const [{ origin: left }, { origin: right }] = key;
    const composite = composites.find(({ origins }) => origins[0] === left && origins[1] === right);
    if (composite) composite.pools.push(poolOf(key));
    else composites.push({ origins: [left, right], pools: [poolOf(key)] });
  }
  return composites.reduce((total, { origins, pools }) => total * compositePool(origins, pools), 1);
}

function poolOf([left, right]: KeyValues): number {
  // A column of which nothing is known is taken to point into the other side.
  const ours = left.isGuess && left.domain > right.domain ? 1 : left.distinct;
  const theirs = right.isGuess && right.domain > left.domain ? 1 : right.distinct;
  return Math.max(Math.min(left.domain, right.domain), ours, theirs, 1);
}

/**
 * The columns of a composite key are seldom independent. It is most often unique in one of the two tables, and so has
 * as many values as that one has rows. Which one is not known, so the estimate lies between them.
 */
function compositePool([left, right]: readonly [Origin, Origin], pools: readonly number[]): number {
  const independent = pools.reduce((product, pool) => product * pool);
  return Math.max(...pools, Math.min(independent, Math.sqrt(left.rows * right.rows)));
}
