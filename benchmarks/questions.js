/**
 * The questions, each in every engine's spelling; an engine without one sits the question out. All name
 * their result's columns alike. `inexact` lists the columns whose last digits may differ, and `tolerance`
 * allows them more than rounding. q1 to q10 are those of the H2O db-benchmark.
 */
export const QUESTIONS = [
  {
    id: "q1",
    title: "sum by id1",
    duckdb: "SELECT id1, sum(v1) AS v1 FROM x GROUP BY id1",
    sheaf: (x, { sum }) => x.groupBy("id1").agg({ v1: sum("v1") }),
    polars: (x, { col, groupBy }) => groupBy(x, "id1").agg(col("v1").sum()),
    arquero: (x, { op }) => x.groupby("id1").rollup({ v1: op.sum("v1") }),
  },
  {
    id: "q2",
    title: "sum by id1, id2",
    duckdb: "SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY id1, id2",
    sheaf: (x, { sum }) => x.groupBy("id1", "id2").agg({ v1: sum("v1") }),
    polars: (x, { col, groupBy }) => groupBy(x, "id1", "id2").agg(col("v1").sum()),
    arquero: (x, { op }) => x.groupby("id1", "id2").rollup({ v1: op.sum("v1") }),
  },
  {
    id: "q3",
    title: "sum, mean by id3",
    inexact: ["v3"],
    duckdb: "SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id3",
    sheaf: (x, { avg, sum }) => x.groupBy("id3").agg({ v1: sum("v1"), v3: avg("v3") }),
    polars: (x, { col, groupBy }) => groupBy(x, "id3").agg(col("v1").sum(), col("v3").mean()),
    arquero: (x, { op }) => x.groupby("id3").rollup({ v1: op.sum("v1"), v3: op.mean("v3") }),
  },
  {
    id: "q4",
    title: "three means by id4",
    inexact: ["v1", "v2", "v3"],
    duckdb: "SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM x GROUP BY id4",
    sheaf: (x, { avg }) => x.groupBy("id4").agg({ v1: avg("v1"), v2: avg("v2"), v3: avg("v3") }),
    polars: (x, { col, groupBy }) =>
      groupBy(x, "id4").agg(col("v1").mean(), col("v2").mean(), col("v3").mean()),
    arquero: (x, { op }) =>
      x.groupby("id4").rollup({ v1: op.mean("v1"), v2: op.mean("v2"), v3: op.mean("v3") }),
  },
  {
    id: "q5",
    title: "three sums by id6",
    inexact: ["v3"],
    duckdb: "SELECT id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3 FROM x GROUP BY id6",
    sheaf: (x, { sum }) => x.groupBy("id6").agg({ v1: sum("v1"), v2: sum("v2"), v3: sum("v3") }),
    polars: (x, { col, groupBy }) => groupBy(x, "id6").agg(col("v1").sum(), col("v2").sum(), col("v3").sum()),
    arquero: (x, { op }) => x.groupby("id6").rollup({ v1: op.sum("v1"), v2: op.sum("v2"), v3: op.sum("v3") }),
  },
  {
    id: "q7",
    title: "max - min by id3",
    duckdb: "SELECT id3, max(v1) - min(v2) AS spread FROM x GROUP BY id3",
    sheaf: (x, { max, min }) => x.groupBy("id3").agg({ spread: max("v1").sub(min("v2")) }),
    polars: (x, { col, groupBy }) =>
      groupBy(x, "id3").agg(col("v1").max().sub(col("v2").min()).alias("spread")),
    arquero: (x) => x.groupby("id3").rollup({ spread: "d => op.max(d.v1) - op.min(d.v2)" }),
  },
  {
    id: "percentile",
    title: "with a filtered sum, by id1",
    inexact: ["upper"],
    duckdb: `SELECT id1, sum(v1) FILTER (WHERE v2 > 7) AS total,
               percentile_cont(0.25) WITHIN GROUP (ORDER BY v3 DESC) AS upper
             FROM x GROUP BY id1`,
    sheaf: (x, { col, desc, percentileCont, sum }) =>
      x.groupBy("id1").agg({
        total: sum("v1").filter(col("v2").gt(7)),
        upper: percentileCont(0.25).withinGroup(desc("v3")),
      }),
    polars: (x, { col, groupBy }) =>
      groupBy(x, "id1").agg(
        col("v1").filter(col("v2").gt(7)).sum().alias("total"),
        col("v3").quantile(0.75, "linear").alias("upper"),
      ),
    arquero: (x, { op }) =>
      x
        .groupby("id1")
        .rollup({ total: "d => op.sum(d.v2 > 7 ? d.v1 : null)", upper: op.quantile("v3", 0.75) }),
  },
  {
    id: "decimal",
    title: "decimal sum by id1",
    inexact: ["total"],
    duckdb: "SELECT id1, sum(price)::DOUBLE AS total FROM x GROUP BY id1",
    sheaf: (x, { sum }) => x.groupBy("id1").agg({ total: sum("price").cast("double") }),
  },
  {
    id: "distinct",
    title: "distinct id6 by id1",
    duckdb: "SELECT id1, count(DISTINCT id6) AS n FROM x GROUP BY id1",
    sheaf: (x, { count }) => x.groupBy("id1").agg({ n: count("id6").distinct() }),
    polars: (x, { col, groupBy }) => groupBy(x, "id1").agg(col("id6").dropNulls().nUnique().alias("n")),
  },
  {
    id: "median",
    title: "exact median by id1",
    inexact: ["middle"],
    duckdb: "SELECT id1, median(v3) AS middle FROM x GROUP BY id1",
    sheaf: (x, { median }) => x.groupBy("id1").agg({ middle: median("v3") }),
    polars: (x, { col, groupBy }) => groupBy(x, "id1").agg(col("v3").median().alias("middle")),
  },
  {
    id: "approximate",
    title: "approximate percentile by id1",
    inexact: ["upper"],
    tolerance: 0.01,
    duckdb: "SELECT id1, approx_quantile(v3, 0.9) AS upper FROM x GROUP BY id1",
    sheaf: (x, { percentileApprox }) => x.groupBy("id1").agg({ upper: percentileApprox("v3", 0.9) }),
  },
];
