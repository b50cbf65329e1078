// Where Sheaf differs from Spark on purpose; docs/compatibility.md tells users. The first entry whose `cases`
// match a case's name gives its answer, from Spark's and from Spark's to other columns of the same query.

const always = (answer) => () => answer;
const inputType = (query) => query.tables.t.schema.x.replaceAll("?", "");

/** The second lowest value of the first group, which is its lower quartile. In the other groups, that is the lowest. */
const SECOND_LOWEST = {
  string: "-7.5",
  boolean: true,
  date: "946684800000000",
  timestamp: "946684800000000",
  timestamp_ntz: "946684800000000",
  binary: "01",
  "array<int>": [1],
  "struct<a:int,b:string>": [-2, ""],
};

const widest = (type, high) => ({
  type: `array<${type}>`,
  values: [
    [`-${high}`, `-${high}`, high],
    [high, high, high],
    [`-${high}`, `-${high}`, `-${high}`],
  ],
});

export const DIFFERENCES = [
  {
    reason: "mode counts equal maps together, where Spark counts each one apart",
    cases: /^map.*: mode\(/,
    answer: (_, { sparkAnswer }) => {
      const { type, values } = sparkAnswer("mode(x, true)");
      return { type, values: values.with(0, [["a", 1]]) };
    },
  },
  {
    reason: "a tie of mode goes to the lowest value",
    cases: /, grouped: mode\(x\)$/,
    answer: (_, { sparkAnswer }) => sparkAnswer("mode(x, true)"),
  },
  {
    reason: "percentile_disc takes any orderable type",
    cases: /^(string|boolean|date|timestamp|binary|array|struct).*, grouped: percentile_disc/,
    answer(_, { sparkAnswer }) {
      const { type, values } = sparkAnswer("min(x)");
      return { type, values: values.with(0, SECOND_LOWEST[type]) };
    },
  },
  {
    reason: "percentile_disc returns its input type",
    cases: /^(?!map).*: percentile_disc/,
    answer({ values }, { query }) {
      const type = inputType(query);
      const isText = /^(bigint|decimal)/.test(type);
      return { type, values: values.map((value) => (isText && value !== null ? String(value) : value)) };
    },
  },
  {
    reason: "a date is refused as the wrong type, where Spark tries it as a TIME and refuses that",
    cases: /^(date|timestamp).*: (median|percentile|percentile_cont)\(/,
    answer: always({ error: "DATATYPE_MISMATCH" }),
  },
  {
    reason: "percentile_approx keeps the lowest of [NaN, 1, NaN], which Spark loses",
    cases: /^(double|float), grouped: percentile_approx/,
    answer: ({ type, values }) => ({ type, values: values.with(4, [1, 1, "NaN"]) }),
  },
  {
    reason: "percentile_approx gives the last double below 1e14, where Spark's answer leaves the type",
    cases: /^decimal\(18,4\), extremes: percentile_approx/,
    answer: always(widest("decimal(18,4)", "99999999999999.98")),
  },
  {
    reason: "percentile_approx gives the last double below 1e32, where Spark's answer leaves the type",
    cases: /^decimal\(38,6\), extremes: percentile_approx/,
    answer: always(widest("decimal(38,6)", "99999999999999990000000000000000")),
  },
  {
    reason: "a Date holds milliseconds",
    cases: /^timestamp.*: histogram_numeric/,
    answer: ({ type, values }) => ({
      type,
      values: values.map((bins) => bins && bins.map(([x, y]) => [String(Math.floor(x / 1000) * 1000), y])),
    }),
  },
  {
    reason: "every total that overflows is ARITHMETIC_OVERFLOW",
    cases: /^interval.*, highest twice.*: (sum|avg)\(/,
    answer: always({ error: "ARITHMETIC_OVERFLOW" }),
  },
  {
    reason: "a sum overflows only if its true total does not fit",
    cases: /^bigint, overflows on the way/,
    answer: always({ type: "bigint", values: [String(2n ** 63n - 2n)] }),
  },
  {
    reason: "a sum overflows only if its true total does not fit",
    cases: /^decimal\(38,6\), overflows on the way/,
    answer: always({ type: "decimal(38,6)", values: [`${"9".repeat(32)}.999999`] }),
  },
];
