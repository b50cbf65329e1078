import { describe, expect, test } from "vitest";
import {
  array,
  arrayContains,
  coalesce,
  col,
  count,
  DataFrame,
  datediff,
  interval,
  lag,
  lit,
  monthsBetween,
  nullif,
  SqlSession,
  struct,
} from "../../src/index.js";

const ZONES = ["UTC", "America/New_York", "Asia/Tokyo", "Pacific/Kiritimati"];
// New York's clocks skip 02:30 on 9 March 2031.
const VALUES = {
  date: ["2031-03-09", "2031-03-08", "1969-12-31"],
  timestamp_ntz: ["2031-03-09 02:30:00", "2031-03-09 03:30:00", "2031-03-09 00:00:00"],
  timestamp: ["2031-03-09 02:30:00", "2031-03-09 03:30:00", "2031-03-09 00:00:00"],
};

describe.each(ZONES.flatMap((zone) => Object.keys(VALUES).map((type) => [zone, type])))(
  "in %s, a %s",
  (timeZone, type) => {
    const frame = DataFrame.fromColumns({ d: VALUES[type] }, { schema: { d: type } }).withOptions({
      timeZone,
    });
    const own = frame.toColumns().d;
    const again = DataFrame.fromColumns({ e: own }).withOptions({ timeZone });
    const kept = (condition) => frame.filter(condition).toColumns().d;

    test("equals its own value and no other", () => {
      for (const value of own) {
        expect(kept(col("d").eq(value))).toEqual([value]);
        expect(kept(lit(value).eqNullSafe(col("d")))).toEqual([value]);
        expect(kept(col("d").between(value, value))).toEqual([value]);
        expect(kept(col("d").lt(value))).toEqual(own.filter((other) => other < value));
        expect(kept(nullif("d", value).isNull())).toEqual([value]);
        expect(kept(arrayContains(array("d"), value))).toEqual([value]);
        expect(kept(array("d").eq([value]))).toEqual([value]);
        expect(kept(struct("d").eq(lit({ d: value })))).toEqual([value]);
      }
      expect(kept(col("d").isIn(own.slice(1)))).toEqual(own.slice(1));
    });

    test("equals its own value as a parameter of SQL", () => {
      const session = new SqlSession({ timeZone }).register("t", frame);
      expect(session.sql("SELECT d FROM t WHERE d = ?", [own[0]]).toTuples()).toEqual([[own[0]]]);
    });

    test("joins its own values, from either side and through toSql", () => {
      const pairs = own.map((value) => [value, value]);
      const joined = frame.join(again, { on: { d: "e" } });
      expect(joined.toTuples()).toEqual(pairs);
      expect(
        again
          .collect()
          .join(frame, { on: { e: "d" } })
          .toTuples(),
      ).toEqual(pairs);
      const session = new SqlSession({ timeZone }).register("a", frame).register("b", again);
      expect(session.sql(joined.toSql({ tables: { a: frame, b: again } })).toTuples()).toEqual(pairs);
      expect(frame.except(again).count()).toBe(0);
    });

    test("is no distance from its own value", () => {
      const value = lit(own[0]);
      const [[days, months, span]] = frame
        .select(datediff("d", value), monthsBetween(value, "d"), col("d").sub(value))
        .toTuples();
      expect([days, months, span.microseconds]).toEqual([0, 0, 0n]);
    });

    test("finds its own cell in a pivot", () => {
      expect(frame.groupBy().pivot("d", own).agg(count()).toTuples()).toEqual([[1, 1, 1]]);
    });

    test("stands in for itself, as a timestamp", () => {
      const filled = frame.select({
        d: "d",
        first: coalesce("d", own[0]),
        before: lag("d", 9, own[0]).over({ orderBy: "d" }),
      });
      expect(filled.dtypes.slice(1).map(([, name]) => name.replace("?", ""))).toEqual([
        "timestamp",
        "timestamp",
      ]);
      expect(
        filled
          .limit(1)
          .filter(col("first").eq(col("before")))
          .count(),
      ).toBe(1);
    });
  },
);

describe("an instant meets a date in the frame's zone", () => {
  const days = DataFrame.fromColumns({ d: ["2031-03-04"] }, { schema: { d: "date" } }).withOptions({
    timeZone: "America/New_York",
  });
  const [utcMidnight, localMidnight] = [new Date("2031-03-04T00:00Z"), new Date("2031-03-04T05:00Z")];
  const matches = (other) => days.join(other, { on: { d: "e" } }).toColumns().e;

  test("when it has a time of day", () => {
    expect(days.filter(col("d").eq(localMidnight)).count()).toBe(1);
    expect(matches(DataFrame.fromColumns({ e: [utcMidnight, localMidnight] }))).toEqual([localMidnight]);
  });

  test("when it is declared, cast or computed", () => {
    const inferred = DataFrame.fromColumns({ e: [utcMidnight] });
    const declared = DataFrame.fromColumns({ e: [utcMidnight] }, { schema: { e: "timestamp" } });
    expect(days.filter(col("d").eq(lit(utcMidnight).cast("timestamp"))).count()).toBe(0);
    expect(matches(declared)).toEqual([]);
    expect(matches(inferred.union(declared))).toEqual([]);
    expect(matches(inferred.select({ e: col("e").cast("timestamp") }))).toEqual([]);
    expect(matches(inferred.select({ e: col("e").add(interval("5 hours")) }))).toEqual([localMidnight]);
  });
});
