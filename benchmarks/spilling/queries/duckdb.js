export const QUERIES = {
  group: () => `SELECT l_orderkey, l_partkey, count() AS lines, sum(l_extendedprice)::DOUBLE AS price
    FROM lineitem GROUP BY ALL`,
  // DuckDB's median of decimals would drop half a cent.
  median: () => "SELECT l_partkey, median(l_extendedprice::DOUBLE) AS price FROM lineitem GROUP BY ALL",
  join: () => `SELECT l_orderkey, l_linenumber, o_custkey, o_clerk, l_extendedprice::DOUBLE AS price,
      o_totalprice::DOUBLE AS total
    FROM lineitem JOIN orders ON l_orderkey = o_orderkey`,
  rank: () => `SELECT l_orderkey, l_linenumber,
      rank() OVER (PARTITION BY l_suppkey ORDER BY l_extendedprice DESC) AS place
    FROM lineitem`,
  sort: () => `SELECT l_orderkey, l_linenumber, l_extendedprice::DOUBLE AS price
    FROM lineitem ORDER BY l_extendedprice DESC, l_orderkey, l_linenumber`,
};
