/** The ids of the ten questions of the H2O db-benchmark. */
export const H2O = Array.from({ length: 10 }, (_, i) => `q${i + 1}`);

/** Makes the decimal column and the second table, which two questions read. */
export const EXTRAS_SQL = `CREATE OR REPLACE TABLE x AS SELECT *, v3::DECIMAL(12, 6) AS price FROM x;
  CREATE TABLE lookup AS SELECT id6, sum(v1)::BIGINT AS weight FROM x GROUP BY id6`;

const awkwardSum = (id, title, ...keys) => ({
  id,
  title,
  awkward: true,
  duckdb: `SELECT ${keys}, sum(v1) AS v1 FROM x GROUP BY ALL`,
  sheaf: (x, { sum }) => x.groupBy(...keys).agg({ v1: sum("v1") }),
  polars: (x, { col, groupBy }) => groupBy(x, ...keys).agg(col("v1").sum()),
});

const awkwardMedian = (id, title) => ({
  id,
  title,
  awkward: true,
  duckdb: `SELECT median(${id}) AS middle FROM x`,
  sheaf: (x, { median }) => x.agg({ middle: median(id) }),
  polars: (x, { col }) => x.select(col(id).median().alias("middle")),
});

/**
 * The questions, each in every engine's spelling; an engine without one sits the question out. All name
 * their result's columns alike. `inexact` lists the columns whose last digits may differ, and `tolerance`
 * allows them more than rounding.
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
    id: "q6",
    title: "median, sd by id4, id5",
    inexact: ["middle", "sd"],
    duckdb: `SELECT id4, id5, median(v3) AS middle, stddev(v3) AS sd FROM x GROUP BY id4, id5`,
    sheaf: (x, { median, stddev }) => x.groupBy("id4", "id5").agg({ middle: median("v3"), sd: stddev("v3") }),
    polars: (x, { col, groupBy }) =>
      groupBy(x, "id4", "id5").agg(col("v3").median().alias("middle"), col("v3").std().alias("sd")),
    arquero: (x, { op }) => x.groupby("id4", "id5").rollup({ middle: op.median("v3"), sd: op.stdev("v3") }),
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
    id: "q8",
    title: "top two by id6",
    duckdb: `SELECT id6, v3 FROM x WHERE v3 IS NOT NULL QUALIFY row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2`,
    sheaf: (x, { col, desc, rowNumber }) =>
      x
        .select("id6", "v3")
        .filter(col("v3").isNotNull())
        .filter(
          rowNumber()
            .over({ partitionBy: "id6", orderBy: desc("v3") })
            .lte(2),
        ),
    polars: (x, { col, groupBy }) =>
      groupBy(x.filter(col("v3").isNotNull()), "id6")
        .agg(col("v3").sort(true).head(2))
        .explode("v3"),
  },
  {
    id: "q9",
    title: "r squared by id2, id4",
    inexact: ["r2"],
    tolerance: 1e-6,
    duckdb: `SELECT id2, id4, nullif(pow(corr(v1, v2), 2), 'NaN') AS r2 FROM x GROUP BY id2, id4`,
    sheaf: (x, { corr, pow }) => x.groupBy("id2", "id4").agg({ r2: pow(corr("v1", "v2"), 2) }),
    polars: (x, { col, groupBy, pearsonCorr }) =>
      groupBy(x, "id2", "id4").agg(pearsonCorr(col("v1"), col("v2")).pow(2).alias("r2")),
    arquero: (x) => x.groupby("id2", "id4").rollup({ r2: "d => op.corr(d.v1, d.v2) ** 2" }),
  },
  {
    id: "q10",
    title: "sum, count by all six keys",
    inexact: ["v3"],
    duckdb: `SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS v3, count(*) AS n FROM x GROUP BY ALL`,
    sheaf: (x, { count, sum }) =>
      x.groupBy("id1", "id2", "id3", "id4", "id5", "id6").agg({ v3: sum("v3"), n: count() }),
    polars: (x, { col, groupBy }) =>
      groupBy(x, "id1", "id2", "id3", "id4", "id5", "id6").agg(col("v3").sum(), col("v1").count().alias("n")),
    arquero: (x, { op }) =>
      x.groupby("id1", "id2", "id3", "id4", "id5", "id6").rollup({ v3: op.sum("v3"), n: op.count() }),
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
  {
    id: "rank",
    title: "by v3 within id4",
    duckdb: `SELECT id4, v3, rank() OVER (PARTITION BY id4 ORDER BY v3 NULLS FIRST) AS place FROM x`,
    sheaf: (x, { rank }) =>
      x.select("id4", "v3", { place: rank().over({ partitionBy: "id4", orderBy: "v3" }) }),
  },
  {
    id: "moving-sum",
    title: "100 rows wide",
    inexact: ["moving"],
    duckdb: `SELECT id4, sum(v3) OVER (PARTITION BY id4 ORDER BY id6 NULLS FIRST, v3 NULLS FIRST ROWS 99 PRECEDING) AS moving FROM x`,
    sheaf: (x, { sum }) =>
      x.select("id4", {
        moving: sum("v3").over({ partitionBy: "id4", orderBy: ["id6", "v3"], rows: [-99, 0] }),
      }),
  },
  {
    id: "median-10",
    title: "moving, 10 rows wide",
    inexact: ["moving"],
    duckdb: `SELECT id4, median(v3) OVER (PARTITION BY id4 ORDER BY id6 NULLS FIRST, v3 NULLS FIRST ROWS 9 PRECEDING) AS moving FROM x`,
    sheaf: (x, { median }) =>
      x.select("id4", {
        moving: median("v3").over({ partitionBy: "id4", orderBy: ["id6", "v3"], rows: [-9, 0] }),
      }),
  },
  {
    id: "median-10000",
    title: "moving, 10,000 rows wide",
    inexact: ["moving"],
    duckdb: `SELECT id4, median(v3) OVER (PARTITION BY id4 ORDER BY id6 NULLS FIRST, v3 NULLS FIRST ROWS 9999 PRECEDING) AS moving FROM x`,
    sheaf: (x, { median }) =>
      x.select("id4", {
        moving: median("v3").over({ partitionBy: "id4", orderBy: ["id6", "v3"], rows: [-9999, 0] }),
      }),
  },
  {
    id: "sort",
    title: "three columns by v3",
    duckdb: `SELECT id4, id6, v3 FROM x ORDER BY v3`,
    sheaf: (x) => x.select("id4", "id6", "v3").orderBy("v3"),
  },
  {
    id: "rollup",
    title: "sum by id1, id2",
    duckdb: `SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY ROLLUP (id1, id2)`,
    sheaf: (x, { sum }) => x.rollup("id1", "id2").agg({ v1: sum("v1") }),
  },
  {
    id: "join",
    title: "to one row for each id6",
    duckdb: `SELECT id6, v3, weight FROM x JOIN lookup USING (id6)`,
    sheaf: (x, { lookup }) => x.select("id6", "v3").join(lookup, { on: "id6" }),
  },
  awkwardSum("skewed", "half the rows in one group", "skewed"),
  awkwardSum("big", "64-bit keys", "big"),
  awkwardSum("long", "64-byte strings with one prefix", "long"),
  awkwardSum("wide", "five keys of four types", "big", "skewed", "id1", "id4", "v3"),
  awkwardMedian("ramp", "median of sorted values"),
  awkwardMedian("pipe", "median of values that rise, then fall"),
];
