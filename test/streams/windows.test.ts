import { Readable } from "node:stream";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { keyRows } from "../../src/frame/groups.js";
import * as sheaf from "../../src/index.js";
import { TUNING } from "../../src/types/options.js";
import { expectFailure } from "../failure.js";
import { expectRejection, partsOf, rowsOf, turn } from "./helpers.js";

const { col, collectList, count, DataFrame, max, median, min, rowNumber, sessionWindow, sum, window } = sheaf;
const schema = { at: "timestamp", key: "string", n: "int" };
const event = (second, key = "a", n = 1) => ({ at: new Date(second * 1000), key, n });
const live = (items, delay = 0, options = {}) =>
  DataFrame.fromStream(items, { schema, watermark: { column: "at", delay: `${delay} seconds` }, ...options });
const counts = (frame) => frame.groupBy(window("at", "10 seconds")).agg({ rows: count() });
const brief = (parts) => parts.map((rows) => rows.map((row) => [row.window_start / 1000, row.rows]));

async function* inPieces(events, size, shape) {
  for (let start = 0; start < events.length; start += size) {
    const piece = events.slice(start, start + size);
    if (shape === "arrow") yield DataFrame.fromRows(piece, { schema }).toArrow();
    else if (shape === "arrays") yield piece;
    else yield* piece;
    if (shape === "slow") await turn();
  }
}

/** Each window's values by key, and the late rows, a row at a time. */
function naive(events, { size, slide, offset, delay }, keep) {
  const windows = new Map();
  const late = [];
  let watermark = -Infinity;
  for (const row of events) {
    const time = row.at / 1000;
    let isLate = false;
    for (let start = time - size + 1; start <= time && keep(row); start++) {
      if ((start - offset) % slide !== 0) continue;
      if (start + size <= watermark) isLate = true;
      else {
        const groups = windows.get(start) ?? new Map();
        windows.set(start, groups.set(row.key, [...(groups.get(row.key) ?? []), row.n]));
      }
    }
    if (isLate) late.push(row);
    watermark = Math.max(watermark, time - delay);
  }
  const parts = [...windows]
    .sort(([a], [b]) => a - b)
    .map(([start, groups]) =>
      [...groups].map(([key, values]) => ({
        window_start: new Date(start * 1000),
        window_end: new Date((start + size) * 1000),
        key,
        values,
        total: values.reduce((a, b) => a + b),
      })),
    );
  return { parts, late };
}

describe("time windows of a stream", () => {
  it("close one by one under Flink's TUMBLE in SQL", async () => {
    let read = 0;
    async function* plays() {
      for (const [second, points] of [
        [1, 5],
        [4, 7],
        [12, 1],
        [19, 3],
        [25, 9],
        [26, 2],
      ]) {
        read++;
        yield { $rowtime: new Date(second * 1000), points };
      }
    }
    const source = DataFrame.fromStream(plays(), {
      schema: { $rowtime: "timestamp", points: "int" },
      watermark: { column: "$rowtime", delay: "0 seconds" },
    });
    const totals = new sheaf.SqlSession().register("plays", source).sql(
      `SELECT window_start, window_end, SUM(points) AS total, MIN(points) AS least, MAX(points) AS most
       FROM TABLE(TUMBLE(TABLE plays, DESCRIPTOR($rowtime), INTERVAL '10' SECOND))
       GROUP BY window_start, window_end;`,
    );
    const seen = [];
    for await (const part of totals.stream())
      seen.push([
        read,
        ...part.toTuples().flatMap(([start, end, ...rest]) => [start / 1000, end / 1000, ...rest]),
      ]);
    expect(seen).toEqual([
      [3, 0, 10, 12, 5, 7],
      [5, 10, 20, 4, 1, 3],
      [6, 20, 30, 11, 2, 9],
    ]);
  });

  it("give the same windows and late rows as a loop, however the rows are batched", async () => {
    const steps = fc.array(
      fc.tuple(fc.integer({ min: -9, max: 4 }), fc.constantFrom("a", "b", "c"), fc.nat(9)),
      {
        maxLength: 50,
        size: "max",
      },
    );
    const shapes = fc.constantFrom([5, 5, 0], [6, 2, 1], [7, 3, 0], [4, 4, 3]);
    const feeds = fc.constantFrom("rows", "slow", "arrays", "arrow");
    const sizes = fc.constantFrom(1, 3, 100);
    await fc.assert(
      fc.asyncProperty(
        steps,
        shapes,
        fc.nat(5),
        feeds,
        sizes,
        sizes,
        async (moves, [size, slide, offset], delay, feed, piece, batchRows) => {
          const events = moves.map(([jitter, key, n], i) => event(i - 20 + jitter, key, n));
          const late = [];
          const frame = live(inPieces(events, piece, feed), delay, {
            onLate: ({ rows }) => late.push(...rows.toArray()),
          })
            .withOptions({ [TUNING]: { batchRows } })
            .filter(col("n").neq(3))
            .groupBy(window("at", `${size} seconds`, `${slide} seconds`, `${offset} seconds`), "key")
            .agg({ values: collectList("n"), total: sum("n") });
          const parts = await partsOf(frame);
          expect({ parts, late }).toEqual(naive(events, { size, slide, offset, delay }, ({ n }) => n !== 3));
        },
      ),
      { numRuns: 150 },
    );
  });

  it("close as the watermark reaches their end, and read nothing while the consumer is busy", async () => {
    let [made, isClosed] = [0, false];
    async function* endless() {
      try {
        for (;;) yield event(made++);
      } finally {
        isClosed = true;
      }
    }
    const seen = [];
    for await (const part of counts(live(endless(), 2)).stream()) {
      await turn();
      if (seen.push([part.toArray()[0].rows, made]) === 3) break;
    }
    expect(seen).toEqual([
      [10, 13],
      [10, 23],
      [10, 33],
    ]);
    expect(isClosed).toBe(true);
  });

  it("come while the producer is silent, and a cancellation does not wait for it", async () => {
    async function* stalled() {
      yield [event(1), event(2)];
      yield DataFrame.fromRows([event(10)], { schema }).toArrow();
      await new Promise(() => {});
    }
    const controller = new AbortController();
    const parts = counts(live(stalled())).stream({ signal: controller.signal });
    expect((await parts.next()).value.toArray()[0].rows).toBe(2);
    setTimeout(() => controller.abort("enough"));
    expect((await expectRejection(parts.next(), "OPERATION_CANCELED")).cause).toBe("enough");
  });

  it("give their memory back", async () => {
    function* many() {
      for (let second = 0; second < 1500; second++)
        yield Array.from({ length: 40 }, (_, i) => event(second, `key ${second} ${i % 20}`, i));
    }
    const frame = live(many())
      .withOptions({ memoryLimit: 4 << 20 })
      .groupBy(window("at", "1 second"), "key")
      .agg({
        middle: median("n"),
        last: max("key"),
        kinds: count("n").distinct(),
        liked: count().filter(col("key").like("key%")),
      });
    const rows = await rowsOf(frame);
    expect(rows.length).toBe(1500 * 20);
    expect(
      rows.every(
        (row, i) =>
          row.middle === (i % 20) + 10 && row.last === row.key && row.kinds === 2 && row.liked === 2,
      ),
    ).toBe(true);
  });

  it("take renames and a join below, and filters, projections and a limit above", async () => {
    function* endless() {
      for (let second = 0; ; second++) yield event(second, "ab"[second % 2], second);
    }
    const names = DataFrame.fromRows([{ key: "a", name: "even" }]);
    const frame = live(endless())
      .rename({ at: "time" })
      .join(names, { on: "key" })
      .groupBy("name", window("time", "10 seconds"))
      .agg({ total: sum("n") })
      .filter(
        col("total")
          .gt(20)
          .and(col("window_end").neq(new Date(30_000))),
      )
      .select("name", { twice: col("total").mul(2) })
      .limit(2);
    expect(await partsOf(frame)).toEqual([
      [{ name: "even", twice: 2 * (10 + 12 + 14 + 16 + 18) }],
      [{ name: "even", twice: 2 * (30 + 32 + 34 + 36 + 38) }],
    ]);
  });

  it("answer Flink's tumbling query, with either bound as the only key", async () => {
    const scores = [
      [1, 5],
      [9, 2],
      [10, 7],
      [3, 4],
      [25, 1],
    ].map(([second, points]) => ({ $rowtime: new Date(1000 * second), points }));
    for (const bound of ["window_start", "window_end"]) {
      const source = DataFrame.relationOf(
        DataFrame.fromStream(scores, {
          schema: { $rowtime: "timestamp", points: "int" },
          watermark: { column: "$rowtime", delay: "5 seconds" },
        }),
      );
      const { relation } = keyRows(source, "groupBy", [window("$rowtime", "10 seconds")]);
      const totals = new DataFrame(relation)
        .groupBy(bound)
        .agg({ total: sum("points"), least: min("points"), most: max("points") });
      expect(await partsOf(totals.drop(bound))).toEqual([
        [{ total: 11, least: 2, most: 5 }],
        [{ total: 7, least: 7, most: 7 }],
        [{ total: 1, least: 1, most: 1 }],
      ]);
    }
  });

  it("are one part each, however many groups they have", async () => {
    const events = Array.from({ length: 20_000 }, (_, i) => event(1, "a", i));
    const parts = await partsOf(
      live([events, event(11)])
        .groupBy(window("at", "10 seconds"), "n")
        .agg(count()),
    );
    expect(parts.map((rows) => rows.length)).toEqual([20_000, 1]);
  });

  it("warn of late rows when nothing handles them, and count them in the progress", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    let last;
    const parts = await partsOf(counts(live([event(1), event(15), event(9), event(11)])), {
      onProgress: (report) => (last = report),
    });
    expect(brief(parts)).toEqual([[[0, 1]], [[10, 2]]]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/1 late row .*onLate/)]]);
    expect(last).toMatchObject({ rows: 4, lateRows: 1 });
    warn.mockRestore();
  });

  it("are two when the clocks go back", async () => {
    const events = ["05:30", "06:30"].map((time) => event(Date.parse(`2025-11-02T${time}Z`) / 1000));
    const hourly = live(events).withOptions({ timeZone: "America/New_York" }).groupBy(window("at", "1 hour"));
    expect((await partsOf(hourly.agg(count()))).length).toBe(2);
  });

  it("leave out a row with no time", async () => {
    const frame = live([[event(1), { ...event(0), at: null }, event(2)]], 0, {
      schema: { ...schema, at: "timestamp?" },
    });
    expect(brief(await partsOf(counts(frame)))).toEqual([[[0, 2]]]);
  });
});

describe("fromStream", () => {
  it("passes a slow producer's rows on one by one", async () => {
    let resume;
    async function* slow() {
      for (const n of [1, 2]) {
        const isSeen = new Promise((resolve) => (resume = resolve));
        yield event(0, "a", n);
        await isSeen;
      }
    }
    const seen = [];
    for await (const part of DataFrame.fromStream(slow(), { schema }).select("n").stream()) {
      seen.push(part.toArray());
      resume();
    }
    expect(seen).toEqual([[{ n: 1 }], [{ n: 2 }]]);
  });

  it("closes a silent Node or web stream when the loop is left", async () => {
    const node = new Readable({ objectMode: true, read() {} });
    node.push(event(0));
    const cancel = vi.fn();
    const web = new ReadableStream({ start: (controller) => controller.enqueue(event(0)), cancel });
    for (const source of [node, web]) {
      const parts = live(source).stream();
      expect((await parts.next()).value.toArray()).toEqual([event(0)]);
      await parts.return();
    }
    expect([node.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
  });

  it("copies a row that the producer reuses, and takes any column name", async () => {
    function* reused() {
      const row = { extra: true };
      for (row[""] of [1, 2]) yield row;
    }
    const frame = DataFrame.fromStream(reused(), { schema: { "": "int", constructor: "string?" } });
    expect((await frame.collectAsync()).toTuples()).toEqual([
      [1, null],
      [2, null],
    ]);
  });

  it("can be cancelled while the producer gives only empty arrays", async () => {
    async function* idle() {
      for (;;) yield [];
    }
    await expectRejection(
      live(idle()).collectAsync({ signal: AbortSignal.timeout(5) }),
      "OPERATION_CANCELED",
    );
  });

  it.each([
    ["a total", (frame) => frame.agg(count()), /Group by window/],
    ["distinct rows", (frame) => frame.distinct(), /Group by window/],
    ["a sort", (frame) => counts(frame).orderBy("rows"), /Sort each part/],
    ["sessions", (frame) => frame.groupBy(sessionWindow("at", "5 seconds")).agg(count()), /session window/],
    ["a window function", (frame) => frame.select(rowNumber().over({ orderBy: "at" })), /window function/],
    [
      "another column's windows",
      (frame) => counts(frame.withColumn("at", col("n").cast("timestamp"))),
      /watermark column, 'at'/,
    ],
    [
      "a join's right side",
      (frame) => DataFrame.fromRows([{ key: "a" }]).join(frame, { on: "key" }),
      /on the left/,
    ],
  ])("refuses to stream %s, but collects it if the stream ends", async (_, query, message) => {
    const events = [event(1), event(2, "b"), event(30)];
    const frame = query(live(events));
    await expectRejection(partsOf(frame), "UNSUPPORTED_STREAMING_OPERATION", message);
    expect(await rowsOf(frame)).toEqual(query(DataFrame.fromRows(events, { schema })).toArray());
  });

  it("names what is wrong with its arguments", async () => {
    expectFailure(() => DataFrame.fromStream([]), "INVALID_PARAMETER_VALUE", /'schema'/);
    expectFailure(() => live(function* () {}), "INVALID_PARAMETER_VALUE", /Call the generator/);
    expectFailure(() => live([], -1), "INVALID_PARAMETER_VALUE", /'delay'/);
    expectFailure(() => live([], 0, { watermark: { column: "ta", delay: "1 second" } }), "UNRESOLVED_COLUMN");
    expectFailure(
      () => live([], 0, { watermark: { column: "n", delay: "1 second" } }),
      "EVENT_TIME_IS_NOT_ON_TIMESTAMP_TYPE",
    );
    await expectRejection(
      partsOf(counts(DataFrame.fromStream([], { schema }))),
      "UNSUPPORTED_STREAMING_OPERATION",
      /a watermark/,
    );
  });

  it("gives the windows before a failure, then the failure", async () => {
    const cause = new Error("connection lost");
    async function* failing() {
      yield [event(1), event(12)];
      throw cause;
    }
    const parts = counts(live(failing())).stream();
    expect((await parts.next()).value.count()).toBe(1);
    expect((await expectRejection(parts.next(), "STREAM_FAILED", /connection lost/)).cause).toBe(cause);
    await expectRejection(rowsOf(live([event(1), 7])), "INVALID_PARAMETER_VALUE", /row 1 is 7/);
    await expectRejection(rowsOf(live([event(1, null)])), "NOT_NULL_ASSERT_VIOLATION", /'key'/);
  });

  it("is read once, and only by an action that waits", async () => {
    const frame = live([event(1)]);
    expectFailure(() => frame.toArray(), "ASYNC_ACTION_REQUIRED", /collectAsync/);
    expect(inspect(frame)).toMatch(/a stream[^]*at: "timestamp"/);
    expect(await rowsOf(frame)).toEqual([event(1)]);
    await expectRejection(rowsOf(frame), "STREAM_ALREADY_READ");
  });
});
