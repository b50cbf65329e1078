import { expect, test } from "vitest";
import { col, count, DataFrame, SqlSession } from "../../src/index.js";
import { ints, outlineOf, stepsOf } from "./plans.js";

const SALES = 100_000;
const dimension = (name, rows) =>
  DataFrame.fromColumns({
    [`${name}_id`]: ints(rows, (i) => i),
    [`${name}_kind`]: ints(rows, (i) => i % 50),
  });
const sales = DataFrame.fromColumns({
  sales_id: ints(SALES, (i) => i),
  sales_item: ints(SALES, (i) => (i * 7) % 5000),
  sales_shop: ints(SALES, (i) => i % 199),
  sales_buyer: ints(SALES, (i) => (i * 13) % 20_000),
});
const [item, shop, buyer] = [dimension("item", 5000), dimension("shop", 199), dimension("buyer", 20_000)];
const session = new SqlSession();
for (const [name, frame] of Object.entries({ sales, item, shop, buyer })) session.register(name, frame);
const counted = (from) => session.sql(`SELECT count(*) FROM ${from}`);
const outline = (from) => outlineOf(counted(from)).slice("aggregate(".length, -1);

test("no cross product is made where a path of keys exists, and the most selective join comes first", () => {
  const from = `shop, item, sales WHERE sales_shop = shop_id AND sales_item = item_id AND item_kind = 0`;
  expect(outline(from)).toBe("inner(inner(sales, filter(item)), shop)");
  expect(counted(from).toTuples()).toEqual([[SALES / 50]]);
});

test("small tables are joined to each other first, by keys that may be expressions", () => {
  const from = `sales JOIN buyer ON sales_buyer = buyer_id JOIN shop ON buyer_id % 199 = shop_id WHERE shop_kind = 1`;
  expect(outline(from)).toBe("inner(sales, inner(buyer, filter(shop)))");
});

test("two tables that equal a third are joined to each other", () => {
  const from = "sales, buyer, item WHERE sales_buyer = buyer_id AND sales_buyer = item_id AND item_kind = 1";
  expect(outline(from)).toBe("inner(sales, inner(buyer, filter(item)))");
});

test("a selective semi join moves down to the table that it reads", () => {
  const from = "sales JOIN item ON sales_item = item_id SEMI JOIN shop ON item_id = shop_id";
  expect(outline(from)).toBe("inner(sales, semi(item, shop))");
});

test.each(["ANTI", "LEFT"])("a %s join waits for a join that leaves fewer rows", (how) => {
  const from = `sales ${how} JOIN buyer ON sales_id = buyer_id JOIN shop ON sales_shop = shop_id AND shop_kind = 1`;
  expect(outline(from)).toMatch(/^(anti|left)\(inner\(sales, filter\(shop\)\), buyer\)$/);
});

test("a column that is computed between two joins does not hold them in place", () => {
  const joined = sales
    .join(buyer, { on: { sales_buyer: "buyer_id" } })
    .withColumn("parity", col("buyer_kind").mod(2))
    .join(item.filter(col("item_kind").eq(0)), { on: { sales_item: "item_id" } })
    .agg(count("parity"));
  expect(outlineOf(joined)).toMatch(/inner\((buyer, )?inner\(sales, filter\(item\)\)/);
  expect(joined.toTuples()).toEqual([[SALES / 50]]);
});

test("a join that can fail keeps its inputs", () => {
  const from = `sales JOIN buyer ON sales_buyer = buyer_id JOIN shop ON 199 DIV buyer_kind = shop_id`;
  expect(outline(from)).toBe("inner(inner(sales, buyer), shop)");
});

test("where order shows and little is to be gained, joins stay as they were written", () => {
  const joined = sales
    .join(buyer, { on: { sales_buyer: "buyer_id" } })
    .join(shop, { on: { sales_shop: "shop_id" } });
  expect(outlineOf(joined)).toBe("inner(inner(sales, buyer), shop)");
  const small = dimension("a", 3)
    .join(dimension("b", 30), { on: { a_id: "b_id" } })
    .join(dimension("c", 300), { on: { a_id: "c_id" } });
  expect(outlineOf(small)).toBe("inner(inner(a, b), c)");
});

test("a stream stays leftmost", () => {
  const stream = DataFrame.fromStream((async function* () {})(), { schema: { stream_id: "int" } });
  const joined = stream
    .join(sales, { on: { stream_id: "sales_id" } })
    .join(item.filter(col("item_kind").eq(1)), { on: { sales_item: "item_id" } });
  expect(outlineOf(joined)).toBe("inner(inner(stream, sales), filter(item))");
});

test("a hash table keeps only the columns that are read above it", () => {
  const steps = stepsOf(counted("sales JOIN item ON sales_item = item_id WHERE item_kind = 1"));
  expect(steps.slice(-3, -1)).toEqual(["Project [item_id]", "Filter (item_kind = 1)"]);
});

test.each([20, 60])("%i tables in a shuffled chain need no cross product", (length) => {
  const tables = Array.from({ length }, (_, i) => `shop t${(i * 7) % length}`);
  const keys = tables.slice(1).map((_, i) => `t${i}.shop_kind = t${i + 1}.shop_id`);
  const from = `${tables.join(", ")} WHERE ${keys.join(" AND ")}`;
  expect(outline(from)).not.toContain("product");
  expect(counted(from).toTuples()).toEqual([[199]]);
});

test("a chain of 500 joins is planned", () => {
  let joined = shop.select("shop_id");
  for (let i = 0; i < 500; i++) joined = joined.join(shop.select("shop_id"), { on: "shop_id" });
  expect(joined.count()).toBe(199);
});
