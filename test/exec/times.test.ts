import { expect, test } from "vitest";
import { buildScalar } from "../../src/functions/builders.js";
import {
  DataFrame,
  addMonths,
  col,
  dateAdd,
  dateFormat,
  dateSub,
  dateTrunc,
  datediff,
  dayofmonth,
  dayofweek,
  dayofyear,
  hour,
  interval,
  lastDay,
  lit,
  makeDate,
  minute,
  month,
  monthsBetween,
  quarter,
  second,
  timestampMillis,
  timestampSeconds,
  toDate,
  toTimestamp,
  toTimestampNtz,
  trunc,
  tryToTimestamp,
  unixMillis,
  unixTimestamp,
  weekday,
  weekofyear,
  year,
} from "../../src/index.js";
import { parseInterval } from "../../src/types/time/interval-units.js";
import { expectFailure } from "../failure.js";

const frame = DataFrame.fromColumns({
  text: [
    "2021-03-13 02:30:00",
    "2021-11-07 06:30:15.25Z",
    "2021-11-06 01:30:00",
    "1969-12-31 23:59:59.5Z",
    "1900-02-28 12:00:00",
    "2020-12-31 23:00:00",
    "1500-03-01 00:00:01",
    null,
  ],
})
  .withOptions({ timeZone: "America/New_York" })
  .select({ t: toTimestamp("text") })
  .select({
    t: col("t"),
    d: col("t").cast("date"),
    n: toTimestampNtz("t"),
    u: toTimestamp(lit("2021-02-28 12:00:00")),
  });

const texts = (expression, source = frame) => source.select({ x: expression.cast("string") }).toColumns().x;

// The answers are Spark 4.3's. The last row is NULL throughout.
test.each([
  [year("t"), ["2021", "2021", "2021", "1969", "1900", "2020", "1500"]],
  [quarter("t"), ["1", "4", "4", "4", "1", "4", "1"]],
  [month("t"), ["3", "11", "11", "12", "2", "12", "3"]],
  [dayofmonth("t"), ["13", "7", "6", "31", "28", "31", "1"]],
  [dayofweek("t"), ["7", "1", "7", "4", "4", "5", "5"]],
  [weekday("t"), ["5", "6", "5", "2", "2", "3", "3"]],
  [dayofyear("t"), ["72", "311", "310", "365", "59", "366", "60"]],
  [weekofyear("t"), ["10", "44", "44", "1", "9", "53", "9"]],
  [hour("t"), ["2", "1", "1", "18", "12", "23", "0"]],
  [minute("t"), ["30", "30", "30", "59", "0", "0", "0"]],
  [second("t"), ["0", "15", "0", "59", "0", "0", "1"]],
  [
    unixMillis(dateTrunc("year", "t")),
    [
      "1609477200000",
      "1609477200000",
      "1609477200000",
      "-31518000000",
      "-2208970800000",
      "1577854800000",
      "-14831751838000",
    ],
  ],
  [
    unixMillis(dateTrunc("quarter", "t")),
    [
      "1609477200000",
      "1633060800000",
      "1633060800000",
      "-7934400000",
      "-2208970800000",
      "1601524800000",
      "-14831751838000",
    ],
  ],
  [
    unixMillis(dateTrunc("week", "t")),
    [
      "1615179600000",
      "1635739200000",
      "1635739200000",
      "-241200000",
      "-2204132400000",
      "1609131600000",
      "-14826913438000",
    ],
  ],
  [
    unixMillis(dateTrunc("day", "t")),
    [
      "1615611600000",
      "1636257600000",
      "1636171200000",
      "-68400000",
      "-2203959600000",
      "1609390800000",
      "-14826654238000",
    ],
  ],
  [
    unixMillis(dateTrunc("hour", "t")),
    [
      "1615618800000",
      "1636264800000",
      "1636174800000",
      "-3600000",
      "-2203916400000",
      "1609473600000",
      "-14826654238000",
    ],
  ],
  [
    unixMillis(dateTrunc("second", "t")),
    [
      "1615620600000",
      "1636266615000",
      "1636176600000",
      "-1000",
      "-2203916400000",
      "1609473600000",
      "-14826654237000",
    ],
  ],
  [
    trunc("t", "MM"),
    ["2021-03-01", "2021-11-01", "2021-11-01", "1969-12-01", "1900-02-01", "2020-12-01", "1500-03-01"],
  ],
  [
    lastDay("d"),
    ["2021-03-31", "2021-11-30", "2021-11-30", "1969-12-31", "1900-02-28", "2020-12-31", "1500-03-31"],
  ],
  [
    dateAdd("d", 366),
    ["2022-03-14", "2022-11-08", "2022-11-07", "1971-01-01", "1901-03-01", "2022-01-01", "1501-03-02"],
  ],
  [
    dateSub("t", 1),
    ["2021-03-12", "2021-11-06", "2021-11-05", "1969-12-30", "1900-02-27", "2020-12-30", "1500-02-28"],
  ],
  [
    addMonths("d", -10),
    ["2020-05-13", "2021-01-07", "2021-01-06", "1969-02-28", "1899-04-28", "2020-02-29", "1499-05-01"],
  ],
  [datediff("u", "d"), ["-13", "-252", "-251", "18687", "44195", "59", "190291"]],
  [
    monthsBetween("t", "u"),
    ["0.50336022", "8.30981743", "8.27620968", "-614.0", "-1452.0", "-2.0", "-6251.8870964"],
  ],
  [
    monthsBetween("u", "d", false),
    ["-0.5", "-8.306451612903226", "-8.274193548387096", "614.0", "1452.0", "2.0", "6251.887096774193"],
  ],
  [
    makeDate(year("t"), 2, 28),
    ["2021-02-28", "2021-02-28", "2021-02-28", "1969-02-28", "1900-02-28", "2020-02-28", "1500-02-28"],
  ],
  [
    unixTimestamp("t"),
    ["1615620600", "1636266615", "1636176600", "0", "-2203916400", "1609473600", "-14826654237"],
  ],
  [
    unixTimestamp("n"),
    ["1615602600", "1636248615", "1636162200", "-18000", "-2203934400", "1609455600", "-14826671999"],
  ],
  [hour("n"), ["2", "1", "1", "18", "12", "23", "0"]],
  [
    dateTrunc("hour", "n"),
    [
      "2021-03-13 02:00:00",
      "2021-11-07 01:00:00",
      "2021-11-06 01:00:00",
      "1969-12-31 18:00:00",
      "1900-02-28 12:00:00",
      "2020-12-31 23:00:00",
      "1500-03-01 00:00:00",
    ],
  ],
  [
    timestampMillis(unixMillis("t")),
    [
      "2021-03-13 02:30:00",
      "2021-11-07 01:30:15.25",
      "2021-11-06 01:30:00",
      "1969-12-31 18:59:59.5",
      "1900-02-28 12:00:00",
      "2020-12-31 23:00:00",
      "1500-03-01 00:00:01",
    ],
  ],
  [
    timestampSeconds(unixTimestamp("t")),
    [
      "2021-03-13 02:30:00",
      "2021-11-07 01:30:15",
      "2021-11-06 01:30:00",
      "1969-12-31 19:00:00",
      "1900-02-28 12:00:00",
      "2020-12-31 23:00:00",
      "1500-03-01 00:00:01",
    ],
  ],
  [
    toDate("t"),
    ["2021-03-13", "2021-11-07", "2021-11-06", "1969-12-31", "1900-02-28", "2020-12-31", "1500-03-01"],
  ],
  [
    col("t").sub(col("u")),
    [
      "INTERVAL '12 14:30:00' DAY TO SECOND",
      "INTERVAL '251 13:30:15.25' DAY TO SECOND",
      "INTERVAL '250 13:30:00' DAY TO SECOND",
      "INTERVAL '-18686 17:00:00.5' DAY TO SECOND",
      "INTERVAL '-44195 00:00:00' DAY TO SECOND",
      "INTERVAL '-58 13:00:00' DAY TO SECOND",
      "INTERVAL '-190291 11:59:59' DAY TO SECOND",
    ],
  ],
  [
    col("d").add(1),
    ["2021-03-14", "2021-11-08", "2021-11-07", "1970-01-01", "1900-03-01", "2021-01-01", "1500-03-02"],
  ],
  [
    col("d").add(interval("2 days")),
    ["2021-03-15", "2021-11-09", "2021-11-08", "1970-01-02", "1900-03-02", "2021-01-02", "1500-03-03"],
  ],
  [
    col("d").add(interval("2 hours")),
    [
      "2021-03-13 02:00:00",
      "2021-11-07 01:00:00",
      "2021-11-06 02:00:00",
      "1969-12-31 02:00:00",
      "1900-02-28 02:00:00",
      "2020-12-31 02:00:00",
      "1500-03-01 02:00:00",
    ],
  ],
  [
    col("n").add(interval("1 day")),
    [
      "2021-03-14 02:30:00",
      "2021-11-08 01:30:15.25",
      "2021-11-07 01:30:00",
      "1970-01-01 18:59:59.5",
      "1900-03-01 12:00:00",
      "2021-01-01 23:00:00",
      "1500-03-02 00:00:01",
    ],
  ],
  [
    col("t").sub(col("u")).div(7),
    [
      "INTERVAL '1 19:12:51.428571' DAY TO SECOND",
      "INTERVAL '35 22:30:02.178571' DAY TO SECOND",
      "INTERVAL '35 19:04:17.142857' DAY TO SECOND",
      "INTERVAL '-2669 12:42:51.5' DAY TO SECOND",
      "INTERVAL '-6313 13:42:51.428571' DAY TO SECOND",
      "INTERVAL '-8 08:42:51.428571' DAY TO SECOND",
      "INTERVAL '-27184 11:59:59.857143' DAY TO SECOND",
    ],
  ],
  [
    col("t").sub(col("u")).mul(0.5),
    [
      "INTERVAL '6 07:15:00' DAY TO SECOND",
      "INTERVAL '125 18:45:07.625' DAY TO SECOND",
      "INTERVAL '125 06:45:00' DAY TO SECOND",
      "INTERVAL '-9343 08:30:00.25' DAY TO SECOND",
      "INTERVAL '-22097 12:00:00' DAY TO SECOND",
      "INTERVAL '-29 06:30:00' DAY TO SECOND",
      "INTERVAL '-95145 17:59:59.5' DAY TO SECOND",
    ],
  ],
  [
    unixMillis(col("t").add(interval("1 day 2 hours"))),
    [
      "1615714200000",
      "1636360215250",
      "1636270200000",
      "93599500",
      "-2203822800000",
      "1609567200000",
      "-14826560637000",
    ],
  ],
  [
    unixMillis(col("t").sub(interval("10 seconds"))),
    [
      "1615620590000",
      "1636266605250",
      "1636176590000",
      "-10500",
      "-2203916410000",
      "1609473590000",
      "-14826654247000",
    ],
  ],
  [
    unixMillis(col("t").add(interval("-3 months"))),
    [
      "1607844600000",
      "1628314215250",
      "1628227800000",
      "-7952400500",
      "-2211865200000",
      "1601521200000",
      "-14834430237000",
    ],
  ],
  [
    unixMillis(col("t").sub(interval("1 year 1 month"))),
    [
      "1581579000000",
      "1602048615250",
      "1601962200000",
      "-34214400500",
      "-2238130800000",
      "1575172800000",
      "-14860609437000",
    ],
  ],
  [
    dateFormat("t", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"),
    [
      "2021-03-13T02:30:00.000-05:00",
      "2021-11-07T01:30:15.250-05:00",
      "2021-11-06T01:30:00.000-04:00",
      "1969-12-31T18:59:59.500-05:00",
      "1900-02-28T12:00:00.000-05:00",
      "2020-12-31T23:00:00.000-05:00",
      "1500-03-01T00:00:01.000-04:56",
    ],
  ],
  [
    dateFormat("t", "EEE EEEE d MMM MMMM yy D QQQ QQQQ"),
    [
      "Sat Saturday 13 Mar March 21 72 Q1 1st quarter",
      "Sun Sunday 7 Nov November 21 311 Q4 4th quarter",
      "Sat Saturday 6 Nov November 21 310 Q4 4th quarter",
      "Wed Wednesday 31 Dec December 69 365 Q4 4th quarter",
      "Wed Wednesday 28 Feb February 00 59 Q1 1st quarter",
      "Thu Thursday 31 Dec December 20 366 Q4 4th quarter",
      "Thu Thursday 1 Mar March 00 60 Q1 1st quarter",
    ],
  ],
  [
    dateFormat("t", "h K k a Z x XXXXX VV"),
    [
      "2 2 2 AM -0500 -05 -05:00 America/New_York",
      "1 1 1 AM -0500 -05 -05:00 America/New_York",
      "1 1 1 AM -0400 -04 -04:00 America/New_York",
      "6 6 18 PM -0500 -05 -05:00 America/New_York",
      "12 0 12 PM -0500 -05 -05:00 America/New_York",
      "11 11 23 PM -0500 -05 -05:00 America/New_York",
      "12 0 24 AM -0456 -0456 -04:56:02 America/New_York",
    ],
  ],
  [
    toTimestamp(dateFormat("t", "yyyyMMddHHmmss.SSS XXX"), "yyyyMMddHHmmss.SSS XXX"),
    [
      "2021-03-13 02:30:00",
      "2021-11-07 01:30:15.25",
      "2021-11-06 01:30:00",
      "1969-12-31 18:59:59.5",
      "1900-02-28 12:00:00",
      "2020-12-31 23:00:00",
      "1500-02-28 23:59:59",
    ],
  ],
  [
    toTimestampNtz(dateFormat("t", "d MMM yy h:mm a"), "d MMM yy h:mm a"),
    [
      "2021-03-13 02:30:00",
      "2021-11-07 01:30:00",
      "2021-11-06 01:30:00",
      "2069-12-31 18:59:00",
      "2000-02-28 12:00:00",
      "2020-12-31 23:00:00",
      "2000-03-01 00:00:00",
    ],
  ],
  [
    toDate(dateFormat("t", "yyyy DDD"), "yyyy DDD"),
    ["2021-03-13", "2021-11-07", "2021-11-06", "1969-12-31", "1900-02-28", "2020-12-31", "1500-03-01"],
  ],
])("%s", (expression, answers) => {
  expect(texts(expression)).toEqual([...answers, null]);
});

test.each([
  [toTimestamp(lit("2020-02-30"), "yyyy-MM-dd"), "CANNOT_PARSE_TIMESTAMP"],
  [toDate(lit("x")), "CAST_INVALID_INPUT"],
  [makeDate(2020, 2, 30), "DATETIME_FIELD_OUT_OF_BOUNDS"],
])("%s is an error, or NULL without ANSI", (expression, code) => {
  expectFailure(() => texts(expression), code);
  expect(texts(expression, frame.withOptions({ ansi: false }))[0]).toBeNull();
});

test("tryToTimestamp gives NULL for bad text", () => {
  expect(texts(tryToTimestamp(lit("x")))[0]).toBeNull();
  expect(texts(tryToTimestamp(lit("13"), "MM"))[0]).toBeNull();
});

test("a pattern letter that is not supported is refused", () => {
  expectFailure(() => texts(dateFormat("t", "YYYY")), "INVALID_DATETIME_PATTERN", /YYYY/);
});

test.each(["", "10", "1 fortnight", "1.5 days", "1 month 1 day", "999999999 years"])(
  "the interval '%s' is refused",
  (text) => {
    expectFailure(() => interval(text), "INVALID_INTERVAL_FORMAT");
  },
);

test("each sign in an interval belongs to its own number", () => {
  expect(parseInterval("1 YEAR -3 months 1 minute -1.5 seconds")).toEqual({ months: 9, micros: 58_500_000n });
});

test.each([
  ["second", "15.250000"],
  ["DOW_ISO", "7"],
  ["yearofweek", "2021"],
  ["hr", "1"],
])("extract %s", (field, answer) => {
  expect(texts(buildScalar("extract", [lit(field), "t"]))[1]).toBe(answer);
});

test("a count since 1970 that no timestamp can hold", () => {
  expectFailure(() => texts(timestampMillis(lit(2n ** 63n - 1n))), "DATETIME_OVERFLOW");
  expect(texts(timestampSeconds(lit(NaN)))[0]).toBeNull();
});
