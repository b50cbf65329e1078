// Scalar functions, casts and literals, with and without ANSI and in a zone that has summer time.
import { expect, test } from "vitest";
import { DataFrame, expr } from "../../src/index.js";
import { connectForFile, expectAgreement, outcomeOf } from "./agreement.js";

const spark = await connectForFile();
const local = DataFrame.fromColumns(
  {
    i: [7, -3, null, 0],
    d: [2.5, -0, NaN, null],
    m: ["12.35", "-0.05", null, "100"],
    s: [" 12 ", "-7", null, "3"],
    w: ["Añb_c", "", "a%b\\", null],
    at: [
      new Date("2024-03-10T07:30:00.123Z"),
      new Date("1969-12-31T23:59:59Z"),
      null,
      new Date("1500-01-01"),
    ],
    a: [[3, null, 1], [], null, [2]],
  },
  { schema: { i: "int?", m: "decimal(10,2)?", a: "array<int?>?" } },
)
  .withColumns({ day: expr("CAST(at AS DATE)"), wall: expr("CAST(at AS TIMESTAMP_NTZ)") })
  .collect();
const remote = await spark.from(local);

const EXPRESSIONS = String.raw`
s + 1; s = i; s > 2.5; coalesce(i, s); i IN (s, 7); i div 2; pmod(i, 4); m * m / 3; m % 2; -i; abs(m); i & 5; i | 2; i ^ 1
try_add(i, 2147483647); try_subtract(i, 1); try_multiply(m, i); try_divide(m, i); try_mod(5, i); greatest(i, d); least(m, i)
sqrt(d); signum(m); pow(i, 2); isnan(d); round(m, 1); bround(d); round(i, -1); floor(m); ceil(d); floor(m, -1); nanvl(d, 1); nullif(i, 0)
date_trunc('hour', at); trunc(day, 'month'); last_day(day); make_date(2020, 2, 9); date_add(day, i); date_sub(day, 2); add_months(day, i)
datediff(day, DATE '2020-01-01'); months_between(at, day); year(at); quarter(day); dayofweek(at); weekday(day); weekofyear(day); hour(wall)
date_format(at, 'yyyy-MM-dd HH:mm'); date_format(wall, 'HH'); to_date(at); to_date('2020/01/02', 'yyyy/MM/dd'); to_timestamp('2020-01-02 03:04:05')
to_timestamp_ntz('2020-01-02 03:04:05'); try_to_timestamp(w); unix_millis(at); unix_timestamp(at); timestamp_seconds(i); timestamp_millis(i)
day + INTERVAL 1 DAY; at + INTERVAL 1 DAY; wall - INTERVAL 1 MONTH; at - at; day - day; INTERVAL '1 02:03:04' DAY TO SECOND * i
CAST(at AS STRING); CAST(day - day AS STRING); CAST(INTERVAL 14 MONTH AS STRING); CAST(a AS STRING); CAST(m AS INT); TRY_CAST(w AS INT); CAST(i AS BOOLEAN)
w RLIKE '^a'; w LIKE '%\\_%'; regexp_count(w, 'b'); regexp_extract(w, '(b)(.)', 2); regexp_replace(w, '(b)', '$1$1'); split(w, 'b'); upper(w)
trim(s); trim(BOTH 'A' FROM w); ltrim('A', w); rtrim('c', w); contains(w, 'b'); startswith(w, 'a'); lpad(w, 7, '*'); rpad(w, 2); length(w)
substring(w, -2, 1); replace(w, 'b'); concat(w, i); concat_ws('-', w, s); hex(i); unhex('4142'); array(i, d); map('k', i); named_struct('p', a)
a[9 * 0 + IF(size(a) > 0, 0, NULL)]; element_at(map(1, w), i); size(a); array_contains(a, 2); sort_array(a, false); map_entries(map('k', i)); NULL
10 / i; i + 2147483647; CAST(w AS INT); a[1]; CAST(m AS DECIMAL(3,2))
`
  .trim()
  .split(/; |\n/);

test.each([{ ansi: true }, { ansi: false, timeZone: "America/New_York" }])("%j", async (options) => {
  const [ours, theirs] = [local.withOptions(options), remote.withOptions(options)];
  const select = (texts) => (frame) =>
    frame.select(Object.fromEntries(texts.map((text) => [text, expr(text)])));
  const working = [];
  for (const text of EXPRESSIONS) {
    if ((await outcomeOf(select([text])(ours))).error)
      await expectAgreement(select([text]), ours, theirs, text);
    else working.push(text);
  }
  expect(working.length).toBeGreaterThan(100);
  await expectAgreement(select(working), ours, theirs);
});
