// One row with a value of every type, and one of NULLs. The fixtures hold these rows, so they must never change.

/** For each column, its type and its value. */
export const columnsOf = ({ DayTimeInterval, YearMonthInterval }) => ({
  text: ["string", 'é, "quoted"\n😀'],
  flag: ["boolean", true],
  tiny: ["tinyint", -128],
  small: ["smallint", 32767],
  whole: ["int", -2147483648],
  big: ["bigint", 2n ** 63n - 1n],
  single: ["float", 1.5],
  real: ["double", -1.25e-300],
  exact: ["decimal(38,10)", "1234567890123456789012345678.0123456789"],
  day: ["date", new Date("1500-02-28")],
  instant: ["timestamp", new Date("2024-02-29T23:59:59.123Z")],
  local: ["timestamp_ntz", new Date("1969-12-31T23:59:59.999Z")],
  months: ["interval year to month", new YearMonthInterval(-14)],
  length: ["interval day to second", new DayTimeInterval(93_784_000_005n)],
  bytes: ["binary", Uint8Array.of(0, 255, 10)],
  list: ["array<int?>", [1, null]],
  record: ["struct<a:int,b:string?>", { a: 1, b: null }],
  lookup: ["map<string,double>", new Map([["k", 0.5]])],
});

/** The columns that a format cannot give back. */
const LEFT_OUT = { Csv: ["bytes", "list", "record", "lookup"] };

/** The schema of those rows in a format. */
export function schemaOf(sheaf, format) {
  const kept = Object.entries(columnsOf(sheaf)).filter(([name]) => !LEFT_OUT[format]?.includes(name));
  return Object.fromEntries(kept.map(([name, [type]]) => [name, `${type}?`]));
}

/** Those rows as a frame. */
export function everyType(sheaf, format) {
  const [columns, schema] = [columnsOf(sheaf), schemaOf(sheaf, format)];
  return sheaf.DataFrame.fromColumns(
    Object.fromEntries(Object.keys(schema).map((name) => [name, [columns[name][1], null]])),
    { schema },
  );
}
