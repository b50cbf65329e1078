import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { addMonths, civilFromDays, daysFromCivil, daysInMonth } from "../../src/types/time/calendar.js";
import { parseTimestamp } from "../../src/types/time/datetime-text.js";
import { isTimeZone, timeZoneOf } from "../../src/types/time/zone.js";

const DAY = 86_400_000;
const days = (iso) => Date.parse(iso) / DAY;
const micros = (iso) => BigInt(Date.parse(iso)) * 1000n;

afterEach(() => {
  vi.restoreAllMocks();
});

describe("the calendar", () => {
  test("agrees with Date on every day of the 800 years around year 0", () => {
    const wrong = [];
    for (let n = days("-000400-01-01"); n < days("0400-01-01"); n++) {
      const date = new Date(n * DAY);
      const { year, month, day } = civilFromDays(n);
      const same =
        year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
      const isLast = new Date((n + 1) * DAY).getUTCDate() === 1;
      if (!same || daysFromCivil(year, month, day) !== n || isLast !== (day === daysInMonth(year, month)))
        wrong.push(n);
    }
    expect(wrong).toEqual([]);
  });

  test.each([
    ["2024-01-31", 1, "2024-02-29"],
    ["2023-02-28", 1, "2023-03-28"],
    ["2024-03-31", -13, "2023-02-28"],
    ["0000-01-15", -1, "-000001-12-15"],
  ])("%s plus %i months is %s", (from, months, to) => {
    expect(addMonths(days(from), months)).toBe(days(to));
  });
});

describe("time zones", () => {
  test.each([undefined, 0, "", "utc", "Mars/Olympus", "Europe/PARIS", "+19:00", "__proto__"])(
    "%j is none",
    (name) => {
      expect(isTimeZone(name)).toBe(false);
    },
  );

  test("an unknown name is an error that quotes it", () => {
    expect(() => timeZoneOf("Mars/Olympus")).toThrow(
      expect.objectContaining({
        code: "INVALID_TIMEZONE",
        message: expect.stringContaining("'Mars/Olympus'"),
      }),
    );
  });

  test("offsets do not load Intl", () => {
    const load = vi.spyOn(Intl, "DateTimeFormat");
    expect(["UTC", "-03:17", "GMT+11"].map((name) => timeZoneOf(name).fixedOffset)).toEqual([
      0n,
      -11_820_000_000n,
      39_600_000_000n,
    ]);
    expect(load).not.toHaveBeenCalled();
  });

  test("a year of rows asks Intl a few hundred times at most", () => {
    const zone = timeZoneOf("Europe/Lisbon");
    const ask = vi.spyOn(Intl.DateTimeFormat.prototype, "format", "get");
    const start = micros("2031-01-01");
    for (let minute = 0n; minute < 525_600n; minute += 5n) zone.toLocal(start + minute * 60_000_000n);
    expect(ask.mock.calls.length).toBeGreaterThan(0);
    expect(ask.mock.calls.length).toBeLessThan(200);
  });

  test("the clocks change on the very microsecond", () => {
    const [paris, change] = [timeZoneOf("Europe/Paris"), micros("2024-03-31T01:00Z")];
    expect(paris.toLocal(change - 1n)).toBe(micros("2024-03-31T02:00Z") - 1n);
    expect(paris.toLocal(change)).toBe(micros("2024-03-31T03:00Z"));
  });

  test.each(["America/New_York", "Africa/Casablanca", "Asia/Gaza", "Australia/Lord_Howe", "Pacific/Apia"])(
    "%s agrees with asking Intl every time",
    (timeZone) => {
      const zone = timeZoneOf(timeZone);
      const clock = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
      const seconds = fc.noBias(
        fc.integer({ min: days("1700-01-01") * 86_400, max: days("2900-01-01") * 86_400 }),
      );
      const agrees = fc.property(seconds, (second) => {
        const local = micros(`${clock.format(second * 1000).replace(" ", "T")}Z`);
        expect(zone.toLocal(BigInt(second) * 1_000_000n)).toBe(local);
        expect(zone.toLocal(zone.toInstant(local))).toBe(local);
      });
      fc.assert(agrees, { seed: 1, numRuns: 1000 });
    },
  );

  test("a bare time falls on the zone's own today", () => {
    vi.spyOn(Date, "now").mockReturnValue(Date.parse("2024-01-01T23:00Z"));
    expect(parseTimestamp("03:04", timeZoneOf("+02:00"))).toBe(micros("2024-01-02T03:04+02:00"));
    expect(parseTimestamp("T03:04:05Z", timeZoneOf("+02:00"))).toBe(micros("2024-01-01T03:04:05Z"));
  });
});
