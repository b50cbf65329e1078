// Tables with the names, sizes and distributions of TPC-H's, from a seed. They are not the TPC's own rows.
import { quoted, writeTables } from "../seeded-sql.js";
import * as words from "./words.js";

const oneOf = (name, choices) => `one_of('${name}', n, [${choices.map(quoted)}])`;
const phrase = (name, lists) => `concat_ws(' ', ${lists.map((list, i) => oneOf(`${name} ${i}`, list))})`;

function comment(name, shortest, longest) {
  const text = phrase(name, Array(Math.ceil(longest / 7)).fill(words.COMMENT_WORDS));
  return `left(${text}, draw('${name}', n, ${shortest}, ${longest}))`;
}

const macros = (suppliers) => `
  CREATE MACRO money(cents) AS (cents::DECIMAL(15, 0) * 0.01)::DECIMAL(15, 2);
  CREATE MACRO numbered(word, n) AS word || '#' || lpad(n::VARCHAR, 9, '0');
  CREATE MACRO address(name, n) AS left(sha1(bits(name, n)::VARCHAR), draw(name, n, 10, 40));
  CREATE MACRO phone(name, n, nation) AS concat_ws('-', nation + 10, draw(name || 1, n, 100, 999),
    draw(name || 2, n, 100, 999), draw(name || 3, n, 1000, 9999));
  CREATE MACRO retail_cents(part) AS 90000 + part // 10 % 20001 + 100 * (part % 1000);
  -- A part's four suppliers lie about a quarter of the keys apart, and are distinct at any scale.
  CREATE MACRO supplier_of(part, nth) AS
    (part + nth * ${Math.floor(suppliers / 4)} + draw('offset', 4 * part + nth, 0, ${Math.floor(suppliers / 4) - 1}))
    % ${suppliers} + 1;
  -- Only the first 8 of every 32 keys are used.
  CREATE MACRO order_key(n) AS n // 8 * 32 + n % 8;
  CREATE MACRO order_date(n) AS DATE '1992-01-01' + draw('ordered', n, 0, 2405)::INT;`;

const upTo = (count) => `range(1, ${count + 1}) AS numbers(n)`;

function places() {
  const nations = Object.values(words.REGIONS).flatMap((names, region) =>
    names.map((name) => [name, region]),
  );
  const regionRows = Object.keys(words.REGIONS).map((name, n) => `(${n}, '${name}')`);
  const nationRows = nations.map(([name, region], n) => `(${n}, '${name}', ${region})`);
  return {
    region: `SELECT n AS r_regionkey, name AS r_name, ${comment("r_comment", 31, 115)} AS r_comment
      FROM (VALUES ${regionRows}) AS regions(n, name)`,
    nation: `SELECT n AS n_nationkey, name AS n_name, region AS n_regionkey,
        ${comment("n_comment", 31, 114)} AS n_comment
      FROM (VALUES ${nationRows}) AS nations(n, name, region)`,
  };
}

const trader = (prefix, word) => `
  numbered('${word}', n) AS ${prefix}_name, address('${prefix}_address', n) AS ${prefix}_address,
  draw('${prefix}_nation', n, 0, 24)::INT AS ${prefix}_nationkey,
  phone('${prefix}_phone', n, ${prefix}_nationkey) AS ${prefix}_phone,
  money(draw('${prefix}_acctbal', n, -99999, 999999)) AS ${prefix}_acctbal`;

const tables = ({ suppliers, customers, parts, orders, clerks }) => ({
  ...places(),
  supplier: `SELECT n AS s_suppkey, ${trader("s", "Supplier")},
      ${comment("s_comment", 25, 100)} || if(draw('complaint', n, 1, 2000) = 1, ' Customer sent Complaints', '')
        AS s_comment
    FROM ${upTo(suppliers)}`,
  customer: `SELECT n AS c_custkey, ${trader("c", "Customer")},
      ${oneOf("segment", words.SEGMENTS)} AS c_mktsegment, ${comment("c_comment", 29, 116)} AS c_comment
    FROM ${upTo(customers)}`,
  part: `SELECT n AS p_partkey, ${phrase("p_name", Array(5).fill(words.COLOURS))} AS p_name,
      'Manufacturer#' || draw('maker', n, 1, 5) AS p_mfgr,
      'Brand#' || draw('maker', n, 1, 5) || draw('brand', n, 1, 5) AS p_brand,
      ${phrase("type", words.TYPE_WORDS)} AS p_type, draw('size', n, 1, 50)::INT AS p_size,
      ${phrase("container", words.CONTAINER_WORDS)} AS p_container,
      money(retail_cents(n)) AS p_retailprice, ${comment("p_comment", 5, 22)} AS p_comment
    FROM ${upTo(parts)}`,
  partsupp: `SELECT (n + 3) // 4 AS ps_partkey, supplier_of(ps_partkey, n % 4) AS ps_suppkey,
      draw('stock', n, 1, 9999)::INT AS ps_availqty, money(draw('cost', n, 100, 100000)) AS ps_supplycost,
      ${comment("ps_comment", 49, 198)} AS ps_comment
    FROM ${upTo(4 * parts)}`,
  // Each order has seven places for lines, and fills the first one to seven.
  lineitem: `SELECT order_key(nth_order) AS l_orderkey, part AS l_partkey,
      supplier_of(part, draw('supplier', n, 0, 3)) AS l_suppkey, line::INT AS l_linenumber,
      money(100 * units) AS l_quantity, money(units * retail_cents(part)) AS l_extendedprice,
      money(draw('discount', n, 0, 10)) AS l_discount, money(draw('tax', n, 0, 8)) AS l_tax,
      if(received > today, 'N', ${oneOf("returned", ["A", "R"])}) AS l_returnflag,
      if(shipped > today, 'O', 'F') AS l_linestatus, shipped AS l_shipdate,
      order_date(nth_order) + draw('promised', n, 30, 90)::INT AS l_commitdate, received AS l_receiptdate,
      ${oneOf("instruction", words.INSTRUCTIONS)} AS l_shipinstruct,
      ${oneOf("mode", words.SHIP_MODES)} AS l_shipmode, ${comment("l_comment", 10, 43)} AS l_comment
    FROM (
      SELECT n, (n + 6) // 7 AS nth_order, (n + 6) % 7 + 1 AS line, DATE '1995-06-17' AS today,
        draw('part', n, 1, ${parts}) AS part, draw('units', n, 1, 50) AS units,
        order_date(nth_order) + draw('shipped', n, 1, 121)::INT AS shipped,
        shipped + draw('received', n, 1, 30)::INT AS received
      FROM ${upTo(7 * orders)} WHERE line <= draw('lines', nth_order, 1, 7))`,
  // A customer whose key is a multiple of three never orders.
  orders: `SELECT l_orderkey AS o_orderkey,
      draw('customer', n, 0, ${Math.floor((2 * customers) / 3) - 1}) * 3 // 2 + 1 AS o_custkey,
      status AS o_orderstatus, total::DECIMAL(15, 2) AS o_totalprice, order_date(n) AS o_orderdate,
      ${oneOf("priority", words.PRIORITIES)} AS o_orderpriority,
      numbered('Clerk', draw('clerk', n, 1, ${clerks})) AS o_clerk, 0 AS o_shippriority,
      ${comment("o_comment", 19, 78)} AS o_comment
    FROM (
      SELECT l_orderkey, l_orderkey // 32 * 8 + l_orderkey % 32 AS n,
        if(min(l_linestatus) = max(l_linestatus), min(l_linestatus), 'P') AS status,
        sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)) AS total
      FROM lineitem GROUP BY l_orderkey)
    ORDER BY o_orderkey`,
});

/** Writes the eight tables as Parquet files. Scale 1 has six million line items. */
export async function writeTpch(folder, scale, seed) {
  const atScaleOne = { suppliers: 1e4, customers: 15e4, parts: 2e5, orders: 15e5, clerks: 1e3 };
  const sizes = Object.fromEntries(
    Object.entries(atScaleOne).map(([name, size]) => [name, Math.max(4, Math.round(size * scale))]),
  );
  await writeTables(folder, seed, tables(sizes), macros(sizes.suppliers));
}
