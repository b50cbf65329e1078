// Money leaves as doubles, since an object for each decimal would add to the memory that is measured.
import { col, count, desc, median, rank, sum } from "../../../dist/index.js";

const price = col("l_extendedprice").cast("double");

export const QUERIES = {
  group: ({ lineitem }) =>
    lineitem
      .groupBy("l_orderkey", "l_partkey")
      .agg({ lines: count(), price: sum("l_extendedprice").cast("double") }),
  median: ({ lineitem }) =>
    lineitem.groupBy("l_partkey").agg({ price: median("l_extendedprice").cast("double") }),
  join: ({ lineitem, orders }) =>
    lineitem
      .join(orders, { on: { l_orderkey: "o_orderkey" } })
      .select("l_orderkey", "l_linenumber", "o_custkey", "o_clerk", {
        price,
        total: col("o_totalprice").cast("double"),
      }),
  rank: ({ lineitem }) =>
    lineitem.select("l_orderkey", "l_linenumber", {
      place: rank().over({ partitionBy: "l_suppkey", orderBy: desc("l_extendedprice") }),
    }),
  sort: ({ lineitem }) =>
    lineitem
      .orderBy(desc("l_extendedprice"), "l_orderkey", "l_linenumber")
      .select("l_orderkey", "l_linenumber", { price }),
};
