// The questions with Polars' lazy API. Polars keeps joins in the order given, so selective ones come first.
import pl from "nodejs-polars";

const { col, lit, when } = pl;

const day = (text) =>
  lit(Date.parse(text) / 86_400_000)
    .cast(pl.Int32)
    .cast(pl.Date);
const during = (name, first, end) =>
  col(name)
    .gtEq(day(first))
    .and(col(name).lt(day(end)));
const between = (name, low, high) => col(name).gtEq(low).and(col(name).ltEq(high));
const is = (name, text) => col(name).eq(lit(text));
const paid = col("l_extendedprice").mul(lit(1).sub(col("l_discount")));
const revenue = paid.sum().alias("revenue");
const paidWhere = (condition) => when(condition).then(paid).otherwise(lit(0)).sum();
const isLate = col("l_receiptdate").gt(col("l_commitdate"));
const rows = (name) => pl.len().alias(name);

/** Polars' Node binding keeps groups in order unless told not to, which no question asks for. */
const ANY_ORDER = { maintainOrder: false };
/** A join's options from `{ left: "right" }`. An inner join keeps only the left keys. */
const on = (keys, how = "inner") => ({ leftOn: Object.keys(keys), rightOn: Object.values(keys), how });

const nationsOf = ({ nation, region }, name) =>
  nation.join(region.filter(is("r_name", name)), on({ n_regionkey: "r_regionkey" }));
const suppliersIn = ({ supplier, nation }, name) =>
  supplier.join(nation.filter(is("n_name", name)), on({ s_nationkey: "n_nationkey" }));
const sales = ({ customer, orders, lineitem }) =>
  customer.join(orders, on({ c_custkey: "o_custkey" })).join(lineitem, on({ o_orderkey: "l_orderkey" }));
const nationsAs = (nation, role) =>
  nation.select(col("n_nationkey").alias(`${role}_key`), col("n_name").alias(role));

export const QUERIES = {
  q1: ({ lineitem }) =>
    lineitem
      .filter(col("l_shipdate").ltEq(day("1998-09-02")))
      .groupBy(["l_returnflag", "l_linestatus"], ANY_ORDER)
      .agg(
        col("l_quantity").sum().alias("units"),
        col("l_extendedprice").sum().alias("price"),
        paid.sum().alias("discounted"),
        paid.mul(col("l_tax").add(1)).sum().alias("charged"),
        col("l_quantity").mean().round(6).alias("mean_units"),
        col("l_extendedprice").mean().round(6).alias("mean_price"),
        col("l_discount").mean().round(6).alias("mean_discount"),
        rows("lines"),
      )
      .sort(["l_returnflag", "l_linestatus"]),

  q2: (tables) =>
    tables.part
      .filter(col("p_size").eq(15).and(col("p_type").str.endsWith("BRASS")))
      .join(tables.partsupp, on({ p_partkey: "ps_partkey" }))
      .join(tables.supplier, on({ ps_suppkey: "s_suppkey" }))
      .join(nationsOf(tables, "EUROPE"), on({ s_nationkey: "n_nationkey" }))
      .filter(col("ps_supplycost").eq(col("ps_supplycost").min().over("p_partkey")))
      .select("p_partkey", "p_mfgr", "n_name", "s_name", "s_acctbal", "s_address", "s_phone", "s_comment")
      .sort(["s_acctbal", "n_name", "s_name", "p_partkey"], [true, false, false, false])
      .limit(100),

  q3: (tables) =>
    sales(tables)
      .filter(is("c_mktsegment", "BUILDING"))
      .filter(
        col("o_orderdate")
          .lt(day("1995-03-15"))
          .and(col("l_shipdate").gt(day("1995-03-15"))),
      )
      .groupBy(["o_orderkey", "o_orderdate", "o_shippriority"], ANY_ORDER)
      .agg(revenue)
      .sort(["revenue", "o_orderdate", "o_orderkey"], [true, false, false])
      .limit(10),

  q4: ({ orders, lineitem }) =>
    orders
      .filter(during("o_orderdate", "1993-07-01", "1993-10-01"))
      .join(lineitem.filter(isLate), on({ o_orderkey: "l_orderkey" }, "semi"))
      .groupBy("o_orderpriority", ANY_ORDER)
      .agg(rows("late"))
      .sort("o_orderpriority"),

  q5: (tables) =>
    sales({
      ...tables,
      customer: tables.customer.join(nationsOf(tables, "ASIA"), on({ c_nationkey: "n_nationkey" })),
    })
      .filter(during("o_orderdate", "1994-01-01", "1995-01-01"))
      .join(tables.supplier, on({ l_suppkey: "s_suppkey", c_nationkey: "s_nationkey" }))
      .groupBy("n_name", ANY_ORDER)
      .agg(revenue)
      .sort(["revenue", "n_name"], [true, false]),

  q6: ({ lineitem }) =>
    lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .filter(between("l_discount", 0.05, 0.07).and(col("l_quantity").lt(24)))
      .select(col("l_extendedprice").mul(col("l_discount")).sum().alias("forgone")),

  q7(tables) {
    const pair = tables.nation.filter(col("n_name").isIn(["FRANCE", "GERMANY"]));
    const customer = tables.customer.join(nationsAs(pair, "buyer"), on({ c_nationkey: "buyer_key" }));
    const supplier = tables.supplier.join(nationsAs(pair, "seller"), on({ s_nationkey: "seller_key" }));
    return sales({ ...tables, customer })
      .filter(during("l_shipdate", "1995-01-01", "1997-01-01"))
      .join(supplier, on({ l_suppkey: "s_suppkey" }))
      .filter(col("seller").neq(col("buyer")))
      .withColumn(col("l_shipdate").dt.year().alias("shipped_in"))
      .groupBy(["seller", "buyer", "shipped_in"], ANY_ORDER)
      .agg(revenue)
      .sort(["seller", "buyer", "shipped_in"]);
  },

  q8: (tables) =>
    tables.part
      .filter(is("p_type", "ECONOMY ANODIZED STEEL"))
      .join(tables.lineitem, on({ p_partkey: "l_partkey" }))
      .join(tables.orders, on({ l_orderkey: "o_orderkey" }))
      .filter(during("o_orderdate", "1995-01-01", "1997-01-01"))
      .join(tables.customer, on({ o_custkey: "c_custkey" }))
      .join(nationsOf(tables, "AMERICA"), on({ c_nationkey: "n_nationkey" }))
      .join(tables.supplier, on({ l_suppkey: "s_suppkey" }))
      .join(nationsAs(tables.nation, "seller"), on({ s_nationkey: "seller_key" }))
      .withColumn(col("o_orderdate").dt.year().alias("ordered_in"))
      .groupBy("ordered_in", ANY_ORDER)
      .agg(paidWhere(is("seller", "BRAZIL")).div(paid.sum()).round(6).alias("share"))
      .sort("ordered_in"),

  q9: ({ lineitem, orders, part, partsupp, supplier, nation }) =>
    part
      .filter(col("p_name").str.contains("green", true))
      .join(partsupp, on({ p_partkey: "ps_partkey" }))
      .join(supplier, on({ ps_suppkey: "s_suppkey" }))
      .join(nation, on({ s_nationkey: "n_nationkey" }))
      .join(lineitem, on({ p_partkey: "l_partkey", ps_suppkey: "l_suppkey" }))
      .join(orders, on({ l_orderkey: "o_orderkey" }))
      .withColumn(col("o_orderdate").dt.year().alias("ordered_in"))
      .groupBy(["n_name", "ordered_in"], ANY_ORDER)
      .agg(
        paid
          .sub(col("ps_supplycost").mul(col("l_quantity")))
          .sum()
          .alias("profit"),
      )
      .sort(["n_name", "ordered_in"], [false, true]),

  q10: (tables) =>
    sales(tables)
      .filter(is("l_returnflag", "R").and(during("o_orderdate", "1993-10-01", "1994-01-01")))
      .join(tables.nation, on({ c_nationkey: "n_nationkey" }))
      .groupBy(["c_custkey", "c_name", "c_address", "c_phone", "c_acctbal", "c_comment", "n_name"], ANY_ORDER)
      .agg(revenue)
      .sort(["revenue", "c_custkey"], [true, false])
      .limit(20),

  q11: (tables, { scale }) =>
    tables.partsupp
      .join(suppliersIn(tables, "GERMANY"), on({ ps_suppkey: "s_suppkey" }))
      .groupBy("ps_partkey", ANY_ORDER)
      .agg(col("ps_supplycost").mul(col("ps_availqty")).sum().round(2).alias("worth"))
      .filter(
        col("worth")
          .mul(Math.round(10_000 * scale))
          .gt(col("worth").sum()),
      )
      .sort(["worth", "ps_partkey"], [true, false]),

  q12({ orders, lineitem }) {
    const isPressing = col("o_orderpriority").isIn(["1-URGENT", "2-HIGH"]);
    return orders
      .join(lineitem, on({ o_orderkey: "l_orderkey" }))
      .filter(
        col("l_shipmode")
          .isIn(["MAIL", "SHIP"])
          .and(during("l_receiptdate", "1994-01-01", "1995-01-01")),
      )
      .filter(isLate.and(col("l_shipdate").lt(col("l_commitdate"))))
      .groupBy("l_shipmode", ANY_ORDER)
      .agg(isPressing.sum().alias("pressing"), isPressing.not().sum().alias("others"))
      .sort("l_shipmode");
  },

  q13: ({ customer, orders }) =>
    customer
      .join(
        orders.filter(col("o_comment").str.contains("special.*requests").not()),
        on({ c_custkey: "o_custkey" }, "left"),
      )
      .groupBy("c_custkey", ANY_ORDER)
      .agg(col("o_orderkey").count().alias("placed"))
      .groupBy("placed", ANY_ORDER)
      .agg(rows("customers"))
      .sort(["customers", "placed"], [true, true]),

  q14: ({ lineitem, part }) =>
    lineitem
      .filter(during("l_shipdate", "1995-09-01", "1995-10-01"))
      .join(part, on({ l_partkey: "p_partkey" }))
      .select(
        paidWhere(col("p_type").str.startsWith("PROMO")).mul(100).div(paid.sum()).round(6).alias("percent"),
      ),

  q15: ({ lineitem, supplier }) =>
    supplier
      .join(
        lineitem
          .filter(during("l_shipdate", "1996-01-01", "1996-04-01"))
          .groupBy("l_suppkey", ANY_ORDER)
          .agg(revenue)
          .filter(col("revenue").eq(col("revenue").max())),
        on({ s_suppkey: "l_suppkey" }),
      )
      .select("s_suppkey", "s_name", "s_address", "s_phone", "revenue")
      .sort("s_suppkey"),

  q16: ({ part, partsupp, supplier }) =>
    part
      .filter(is("p_brand", "Brand#45").not().and(col("p_type").str.startsWith("MEDIUM POLISHED").not()))
      .filter(col("p_size").cast(pl.Float64).isIn([3, 9, 14, 19, 23, 36, 45, 49]))
      .join(partsupp, on({ p_partkey: "ps_partkey" }))
      .join(
        supplier.filter(col("s_comment").str.contains("Customer.*Complaints")),
        on({ ps_suppkey: "s_suppkey" }, "anti"),
      )
      .groupBy(["p_brand", "p_type", "p_size"], ANY_ORDER)
      .agg(col("ps_suppkey").nUnique().alias("suppliers"))
      .sort(["suppliers", "p_brand", "p_type", "p_size"], [true, false, false, false]),

  q17: ({ lineitem, part }) =>
    part
      .filter(is("p_brand", "Brand#23").and(is("p_container", "MED BOX")))
      .join(lineitem, on({ p_partkey: "l_partkey" }))
      .filter(col("l_quantity").mul(5).lt(col("l_quantity").mean().over("p_partkey")))
      .select(col("l_extendedprice").sum().div(7).round(2).alias("yearly")),

  q18({ customer, orders, lineitem }) {
    const large = lineitem
      .groupBy("l_orderkey", ANY_ORDER)
      .agg(col("l_quantity").sum().alias("units"))
      .filter(col("units").gt(300));
    return sales({ customer, lineitem, orders: orders.join(large, on({ o_orderkey: "l_orderkey" }, "semi")) })
      .groupBy(["c_custkey", "c_name", "o_orderkey", "o_orderdate", "o_totalprice"], ANY_ORDER)
      .agg(col("l_quantity").sum().alias("units"))
      .sort(["o_totalprice", "o_orderdate", "o_orderkey"], [true, false, false])
      .limit(100);
  },

  q19({ lineitem, part }) {
    const deal = (brand, containers, largest, fewest) =>
      is("p_brand", brand)
        .and(col("p_container").isIn(containers))
        .and(between("p_size", 1, largest))
        .and(between("l_quantity", fewest, fewest + 10));
    return lineitem
      .filter(is("l_shipmode", "AIR").and(is("l_shipinstruct", "DELIVER IN PERSON")))
      .join(part, on({ l_partkey: "p_partkey" }))
      .filter(
        deal("Brand#12", ["SM BOX", "SM CASE", "SM PACK", "SM PKG"], 5, 1)
          .or(deal("Brand#23", ["MED BAG", "MED BOX", "MED PACK", "MED PKG"], 10, 10))
          .or(deal("Brand#34", ["LG BOX", "LG CASE", "LG PACK", "LG PKG"], 15, 20)),
      )
      .select(revenue);
  },

  q20(tables) {
    const shipped = tables.lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .groupBy(["l_partkey", "l_suppkey"], ANY_ORDER)
      .agg(col("l_quantity").sum().alias("units"));
    const excess = tables.partsupp
      .join(
        tables.part.filter(col("p_name").str.startsWith("forest")),
        on({ ps_partkey: "p_partkey" }, "semi"),
      )
      .join(shipped, on({ ps_partkey: "l_partkey", ps_suppkey: "l_suppkey" }))
      .filter(col("ps_availqty").mul(2).gt(col("units")));
    return suppliersIn(tables, "CANADA")
      .join(excess, on({ s_suppkey: "ps_suppkey" }, "semi"))
      .select("s_name", "s_address")
      .sort("s_name");
  },

  // A semi join takes no condition here, so each candidate order's suppliers are counted.
  q21(tables) {
    const candidates = tables.lineitem
      .filter(isLate)
      .join(suppliersIn(tables, "SAUDI ARABIA"), on({ l_suppkey: "s_suppkey" }))
      .join(tables.orders.filter(is("o_orderstatus", "F")), on({ l_orderkey: "o_orderkey" }));
    const heldUpByOne = tables.lineitem
      .join(candidates, on({ l_orderkey: "l_orderkey" }, "semi"))
      .groupBy("l_orderkey", ANY_ORDER)
      .agg(
        col("l_suppkey").nUnique().alias("suppliers"),
        col("l_suppkey").filter(isLate).nUnique().alias("late"),
      )
      .filter(col("suppliers").gt(1).and(col("late").eq(1)));
    return candidates
      .join(heldUpByOne, on({ l_orderkey: "l_orderkey" }, "semi"))
      .groupBy("s_name", ANY_ORDER)
      .agg(rows("delays"))
      .sort(["delays", "s_name"], [true, false])
      .limit(100);
  },

  q22: ({ customer, orders }) =>
    customer
      .withColumn(col("c_phone").str.slice(0, 2).alias("country"))
      .filter(col("country").isIn(["13", "17", "18", "23", "29", "30", "31"]))
      .filter(col("c_acctbal").gt(col("c_acctbal").filter(col("c_acctbal").gt(0)).mean()))
      .join(orders, on({ c_custkey: "o_custkey" }, "anti"))
      .groupBy("country", ANY_ORDER)
      .agg(rows("customers"), col("c_acctbal").sum().alias("balance"))
      .sort("country"),
};
