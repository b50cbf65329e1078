export const QUERIES = {
  group: () => "SELECT account, count() AS events, sum(amount) AS amount FROM events GROUP BY account",
  join: () => "SELECT id, units, weight FROM events JOIN accounts USING (account)",
  // Sheaf's sort is stable, and the rows are in the order of their ids.
  sort: () => "SELECT id, units, amount FROM events ORDER BY amount, id",
  window: () => "SELECT id, rank() OVER (PARTITION BY shop ORDER BY amount) AS place FROM events",
  scan: () =>
    "SELECT shop, sum(units) AS units, sum(amount) AS amount FROM event_file WHERE units > 10 GROUP BY shop",
};
