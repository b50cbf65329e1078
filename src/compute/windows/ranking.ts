import { type BoundAggregate, constantValue } from "../../expr/bound.js";
import { Ranking } from "../../kernels/codes.js";
import { newVector } from "../../kernels/vectors/vector.js";
import type { WindowStrategy } from "./strategy.js";

const RANKINGS: Record<string, Ranking | undefined> = {
  row_number: Ranking.RowNumber,
  rank: Ranking.Rank,
  dense_rank: Ranking.DenseRank,
  percent_rank: Ranking.PercentRank,
  cume_dist: Ranking.CumeDist,
  ntile: Ranking.Ntile,
};

/** Whether a call is one of the six ranking functions. */
export function isRanking({ name, user }: BoundAggregate): boolean {
  return !user && RANKINGS[name] !== undefined;
}

/** The functions that need only a row's place among its partition and its peers. */
export const byRanking: WindowStrategy = ({ query, partitions, peers, length }, { call }) => {
  const ranking = RANKINGS[call.name];
  if (ranking === undefined) return undefined;
  const buckets = constantValue<number>(call.args[0]) ?? 1;
  const result = newVector(query.workspace, call.type, length);
  query.kernels.rankInWindow({ ranking, buckets, partitions, peers, count: length, out: result.values });
  return result;
};
