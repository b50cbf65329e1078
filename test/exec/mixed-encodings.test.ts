// A dictionary may hold entries that no row uses. They are not keys, whatever comes before and after them.
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { col, count, DataFrame, scanParquet, SqlSession } from "../../src/index.js";

const parquet = (encoding, keys) =>
  new Uint8Array(parquetWriteBuffer({ columnData: [{ name: "k", data: keys, type: "STRING", encoding }] }));

function tally(keys) {
  return [...new Set(keys)].map((key) => [key, keys.filter((other) => other === key).length]).sort();
}

test("a dictionary cut by a limit, between two literals, adds no group", () => {
  const middle = "SELECT DISTINCT k FROM VALUES ('a'), ('ghost') t(k) ORDER BY k LIMIT 1";
  const query = `SELECT k, count(*) FROM (SELECT 'a' k UNION ALL (${middle}) UNION ALL SELECT 'a') GROUP BY k`;
  expect(new SqlSession().sql(query).toTuples()).toEqual([["a", 3]]);
});

describe.each([
  [["a"], ["a", "ghost"], ["a"]],
  [
    ["a", "b"],
    ["ghost", "b"],
    ["c", "a"],
  ],
  [
    ["a", null],
    ["a", "ghost", null],
    [null, "b"],
  ],
  [["a"], ["ghost", "a"], [null, "b"]],
])("plain %j, then the dictionary %j without its ghost, then plain %j", (before, coded, after) => {
  const isReal = col("k").isNull().or(col("k").neq("ghost"));
  const expected = tally([...before, ...coded, ...after].filter((key) => key !== "ghost"));

  async function check(frame) {
    const rowsOf = async (query) => (await query.collectAsync()).toTuples().sort();
    expect(await rowsOf(frame.groupBy("k").agg(count()))).toEqual(expected);
    expect(await rowsOf(frame.distinct())).toEqual(expected.map(([key]) => [key]));
  }

  test("in a union", () => {
    const plain = (k) => DataFrame.fromColumns({ k }, { schema: { k: "string?" } });
    // The keys of a group-by are a dictionary.
    return check(plain(before).union(plain(coded).distinct().limit(9).filter(isReal)).union(plain(after)));
  });

  test("in a filtered scan of Parquet files", async () => {
    const files = [parquet("PLAIN", before), parquet("RLE_DICTIONARY", coded), parquet("PLAIN", after)];
    await check((await scanParquet(files)).filter(isReal));
  });
});
