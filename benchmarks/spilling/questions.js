/** Questions whose state grows with the line items; `queries/` has each engine's spelling. */
export const QUESTIONS = [
  { id: "group", title: "by order and part", inexact: ["price"] },
  { id: "median", title: "of the price for each part", inexact: ["price"] },
  { id: "join", title: "to the orders", inexact: ["price", "total"] },
  { id: "rank", title: "by price within each supplier" },
  { id: "sort", title: "by price", inexact: ["price"], ordered: true },
];
