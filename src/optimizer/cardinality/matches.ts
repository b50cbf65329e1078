// How many pairs of rows have equal keys.
//
// Both sides' keys are taken to come from one pool of values, so a pair matches once in as many times as the pool has
// values. The pool is the part of the larger domain that lies in the smaller one's range, or all that one side still has
// if that is more. Say that sales fall on 1,800 days in a row, and that a calendar of 70,000 days is filtered to 365.
// The pool is 1,800, so a fifth of the sales match, and not a two-hundredth.
import type { JoinKind } from "../../plan/nodes.js";
import { combinations, type Origin, type Values } from "./values.js";

/** An anti join is taken to keep at least this share, since it would not have been written to keep nothing. */
const LEAST_UNMATCHED = 0.1;

/** A table that has less than this share of the numbers in its range is taken to hold only some of the keys. */
const LEAST_DENSITY = 0.1;

/** The estimates of the two sides of one key. */
export type KeyValues = readonly [left: Values, right: Values];

/** How many rows a join gives, where a share of the pairs with equal keys pass its condition. */
export function joinedRows(
  how: JoinKind,
  rows: readonly [left: number, right: number],
  keys: readonly KeyValues[],
  passing: number,
): number {
  const [left, right] = rows;
  const pool = keyPool(keys);
  const pairs = (left * right * passing) / pool;
  const unmatched = (side: number): number => {
    const offered = Math.min(rows[1 - side], combinations(keys.map((key) => key[1 - side])));
    const matched = Math.min(1, offered / pool) * (1 - (1 - passing) ** (rows[1 - side] / offered));
    return rows[side] * (1 - matched);
  };
  switch (how) {
    case "inner":
      return pairs;
    case "left":
      return Math.max(left, pairs + unmatched(0));
    case "right":
      return Math.max(right, pairs + unmatched(1));
    case "full":
      return Math.max(left, right, pairs + unmatched(0) + unmatched(1));
    case "semi":
      return left - unmatched(0);
    case "anti":
      return Math.max(left * LEAST_UNMATCHED, unmatched(0));
  }
}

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

function poolOf(key: KeyValues): number {
  const [left, right] = [withGapsOf(key[1], key[0]), withGapsOf(key[0], key[1])];
  // A column of which nothing is known is taken to point into the other side.
  const ours = left.isGuess && left.domain > right.domain ? 1 : left.distinct;
  const theirs = right.isGuess && right.domain > left.domain ? 1 : right.distinct;
  const [smaller, larger] = left.domain < right.domain ? [left, right] : [right, left];
  return Math.max(smaller.domain, valuesWithin(larger, smaller), ours, theirs, 1);
}

/** A table with fewer rows than its key's range has numbers shows that the key has gaps, and so has the other side's. */
function withGapsOf({ range, origin }: Values, values: Values): Values {
  if (!values.isSpan || !range) return values;
  const density = Math.max(LEAST_DENSITY, origin.rows / (range[1] - range[0] + 1));
  const [least, greatest] = values.range!;
  const share = Math.min(1, (density * (greatest - least + 1)) / values.domain);
  return { ...values, distinct: values.distinct * share, domain: values.domain * share };
}

/** How many of a column's values lie in another's range, or 0 if that is not known. */
function valuesWithin({ range, domain }: Values, { range: other }: Values): number {
  if (!range || !other || range[0] === range[1]) return 0;
  return (domain * (Math.min(range[1], other[1]) - Math.max(range[0], other[0]))) / (range[1] - range[0]);
}

/**
 * The columns of a composite key are seldom independent. It is most often unique in one of the two tables, and so has
 * as many values as that one has rows. Which one is not known, so the estimate lies between them.
 */
function compositePool([left, right]: readonly [Origin, Origin], pools: readonly number[]): number {
  const independent = pools.reduce((product, pool) => product * pool);
  return Math.max(...pools, Math.min(independent, Math.sqrt(left.rows * right.rows)));
}
