/** One question for each way of dividing work; `queries/` has each engine's spelling. */
export const QUESTIONS = [
  { id: "group", title: "a group for about every four rows", inexact: ["amount"] },
  { id: "join", title: "to a table a quarter of the size" },
  { id: "sort", title: "three columns by a double", ordered: true },
  { id: "window", title: "rank within 1,000 partitions" },
  { id: "scan", title: "Parquet, filtered and summed", inexact: ["amount"], scans: true },
];
