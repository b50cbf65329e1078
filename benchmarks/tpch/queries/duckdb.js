// The questions in DuckDB's SQL, step for step as Sheaf's builders ask them.
// DuckDB divides decimals as doubles, so quotients are rounded to the six places that Spark's rules give.

const during = (name, first, end) => `${name} >= DATE '${first}' AND ${name} < DATE '${end}'`;
const PAID = "l_extendedprice * (1 - l_discount)";
const IS_LATE = "l_receiptdate > l_commitdate";
const SALES = "customer JOIN orders ON c_custkey = o_custkey JOIN lineitem ON o_orderkey = l_orderkey";

const nationsOf = (name) => `(FROM nation JOIN region ON n_regionkey = r_regionkey WHERE r_name = '${name}')`;
const suppliersIn = (name) =>
  `(FROM supplier JOIN nation ON s_nationkey = n_nationkey WHERE n_name = '${name}')`;
const deal = (brand, containers, largest, fewest) => `(p_brand = '${brand}'
  AND p_container IN (${containers.map((name) => `'${name}'`)})
  AND p_size BETWEEN 1 AND ${largest} AND l_quantity BETWEEN ${fewest} AND ${fewest + 10})`;

export const QUERIES = {
  q1: () => `FROM lineitem
    SELECT l_returnflag, l_linestatus, units: sum(l_quantity), price: sum(l_extendedprice),
      discounted: sum(${PAID}), charged: sum(${PAID} * (l_tax + 1)), mean_units: round(avg(l_quantity), 6),
      mean_price: round(avg(l_extendedprice), 6), mean_discount: round(avg(l_discount), 6), lines: count()
    WHERE l_shipdate <= DATE '1998-09-02'
    GROUP BY ALL ORDER BY l_returnflag, l_linestatus`,

  q2: () => `WITH
      offers AS (FROM partsupp JOIN supplier ON ps_suppkey = s_suppkey
        JOIN ${nationsOf("EUROPE")} ON s_nationkey = n_nationkey),
      cheapest AS (FROM offers SELECT offered: ps_partkey, lowest: min(ps_supplycost) GROUP BY ALL)
    FROM part JOIN offers ON p_partkey = ps_partkey JOIN cheapest ON p_partkey = offered AND ps_supplycost = lowest
    SELECT p_partkey, p_mfgr, n_name, s_name, s_acctbal, s_address, s_phone, s_comment
    WHERE p_size = 15 AND ends_with(p_type, 'BRASS')
    ORDER BY s_acctbal DESC, n_name, s_name, p_partkey LIMIT 100`,

  q3: () => `FROM ${SALES}
    SELECT o_orderkey, o_orderdate, o_shippriority, revenue: sum(${PAID})
    WHERE c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
    GROUP BY ALL ORDER BY revenue DESC, o_orderdate, o_orderkey LIMIT 10`,

  q4: () => `FROM orders SEMI JOIN (FROM lineitem WHERE ${IS_LATE}) ON o_orderkey = l_orderkey
    SELECT o_orderpriority, late: count()
    WHERE ${during("o_orderdate", "1993-07-01", "1993-10-01")}
    GROUP BY ALL ORDER BY o_orderpriority`,

  q5: () => `FROM ${SALES} JOIN supplier ON l_suppkey = s_suppkey AND c_nationkey = s_nationkey
      JOIN ${nationsOf("ASIA")} ON s_nationkey = n_nationkey
    SELECT n_name, revenue: sum(${PAID})
    WHERE ${during("o_orderdate", "1994-01-01", "1995-01-01")}
    GROUP BY ALL ORDER BY revenue DESC, n_name`,

  q6: () => `FROM lineitem SELECT forgone: sum(l_extendedprice * l_discount)
    WHERE ${during("l_shipdate", "1994-01-01", "1995-01-01")}
      AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24`,

  q7: () => `FROM ${SALES} JOIN supplier ON l_suppkey = s_suppkey
      JOIN (FROM nation SELECT seller_key: n_nationkey, seller: n_name) ON s_nationkey = seller_key
      JOIN (FROM nation SELECT buyer_key: n_nationkey, buyer: n_name) ON c_nationkey = buyer_key
    SELECT seller, buyer, shipped_in: year(l_shipdate), revenue: sum(${PAID})
    WHERE (seller = 'FRANCE' AND buyer = 'GERMANY' OR seller = 'GERMANY' AND buyer = 'FRANCE')
      AND ${during("l_shipdate", "1995-01-01", "1997-01-01")}
    GROUP BY ALL ORDER BY seller, buyer, shipped_in`,

  q8: () => `FROM ${SALES} JOIN ${nationsOf("AMERICA")} ON c_nationkey = n_nationkey
      JOIN part ON l_partkey = p_partkey JOIN supplier ON l_suppkey = s_suppkey
      JOIN (FROM nation SELECT seller_key: n_nationkey, seller: n_name) ON s_nationkey = seller_key
    SELECT ordered_in: year(o_orderdate), share: round(sum(if(seller = 'BRAZIL', ${PAID}, 0)) / sum(${PAID}), 6)
    WHERE p_type = 'ECONOMY ANODIZED STEEL' AND ${during("o_orderdate", "1995-01-01", "1997-01-01")}
    GROUP BY ALL ORDER BY ordered_in`,

  q9: () => `FROM lineitem JOIN orders ON l_orderkey = o_orderkey
      JOIN partsupp ON l_partkey = ps_partkey AND l_suppkey = ps_suppkey JOIN part ON l_partkey = p_partkey
      JOIN supplier ON l_suppkey = s_suppkey JOIN nation ON s_nationkey = n_nationkey
    SELECT n_name, ordered_in: year(o_orderdate), profit: sum(${PAID} - ps_supplycost * l_quantity)
    WHERE contains(p_name, 'green')
    GROUP BY ALL ORDER BY n_name, ordered_in DESC`,

  q10: () => `FROM ${SALES} JOIN nation ON c_nationkey = n_nationkey
    SELECT c_custkey, c_name, c_address, c_phone, c_acctbal, c_comment, n_name, revenue: sum(${PAID})
    WHERE l_returnflag = 'R' AND ${during("o_orderdate", "1993-10-01", "1994-01-01")}
    GROUP BY ALL ORDER BY revenue DESC, c_custkey LIMIT 20`,

  q11: ({ scale }) => `WITH stock AS (FROM partsupp JOIN ${suppliersIn("GERMANY")} ON ps_suppkey = s_suppkey)
    FROM (FROM stock SELECT ps_partkey, worth: sum(ps_supplycost * ps_availqty) GROUP BY ALL)
      CROSS JOIN (FROM stock SELECT total: sum(ps_supplycost * ps_availqty))
    SELECT ps_partkey, worth
    WHERE worth * ${Math.round(10_000 * scale)} > total
    ORDER BY worth DESC, ps_partkey`,

  q12: () => `FROM orders JOIN lineitem ON o_orderkey = l_orderkey
    SELECT l_shipmode, pressing: count() FILTER (o_orderpriority IN ('1-URGENT', '2-HIGH')),
      "others": count() FILTER (o_orderpriority NOT IN ('1-URGENT', '2-HIGH'))
    WHERE l_shipmode IN ('MAIL', 'SHIP') AND ${during("l_receiptdate", "1994-01-01", "1995-01-01")}
      AND ${IS_LATE} AND l_shipdate < l_commitdate
    GROUP BY ALL ORDER BY l_shipmode`,

  q13: () => `WITH habits AS (
      FROM customer LEFT JOIN (FROM orders WHERE o_comment NOT LIKE '%special%requests%') ON c_custkey = o_custkey
      SELECT c_custkey, placed: count(o_orderkey) GROUP BY ALL)
    FROM habits SELECT placed, customers: count()
    GROUP BY ALL ORDER BY customers DESC, placed DESC`,

  q14: () => `FROM lineitem JOIN part ON l_partkey = p_partkey
    SELECT "percent": round(sum(${PAID}) FILTER (starts_with(p_type, 'PROMO')) * 100 / sum(${PAID}), 6)
    WHERE ${during("l_shipdate", "1995-09-01", "1995-10-01")}`,

  q15: () => `WITH earnings AS (FROM lineitem SELECT l_suppkey, revenue: sum(${PAID})
      WHERE ${during("l_shipdate", "1996-01-01", "1996-04-01")} GROUP BY ALL)
    FROM supplier JOIN earnings ON s_suppkey = l_suppkey
      JOIN (FROM earnings SELECT best: max(revenue)) ON revenue = best
    SELECT s_suppkey, s_name, s_address, s_phone, revenue
    ORDER BY s_suppkey`,

  q16: () => `FROM part JOIN partsupp ON p_partkey = ps_partkey
      ANTI JOIN (FROM supplier WHERE s_comment LIKE '%Customer%Complaints%') ON ps_suppkey = s_suppkey
    SELECT p_brand, p_type, p_size, suppliers: count(DISTINCT ps_suppkey)
    WHERE p_brand != 'Brand#45' AND NOT starts_with(p_type, 'MEDIUM POLISHED')
      AND p_size IN (3, 9, 14, 19, 23, 36, 45, 49)
    GROUP BY ALL ORDER BY suppliers DESC, p_brand, p_type, p_size`,

  q17: () => `WITH usual AS (FROM lineitem SELECT sold: l_partkey, mean_units: avg(l_quantity) GROUP BY ALL)
    FROM lineitem JOIN part ON l_partkey = p_partkey JOIN usual ON p_partkey = sold
    SELECT yearly: round(sum(l_extendedprice) / 7, 2)
    WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX' AND l_quantity * 5 < mean_units`,

  q18: () => `WITH bulky AS (FROM lineitem SELECT large_key: l_orderkey GROUP BY l_orderkey HAVING sum(l_quantity) > 300)
    FROM ${SALES} SEMI JOIN bulky ON o_orderkey = large_key
    SELECT c_custkey, c_name, o_orderkey, o_orderdate, o_totalprice, units: sum(l_quantity)
    GROUP BY ALL ORDER BY o_totalprice DESC, o_orderdate, o_orderkey LIMIT 100`,

  q19: () => `FROM lineitem JOIN part ON l_partkey = p_partkey
    SELECT revenue: sum(${PAID})
    WHERE l_shipmode = 'AIR' AND l_shipinstruct = 'DELIVER IN PERSON'
      AND (${deal("Brand#12", ["SM BOX", "SM CASE", "SM PACK", "SM PKG"], 5, 1)}
        OR ${deal("Brand#23", ["MED BAG", "MED BOX", "MED PACK", "MED PKG"], 10, 10)}
        OR ${deal("Brand#34", ["LG BOX", "LG CASE", "LG PACK", "LG PKG"], 15, 20)})`,

  q20: () => `WITH
      shipped AS (FROM lineitem SELECT l_partkey, l_suppkey, units: sum(l_quantity)
        WHERE ${during("l_shipdate", "1994-01-01", "1995-01-01")} GROUP BY ALL),
      excess AS (FROM partsupp SEMI JOIN (FROM part WHERE starts_with(p_name, 'forest')) ON ps_partkey = p_partkey
        JOIN shipped ON ps_partkey = l_partkey AND ps_suppkey = l_suppkey WHERE ps_availqty * 2 > units)
    FROM ${suppliersIn("CANADA")} SEMI JOIN excess ON s_suppkey = ps_suppkey
    SELECT s_name, s_address
    ORDER BY s_name`,

  q21: () => `FROM ${suppliersIn("SAUDI ARABIA")}
      JOIN (FROM lineitem WHERE ${IS_LATE}) AS own ON s_suppkey = own.l_suppkey
      JOIN (FROM orders WHERE o_orderstatus = 'F') ON own.l_orderkey = o_orderkey
      SEMI JOIN lineitem AS other ON own.l_orderkey = other.l_orderkey AND own.l_suppkey != other.l_suppkey
      ANTI JOIN (FROM lineitem WHERE ${IS_LATE}) AS late
        ON own.l_orderkey = late.l_orderkey AND own.l_suppkey != late.l_suppkey
    SELECT s_name, delays: count()
    GROUP BY ALL ORDER BY delays DESC, s_name LIMIT 100`,

  q22: () => `WITH abroad AS (FROM customer SELECT *, country: c_phone[1:2]
      WHERE country IN ('13', '17', '18', '23', '29', '30', '31'))
    FROM abroad CROSS JOIN (FROM abroad SELECT usual: avg(c_acctbal) WHERE c_acctbal > 0)
      ANTI JOIN orders ON c_custkey = o_custkey
    SELECT country, customers: count(), balance: sum(c_acctbal)
    WHERE c_acctbal > usual
    GROUP BY ALL ORDER BY country`,
};
