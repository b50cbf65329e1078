const H2O = ["q1", "q2", "q3", "q4", "q5", "q6", "q7", "q8", "q9", "q10"];

/** What a target is set for, unless it says otherwise. */
const USUAL = { rows: 10_000_000, variant: "standard", threads: "all", peers: ["duckdb", "polars"] };

/**
 * The targets. A ratio is Sheaf's warm time over that of the fastest of `peers`. `mean` bounds the
 * geometric mean of the questions' ratios, and `worst` each one.
 */
export const TARGETS = [
  {
    title: "q1-q5 and q7, one thread, against DuckDB",
    questions: ["q1", "q2", "q3", "q4", "q5", "q7"],
    threads: "1",
    peers: ["duckdb"],
    mean: 1,
  },
  { title: "H2O, dictionary strings", questions: H2O, mean: 0.5, worst: 1 },
  { title: "H2O, plain strings", questions: H2O, variant: "plain", mean: 0.8 },
  { title: "H2O, K = 2", questions: H2O, variant: "k2", mean: 0.7 },
  { title: "H2O, 5% NULLs", questions: H2O, variant: "nulls", mean: 0.7 },
  { title: "H2O, sorted", questions: H2O, variant: "sorted", mean: 0.7 },
  { title: "Filtered sum, descending percentile", questions: ["percentile"], mean: 0.5 },
  {
    title: "Decimal sum, distinct count, approximate percentile, rollup",
    questions: ["decimal", "distinct", "approximate", "rollup"],
    mean: 1,
    worst: 1,
  },
  {
    title: "Rank, moving sum, moving medians, sort, join",
    questions: ["rank", "moving-sum", "median-10", "median-10000", "sort", "join"],
    mean: 1,
  },
].map((target) => ({ ...USUAL, ...target }));
