import { expect, test } from "vitest";
import { col, DataFrame } from "../../src/index.js";
import { timeZoneOf } from "../../src/types/time/zone.js";

const HALF_HOUR = 1_800_000;

test.each([
  ["America/New_York", 1967],
  ["Australia/Lord_Howe", 2021],
  ["Pacific/Apia", 2011],
  ["+05:30", 2021],
])("a batch moves to and from the clocks of %s in %i as single values do", (timeZone, year) => {
  const zone = timeZoneOf(timeZone);
  const times = Array.from({ length: 18_000 }, (_, i) =>
    i % 101 === 0 ? null : new Date(Date.UTC(year, 0) + i * HALF_HOUR),
  );
  const moved = (shift) =>
    times.map((time) => time && new Date(Number(shift(BigInt(time.getTime()) * 1000n) / 1000n)));
  const cast = (from, to) =>
    DataFrame.fromColumns({ t: times }, { schema: { t: from } })
      .withOptions({ timeZone })
      .select({ t: col("t").cast(to) })
      .toColumns().t;
  expect(cast("timestamp?", "timestamp_ntz")).toEqual(moved(zone.toLocal));
  expect(cast("timestamp_ntz?", "timestamp")).toEqual(moved(zone.toInstant));
});
