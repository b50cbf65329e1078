// Every kind of join, with either side as the table, is three choices: whether the matching pairs come out, and which
// rows of the probe side and of the build side come out by themselves.
//
//                 pairs   left rows   right rows
//     inner       yes
//     left        yes     unmatched
//     full        yes     unmatched   unmatched
//     semi                matched
//     anti                unmatched
import type { Bound, Field } from "../../expr/bound.js";
import type { Band } from "./bands.js";

/** Which rows of one side come out by themselves. */
export type LoneRows = "matched" | "unmatched" | undefined;

/** One side of a join. */
export interface JoinSide {
  readonly fields: readonly Field[];
  /** They are among the `fields`. */
  readonly keys: readonly Field[];
  readonly loneRows: LoneRows;
}

/** What a hash join computes. */
export interface HashJoin {
  readonly probe: JoinSide;
  readonly build: JoinSide;
  /** For each key, whether NULL equals NULL. */
  readonly nullSafe: readonly boolean[];
  /** What a pair with equal keys must meet as well. */
  readonly condition: Bound | undefined;
  /** What that implies, if it pays to search by it. */
  readonly band?: Band;
  readonly givesPairs: boolean;
}

/** The same join with the other side as its table. */
export function withSidesSwapped(join: HashJoin): HashJoin {
  return { ...join, probe: join.build, build: join.probe, band: undefined };
}
