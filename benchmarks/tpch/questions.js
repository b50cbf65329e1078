/** The tables that the questions read. */
export const TABLES = "region nation supplier customer part partsupp orders lineitem".split(" ");

/**
 * TPC-H's business questions; `queries/` has each engine's spelling. Every answer is in one order, with no
 * ties. `inexact` lists the columns whose last digits may differ, since Polars computes them as doubles.
 */
export const QUESTIONS = [
  ["pricing summary", "price", "discounted", "charged", "mean_units", "mean_price", "mean_discount"],
  ["cheapest suppliers", "s_acctbal"],
  ["unshipped orders", "revenue"],
  ["late orders by priority"],
  ["revenue from local suppliers", "revenue"],
  ["revenue lost to discounts", "forgone"],
  ["trade between two nations", "revenue"],
  ["a nation's market share", "share"],
  ["profit by nation and year", "profit"],
  ["customers who return most", "revenue", "c_acctbal"],
  ["most valuable stock", "worth"],
  ["late lines by ship mode"],
  ["customers by number of orders"],
  ["share of promotions", "percent"],
  ["top supplier", "revenue"],
  ["suppliers for each kind of part"],
  ["revenue from small orders", "yearly"],
  ["largest orders", "o_totalprice"],
  ["revenue from three brands", "revenue"],
  ["suppliers with excess stock"],
  ["suppliers who alone were late"],
  ["rich customers without orders", "balance"],
].map(([title, ...inexact], i) => ({ id: `q${i + 1}`, title, inexact, ordered: true }));
