// The questions with Sheaf's builders. Joins are in the order that reads best, and the planner orders them.
import {
  avg,
  col,
  count,
  desc,
  lit,
  max,
  min,
  round,
  substring,
  sum,
  when,
  year,
} from "../../../dist/index.js";

const day = (text) => lit(text).cast("date");
const during = (name, first, end) =>
  col(name)
    .gte(day(first))
    .and(col(name).lt(day(end)));
const paid = col("l_extendedprice").mul(lit(1).cast("int").sub(col("l_discount")));
const isLate = col("l_receiptdate").gt(col("l_commitdate"));

const nationsOf = ({ nation, region }, name) =>
  nation.join(region, { on: { n_regionkey: "r_regionkey" } }).filter(col("r_name").eq(name));
const suppliersIn = ({ supplier, nation }, name) =>
  supplier.join(nation, { on: { s_nationkey: "n_nationkey" } }).filter(col("n_name").eq(name));
const sales = ({ customer, orders, lineitem }) =>
  customer
    .join(orders, { on: { c_custkey: "o_custkey" } })
    .join(lineitem, { on: { o_orderkey: "l_orderkey" } });

export const QUERIES = {
  q1: ({ lineitem }) =>
    lineitem
      .filter(col("l_shipdate").lte(day("1998-09-02")))
      .groupBy("l_returnflag", "l_linestatus")
      .agg({
        units: sum("l_quantity"),
        price: sum("l_extendedprice"),
        discounted: sum(paid),
        charged: sum(paid.mul(col("l_tax").add(1))),
        mean_units: avg("l_quantity"),
        mean_price: avg("l_extendedprice"),
        mean_discount: avg("l_discount"),
        lines: count(),
      })
      .orderBy("l_returnflag", "l_linestatus"),

  q2(tables) {
    const offers = tables.partsupp
      .join(tables.supplier, { on: { ps_suppkey: "s_suppkey" } })
      .join(nationsOf(tables, "EUROPE"), { on: { s_nationkey: "n_nationkey" } });
    const cheapest = offers.groupBy({ offered: col("ps_partkey") }).agg({ lowest: min("ps_supplycost") });
    return tables.part
      .filter(col("p_size").eq(15).and(col("p_type").endsWith("BRASS")))
      .join(offers, { on: { p_partkey: "ps_partkey" } })
      .join(cheapest, { on: { p_partkey: "offered", ps_supplycost: "lowest" } })
      .select("p_partkey", "p_mfgr", "n_name", "s_name", "s_acctbal", "s_address", "s_phone", "s_comment")
      .orderBy(desc("s_acctbal"), "n_name", "s_name", "p_partkey")
      .limit(100);
  },

  q3: (tables) =>
    sales(tables)
      .filter(col("c_mktsegment").eq("BUILDING"))
      .filter(
        col("o_orderdate")
          .lt(day("1995-03-15"))
          .and(col("l_shipdate").gt(day("1995-03-15"))),
      )
      .groupBy("o_orderkey", "o_orderdate", "o_shippriority")
      .agg({ revenue: sum(paid) })
      .orderBy(desc("revenue"), "o_orderdate", "o_orderkey")
      .limit(10),

  q4: ({ orders, lineitem }) =>
    orders
      .filter(during("o_orderdate", "1993-07-01", "1993-10-01"))
      .join(lineitem.filter(isLate), { on: { o_orderkey: "l_orderkey" }, how: "semi" })
      .groupBy("o_orderpriority")
      .agg({ late: count() })
      .orderBy("o_orderpriority"),

  q5: (tables) =>
    sales(tables)
      .join(tables.supplier, { on: { l_suppkey: "s_suppkey", c_nationkey: "s_nationkey" } })
      .join(nationsOf(tables, "ASIA"), { on: { s_nationkey: "n_nationkey" } })
      .filter(during("o_orderdate", "1994-01-01", "1995-01-01"))
      .groupBy("n_name")
      .agg({ revenue: sum(paid) })
      .orderBy(desc("revenue"), "n_name"),

  q6: ({ lineitem }) =>
    lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .filter(col("l_discount").between(0.05, 0.07).and(col("l_quantity").lt(24)))
      .agg({ forgone: sum(col("l_extendedprice").mul(col("l_discount"))) }),

  q7(tables) {
    const sellers = tables.nation.select({ seller_key: col("n_nationkey"), seller: col("n_name") });
    const buyers = tables.nation.select({ buyer_key: col("n_nationkey"), buyer: col("n_name") });
    const goes = (from, to) => col("seller").eq(from).and(col("buyer").eq(to));
    return sales(tables)
      .join(tables.supplier, { on: { l_suppkey: "s_suppkey" } })
      .join(sellers, { on: { s_nationkey: "seller_key" } })
      .join(buyers, { on: { c_nationkey: "buyer_key" } })
      .filter(goes("FRANCE", "GERMANY").or(goes("GERMANY", "FRANCE")))
      .filter(during("l_shipdate", "1995-01-01", "1997-01-01"))
      .groupBy("seller", "buyer", { shipped_in: year("l_shipdate") })
      .agg({ revenue: sum(paid) })
      .orderBy("seller", "buyer", "shipped_in");
  },

  q8(tables) {
    const sellers = tables.nation.select({ seller_key: col("n_nationkey"), seller: col("n_name") });
    return sales(tables)
      .join(nationsOf(tables, "AMERICA"), { on: { c_nationkey: "n_nationkey" } })
      .join(tables.part, { on: { l_partkey: "p_partkey" } })
      .join(tables.supplier, { on: { l_suppkey: "s_suppkey" } })
      .join(sellers, { on: { s_nationkey: "seller_key" } })
      .filter(col("p_type").eq("ECONOMY ANODIZED STEEL"))
      .filter(during("o_orderdate", "1995-01-01", "1997-01-01"))
      .groupBy({ ordered_in: year("o_orderdate") })
      .agg({ share: sum(when(col("seller").eq("BRAZIL"), paid).otherwise(0)).div(sum(paid)) })
      .orderBy("ordered_in");
  },

  q9: ({ lineitem, orders, part, partsupp, supplier, nation }) =>
    lineitem
      .join(orders, { on: { l_orderkey: "o_orderkey" } })
      .join(partsupp, { on: { l_partkey: "ps_partkey", l_suppkey: "ps_suppkey" } })
      .join(part, { on: { l_partkey: "p_partkey" } })
      .join(supplier, { on: { l_suppkey: "s_suppkey" } })
      .join(nation, { on: { s_nationkey: "n_nationkey" } })
      .filter(col("p_name").contains("green"))
      .groupBy("n_name", { ordered_in: year("o_orderdate") })
      .agg({ profit: sum(paid.sub(col("ps_supplycost").mul(col("l_quantity")))) })
      .orderBy("n_name", desc("ordered_in")),

  q10: (tables) =>
    sales(tables)
      .join(tables.nation, { on: { c_nationkey: "n_nationkey" } })
      .filter(
        col("l_returnflag")
          .eq("R")
          .and(during("o_orderdate", "1993-10-01", "1994-01-01")),
      )
      .groupBy("c_custkey", "c_name", "c_address", "c_phone", "c_acctbal", "c_comment", "n_name")
      .agg({ revenue: sum(paid) })
      .orderBy(desc("revenue"), "c_custkey")
      .limit(20),

  q11(tables, { scale }) {
    const stock = tables.partsupp.join(suppliersIn(tables, "GERMANY"), { on: { ps_suppkey: "s_suppkey" } });
    const worth = sum(col("ps_supplycost").mul(col("ps_availqty")));
    return stock
      .groupBy("ps_partkey")
      .agg({ worth })
      .join(stock.agg({ total: worth }), { how: "cross" })
      .filter(
        col("worth")
          .mul(Math.round(10_000 * scale))
          .gt(col("total")),
      )
      .select("ps_partkey", "worth")
      .orderBy(desc("worth"), "ps_partkey");
  },

  q12({ orders, lineitem }) {
    const isPressing = col("o_orderpriority").isIn("1-URGENT", "2-HIGH");
    return orders
      .join(lineitem, { on: { o_orderkey: "l_orderkey" } })
      .filter(
        col("l_shipmode")
          .isIn("MAIL", "SHIP")
          .and(during("l_receiptdate", "1994-01-01", "1995-01-01")),
      )
      .filter(isLate.and(col("l_shipdate").lt(col("l_commitdate"))))
      .groupBy("l_shipmode")
      .agg({ pressing: count().filter(isPressing), others: count().filter(isPressing.not()) })
      .orderBy("l_shipmode");
  },

  q13: ({ customer, orders }) =>
    customer
      .join(orders.filter(col("o_comment").like("%special%requests%").not()), {
        on: { c_custkey: "o_custkey" },
        how: "left",
      })
      .groupBy("c_custkey")
      .agg({ placed: count("o_orderkey") })
      .groupBy("placed")
      .agg({ customers: count() })
      .orderBy(desc("customers"), desc("placed")),

  q14: ({ lineitem, part }) =>
    lineitem
      .join(part, { on: { l_partkey: "p_partkey" } })
      .filter(during("l_shipdate", "1995-09-01", "1995-10-01"))
      .agg({ percent: sum(paid).filter(col("p_type").startsWith("PROMO")).mul(100).div(sum(paid)) }),

  q15({ lineitem, supplier }) {
    const earnings = lineitem
      .filter(during("l_shipdate", "1996-01-01", "1996-04-01"))
      .groupBy("l_suppkey")
      .agg({ revenue: sum(paid) });
    return supplier
      .join(earnings, { on: { s_suppkey: "l_suppkey" } })
      .join(earnings.agg({ best: max("revenue") }), { on: { revenue: "best" } })
      .select("s_suppkey", "s_name", "s_address", "s_phone", "revenue")
      .orderBy("s_suppkey");
  },

  q16: ({ part, partsupp, supplier }) =>
    part
      .filter(col("p_brand").neq("Brand#45").and(col("p_type").startsWith("MEDIUM POLISHED").not()))
      .filter(col("p_size").isIn(3, 9, 14, 19, 23, 36, 45, 49))
      .join(partsupp, { on: { p_partkey: "ps_partkey" } })
      .join(supplier.filter(col("s_comment").like("%Customer%Complaints%")), {
        on: { ps_suppkey: "s_suppkey" },
        how: "anti",
      })
      .groupBy("p_brand", "p_type", "p_size")
      .agg({ suppliers: count("ps_suppkey").distinct() })
      .orderBy(desc("suppliers"), "p_brand", "p_type", "p_size"),

  q17({ lineitem, part }) {
    const usual = lineitem.groupBy({ sold: col("l_partkey") }).agg({ mean_units: avg("l_quantity") });
    return lineitem
      .join(part, { on: { l_partkey: "p_partkey" } })
      .filter(col("p_brand").eq("Brand#23").and(col("p_container").eq("MED BOX")))
      .join(usual, { on: { p_partkey: "sold" } })
      .filter(col("l_quantity").mul(5).lt(col("mean_units")))
      .agg({ yearly: round(sum("l_extendedprice").div(7), 2) });
  },

  q18(tables) {
    const large = tables.lineitem
      .groupBy({ large_key: col("l_orderkey") })
      .agg({ units: sum("l_quantity") })
      .filter(col("units").gt(300));
    return sales(tables)
      .join(large, { on: { o_orderkey: "large_key" }, how: "semi" })
      .groupBy("c_custkey", "c_name", "o_orderkey", "o_orderdate", "o_totalprice")
      .agg({ units: sum("l_quantity") })
      .orderBy(desc("o_totalprice"), "o_orderdate", "o_orderkey")
      .limit(100);
  },

  q19({ lineitem, part }) {
    const deal = (brand, containers, largest, fewest) =>
      col("p_brand")
        .eq(brand)
        .and(col("p_container").isIn(containers))
        .and(col("p_size").between(1, largest))
        .and(col("l_quantity").between(fewest, fewest + 10));
    return lineitem
      .join(part, { on: { l_partkey: "p_partkey" } })
      .filter(col("l_shipmode").eq("AIR").and(col("l_shipinstruct").eq("DELIVER IN PERSON")))
      .filter(
        deal("Brand#12", ["SM BOX", "SM CASE", "SM PACK", "SM PKG"], 5, 1)
          .or(deal("Brand#23", ["MED BAG", "MED BOX", "MED PACK", "MED PKG"], 10, 10))
          .or(deal("Brand#34", ["LG BOX", "LG CASE", "LG PACK", "LG PKG"], 15, 20)),
      )
      .agg({ revenue: sum(paid) });
  },

  q20(tables) {
    const shipped = tables.lineitem
      .filter(during("l_shipdate", "1994-01-01", "1995-01-01"))
      .groupBy("l_partkey", "l_suppkey")
      .agg({ units: sum("l_quantity") });
    const excess = tables.partsupp
      .join(tables.part.filter(col("p_name").startsWith("forest")), {
        on: { ps_partkey: "p_partkey" },
        how: "semi",
      })
      .join(shipped, { on: { ps_partkey: "l_partkey", ps_suppkey: "l_suppkey" } })
      .filter(col("ps_availqty").mul(2).gt(col("units")));
    return suppliersIn(tables, "CANADA")
      .join(excess, { on: { s_suppkey: "ps_suppkey" }, how: "semi" })
      .select("s_name", "s_address")
      .orderBy("s_name");
  },

  q21(tables) {
    const { lineitem, orders } = tables;
    const late = lineitem.filter(isLate);
    const others = (lines) =>
      lines.select({ other_order: col("l_orderkey"), other_supplier: col("l_suppkey") });
    const sharesOrder = {
      on: { l_orderkey: "other_order" },
      condition: col("l_suppkey").neq(col("other_supplier")),
    };
    return suppliersIn(tables, "SAUDI ARABIA")
      .join(late, { on: { s_suppkey: "l_suppkey" } })
      .join(orders.filter(col("o_orderstatus").eq("F")), { on: { l_orderkey: "o_orderkey" } })
      .join(others(lineitem), { ...sharesOrder, how: "semi" })
      .join(others(late), { ...sharesOrder, how: "anti" })
      .groupBy("s_name")
      .agg({ delays: count() })
      .orderBy(desc("delays"), "s_name")
      .limit(100);
  },

  q22({ customer, orders }) {
    const abroad = customer
      .withColumn("country", substring("c_phone", 1, 2))
      .filter(col("country").isIn("13", "17", "18", "23", "29", "30", "31"));
    return abroad
      .join(abroad.filter(col("c_acctbal").gt(0)).agg({ usual: avg("c_acctbal") }), { how: "cross" })
      .filter(col("c_acctbal").gt(col("usual")))
      .join(orders, { on: { c_custkey: "o_custkey" }, how: "anti" })
      .groupBy("country")
      .agg({ customers: count(), balance: sum("c_acctbal") })
      .orderBy("country");
  },
};
