import { writeTables } from "../seeded-sql.js";

/** Writes `events`, and `accounts` with a quarter of its rows. Keys are scattered, as no order or range should help. */
export async function writeEvents(folder, rows, seed) {
  const accounts = Math.ceil(rows / 4);
  const key = (nth) => `(bits('key', ${nth}) >> 11)::BIGINT`;
  await writeTables(folder, seed, {
    events: `SELECT n::INT AS id, ${key(`draw('account', n, 0, ${accounts - 1})`)} AS account,
        draw('shop', n, 1, 1000)::INT AS shop, draw('units', n, 1, 100)::INT AS units,
        (bits('amount', n) >> 11) / 2 ** 53 AS amount
      FROM range(${rows}) AS numbers(n)`,
    accounts: `SELECT ${key("n")} AS account, draw('weight', n, 1, 100)::INT AS weight
      FROM range(${accounts}) AS numbers(n)`,
  });
}
