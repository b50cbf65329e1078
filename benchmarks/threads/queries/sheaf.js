import { col, count, rank, sum } from "../../../dist/index.js";

export const QUERIES = {
  group: ({ events }) => events.groupBy("account").agg({ events: count(), amount: sum("amount") }),
  join: ({ events, accounts }) => events.join(accounts, { on: "account" }).select("id", "units", "weight"),
  sort: ({ events }) => events.select("id", "units", "amount").orderBy("amount"),
  window: ({ events }) =>
    events.select("id", { place: rank().over({ partitionBy: "shop", orderBy: "amount" }) }),
  scan: ({ event_file }) =>
    event_file
      .filter(col("units").gt(10))
      .groupBy("shop")
      .agg({ units: sum("units"), amount: sum("amount") }),
};
