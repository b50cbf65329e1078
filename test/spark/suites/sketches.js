// Sketches of 1 to a million distinct values. Each size is a group.
import { call, GROUPED } from "../calls.js";

const SMALL = [1, 2, 5, 10, 30, 100, 300, 400, 500, 700, 1000, 1300, 2000, 2600, 4000];

function ranges(sizes, type, convert) {
  const sql = `SELECT g, CAST(id AS ${type}) AS x FROM (SELECT explode(array(${sizes})) AS g) LATERAL VIEW explode(sequence(1, g)) AS id`;
  const rows = () => sizes.flatMap((g) => Array.from({ length: g }, (_, i) => [g, convert(i + 1)]));
  return { t: { schema: { g: "int", x: type }, sql, rows } };
}

const distinctCounts = [
  call("approx_count_distinct", "x"),
  call("approx_count_distinct", "x", 0.3),
  call("approx_count_distinct", "x", 0.15),
];
const frequencies = call("count_min_sketch", "x", 0.4, 0.8, -7);

export default [
  {
    name: "int",
    tables: ranges(SMALL, "int", Number),
    ...GROUPED,
    columns: [
      ...distinctCounts,
      frequencies,
      call("percentile_approx", "x", [0.01, 0.5, 0.9], 50),
      call("histogram_numeric", "x", 4),
    ],
  },
  {
    name: "string",
    tables: ranges(SMALL, "string", String),
    ...GROUPED,
    columns: [...distinctCounts, frequencies],
  },
  { name: "double", tables: ranges(SMALL, "double", Number), ...GROUPED, columns: distinctCounts },
  {
    name: "bigint, large",
    tables: ranges([10_000, 40_000, 100_000, 1_000_000], "bigint", Number),
    ...GROUPED,
    columns: [call("approx_count_distinct", "x"), call("approx_count_distinct", "x", 0.02), frequencies],
  },
];
