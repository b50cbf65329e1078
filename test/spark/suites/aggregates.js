// Every aggregate against every type. The data sets of a type are the groups of one table.
import { above, call, distinct, GROUPED, UNGROUPED, within } from "../calls.js";

const dates = (...texts) => texts.map((text) => new Date(text));
const bytes = (...lists) => lists.map((list) => Uint8Array.from(list));
const integers = (bits) => ({
  usual: [3n, -7n, 12n, 100n],
  extremes: [2n ** (bits - 1n) - 1n, -(2n ** (bits - 1n))],
});
const decimals = (high) => ({ usual: ["1.25", "-7.10", "0.01", "100.99"], extremes: [high, `-${high}`] });
const floats = (high, tiny) => ({
  usual: [1.5, -7.25, 0.375, 100],
  extremes: [high, -high],
  special: [
    [NaN, 1, NaN],
    [-0, 0, -0, 2],
    [Infinity, 1, -Infinity],
    [Infinity, 1, 2],
    [tiny, 0],
  ],
});
const instants = {
  usual: dates("2024-02-29T12:30:00.123Z", "1969-12-31T23:59:59.999Z", "2000-01-01", "2038-01-19T03:14:08Z"),
  extremes: dates("9999-12-31T23:59:59Z", "0001-01-01"),
};

/** Four usual values of each type, its highest and lowest, and data sets that only it has. */
const TYPES = {
  int: integers(32n),
  bigint: integers(64n),
  double: floats(Number.MAX_VALUE, Number.MIN_VALUE),
  "decimal(10,2)": decimals("99999999.99"),
  "decimal(38,6)": decimals(`${"9".repeat(32)}.999999`),
  string: { usual: ["3", "-7.5", " 12 ", "1e2"], extremes: ["😀", "\uffee"] },
  boolean: { usual: [true, false, true, true] },
  float: floats(3.4028234663852886e38, 2 ** -149),
  tinyint: integers(8n),
  smallint: integers(16n),
  "decimal(18,4)": decimals("99999999999999.9999"),
  date: {
    usual: dates("2024-02-29", "1969-12-31", "2000-01-01", "2038-01-19"),
    extremes: dates("9999-12-31", "0001-01-01"),
  },
  timestamp: instants,
  timestamp_ntz: instants,
  "interval year to month": {
    usual: [14, -7, 0, 100].map((months) => ({ months })),
    extremes: [2 ** 31 - 1, 1 - 2 ** 31].map((months) => ({ months })),
  },
  "interval day to second": {
    usual: [1_500_001n, -7n, 0n, 86_400_000_000n].map((microseconds) => ({ microseconds })),
    extremes: [2n ** 63n - 1n, 1n - 2n ** 63n].map((microseconds) => ({ microseconds })),
  },
  binary: { usual: bytes([1, 2], [], [255, 128, 0, 7, 200], [1]) },
  "array<int?>": { usual: [[1n, 2n], [], [1n, null], [1n]] },
  "struct<a:int?,b:string?>": {
    usual: [
      { a: 1n, b: "x" },
      { a: null, b: "y" },
      { a: 1n, b: null },
      { a: -2n, b: "" },
    ],
  },
  "map<string,int?>": {
    usual: [
      [["a", 1n]],
      [],
      [
        ["b", null],
        ["a", 2n],
      ],
      [["c", 3n]],
    ].map((entries) => new Map(entries)),
  },
  void: { usual: [null, null, null, null] },
};

const each = (names, ...args) => names.split(" ").map((name) => call(name, ...args));
const TOTALS = each("sum avg try_sum try_avg", "x");
const PICKS = [
  ...each("count min max first last collect_list collect_set approx_count_distinct", "x"),
  call("mode", "x", true),
];
const QUANTILES = [
  call("median", "x"),
  call("percentile", "x", [0, 0.3, 1]),
  call("percentile_approx", "x", [0, 0.3, 1]),
];
const ALL = [
  ...PICKS,
  ...each("any_value mode", "x"),
  ...each("first last", "x", true),
  ...each("max_by min_by", "x", "y"),
  ...each("max_by min_by", "y", "x"),
  ...TOTALS,
  ...QUANTILES,
  call("percentile", "x", 0.5, "n"),
  within(call("percentile_cont", 0.25), "x", "desc"),
  within(call("percentile_disc", 0.25), "x"),
  call("histogram_numeric", "x", 3),
  ...each("stddev_samp stddev_pop var_samp var_pop skewness kurtosis", "x"),
  ...each("covar_pop covar_samp corr", "x", "y"),
  ...each(
    "regr_count regr_avgx regr_avgy regr_sxx regr_syy regr_sxy regr_slope regr_intercept regr_r2",
    "y",
    "x",
  ),
  ...each("bit_and bit_or bit_xor bool_and bool_or count_if listagg", "x"),
  call("count_min_sketch", "x", 0.5, 0.5, 1),
];
const VARIANTS = [
  ...[...each("count sum avg median stddev", "x"), call("count", "x", "n")].map(distinct),
  ...each("count sum max first collect_list median", "x").map((aggregate) => above(aggregate, "y", 2)),
  above(distinct(call("sum", "x")), "y", 2),
];

function table(type, dataSets) {
  const rows = dataSets.flatMap((values, g) =>
    values.map((x, i) => [BigInt(g), x, ((i * 5) % 7) + 0.5, BigInt(i % 3)]),
  );
  return { t: { schema: { g: "int", x: type === "void" ? type : `${type}?`, y: "double", n: "int" }, rows } };
}

function everyAggregate([
  type,
  {
    usual: [a, b, c, d],
    special = [],
  },
]) {
  const tables = table(type, [[null, a, b, c, a, d, null], [b], [null, null], [d, b], ...special]);
  return { name: `${type}, grouped`, tables, ...GROUPED, columns: ALL };
}

function atTheLimits(type) {
  const [high, low] = TYPES[type].extremes;
  const overflowing = { tables: table(type, [[high, high]]), ...UNGROUPED };
  return [
    {
      name: `${type}, extremes`,
      tables: table(type, [[high, low, null], [high], [low]]),
      ...GROUPED,
      columns: [...PICKS, ...(type === "string" ? [] : QUANTILES)],
    },
    ...(/^(bigint|decimal\(38|double|interval|string)/.test(type)
      ? [
          { name: `${type}, highest twice`, ...overflowing, columns: TOTALS },
          {
            name: `${type}, highest twice, not ANSI`,
            ...overflowing,
            settings: { ansi: false },
            columns: TOTALS,
          },
        ]
      : []),
  ];
}

function variants(type) {
  const [a, b, c, d] = TYPES[type].usual;
  const values = [a, null, b, c, a, d, b];
  return [
    {
      name: `${type}, ungrouped`,
      tables: table(type, [values]),
      ...UNGROUPED,
      columns: [...PICKS, ...TOTALS, ...QUANTILES],
    },
    {
      name: `${type}, distinct and filtered`,
      tables: table(type, [values, [a], [null]]),
      ...GROUPED,
      columns: VARIANTS,
    },
  ];
}

export default [
  ...Object.entries(TYPES).map(everyAggregate),
  { name: "int, empty", tables: table("int", []), ...UNGROUPED, columns: ALL },
  { name: "int, no groups", tables: table("int", []), ...GROUPED, columns: [...PICKS, ...TOTALS] },
  ...Object.keys(TYPES)
    .filter((type) => TYPES[type].extremes)
    .flatMap(atTheLimits),
  ...["bigint", "double", "decimal(10,2)", "string"].flatMap(variants),
  ...["bigint", "decimal(38,6)"].map((type) => {
    const [high, low] = TYPES[type].extremes;
    return {
      name: `${type}, overflows on the way`,
      tables: table(type, [[high, high, low]]),
      ...UNGROUPED,
      columns: each("sum try_sum", "x"),
    };
  }),
  {
    name: "int, other names and arguments",
    tables: table("int", [[5n, null, 1n, 9n, 5n], [2n]]),
    ...GROUPED,
    columns: [
      ...each("mean array_agg first_value last_value", "x"),
      call("approx_percentile", "x", 0.5, 2),
      call("percentile", "x", 1.5),
      call("percentile", "x", 0.3, 2),
      call("percentile", "x", 0.5, "y"),
      call("percentile_approx", "x", 0.5, 0),
      call("histogram_numeric", "x", 1),
      call("count_min_sketch", "x", 0.5, 1.5, 1),
      within(call("percentile_disc", 0.5), "x", "desc"),
    ],
  },
  {
    name: "timestamp, in another zone",
    tables: table("timestamp", [instants.usual]),
    settings: { timeZone: "America/New_York" },
    ...UNGROUPED,
    columns: [call("listagg", "x", ", "), call("avg", "x")],
  },
  {
    name: "double, constant",
    tables: table("double", [[2, 2, 2]]),
    ...UNGROUPED,
    columns: [
      ...each("skewness kurtosis variance std", "x"),
      ...each("corr regr_r2 regr_slope", "x", "y"),
      ...each("regr_r2 regr_slope", "y", "x"),
    ],
  },
  {
    name: "string, joined",
    tables: table("string", [["b", null, "", "a", "b", "É"], [null]]),
    ...GROUPED,
    columns: [
      call("listagg", "x", ", "),
      within(call("string_agg", "x", "-"), "y", "desc"),
      within(call("mode"), "x", "desc"),
    ],
  },
  // Apart from the last query, since a DISTINCT changes the order in which Spark feeds the other aggregates.
  {
    name: "string, joined once each",
    tables: table("string", [["b", null, "", "a", "b", "É"], [null]]),
    ...GROUPED,
    columns: [distinct(within(call("listagg", "x", "-"), "x"))],
  },
  {
    name: "string, as booleans",
    tables: table("string", [["true", "no", null], ["1"]]),
    ...GROUPED,
    columns: each("count_if any some every", "x"),
  },
];
