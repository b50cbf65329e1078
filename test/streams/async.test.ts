import { describe, expect, it } from "vitest";
import { ProgressBar } from "../../src/display/progress.js";
import { Groups } from "../../src/compute/aggregates/groups.js";
import { batchesOf } from "../../src/exec/operators/sources/table.js";
import { execute } from "../../src/exec/execute.js";
import { Query } from "../../src/compute/query.js";
import { Relation } from "../../src/frame/relation.js";
import { scanFiles } from "../../src/frame/scan.js";
import { avg, col, DataFrame, sum, trySum } from "../../src/index.js";
import { fieldsOf } from "../../src/plan/tree.js";
import { expectRejection, partsOf, rowsOf, turn } from "./helpers.js";

/** A frame over a file that repeats the rows 1 and 2, with a log of what is asked of it. */
async function watched(tables = Infinity) {
  const { columns, table } = DataFrame.relationOf(DataFrame.fromColumns({ n: [1, 2], other: [0, 0] })).run();
  const log = { requests: [], made: 0, closed: 0 };
  async function* read(request) {
    log.requests.push(request);
    try {
      while (log.made < tables) {
        log.made++;
        yield { length: 2, columns: request.columns.map(({ position }) => table.columns[position]) };
      }
    } finally {
      log.closed++;
    }
  }
  return {
    frame: await scanFiles(
      "scan",
      {
        rules: {},
        extensions: [],
        open: async () => ({
          columns,
          read,
          morsels: async () => undefined,
          statistics: { rows: 2, isExact: false, column: () => ({}) },
        }),
      },
      new Uint8Array(),
    ),
    log,
  };
}

describe("collectAsync", () => {
  it("lets timers run, stops at the signal and closes the source", async () => {
    const { frame, log } = await watched();
    const signal = AbortSignal.timeout(5);
    const error = await expectRejection(frame.agg(sum("n")).collectAsync({ signal }), "OPERATION_CANCELED");
    expect([error.cause, log.closed]).toEqual([signal.reason, 1]);
  });

  it("does not start under an aborted signal, and refuses wrong options", async () => {
    const { frame, log } = await watched();
    await expectRejection(frame.collectAsync({ signal: AbortSignal.abort() }), "OPERATION_CANCELED");
    await expectRejection(frame.collectAsync({ signal: new AbortController() }), "INVALID_PARAMETER_VALUE");
    expect(log.made).toBe(0);
  });

  it("offers a filter to the source, and applies it all the same", async () => {
    const { frame, log } = await watched(2);
    expect(await rowsOf(frame.select("n").filter(col("n").gt(1)))).toEqual([{ n: 2 }, { n: 2 }]);
    expect(log.requests).toMatchObject([{ columns: [{ position: 0 }], condition: { kind: "call" } }]);
  });

  it("closes the source after a limit, and after an error", async () => {
    const { frame, log } = await watched();
    expect((await frame.limit(3).collectAsync()).count()).toBe(3);
    await expectRejection(rowsOf(frame.select(col("n").div(col("other")))), "DIVIDE_BY_ZERO");
    expect(log).toMatchObject({ made: 3, closed: 2 });
  });

  it("runs frames in memory side by side, and can be stopped from onProgress", async () => {
    const n = Int32Array.from({ length: 100_000 }, (_, i) => i);
    const frame = DataFrame.fromColumns({ n });
    const totals = await Promise.all([2, 3].map((by) => rowsOf(frame.agg({ total: sum(col("n").mul(by)) }))));
    expect(totals).toEqual([2, 3].map((by) => [{ total: by * n.reduce((a, b) => a + b) }]));
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expectRejection(frame.agg(sum("n")).collectAsync(options), "OPERATION_CANCELED");
  });
});

describe("stream", () => {
  it("reads only what is asked for, and closes the source when the loop is left", async () => {
    const { frame, log } = await watched();
    for await (const part of frame.stream()) {
      await turn();
      expect([part.count(), log.made]).toEqual([2, 1]);
      break;
    }
    expect(log.closed).toBe(1);
  });

  it("gives the result of a plan that needs all its rows, and no part for no rows", async () => {
    const { frame } = await watched(3);
    expect(await partsOf(frame.agg({ total: sum("n") }))).toEqual([[{ total: 9 }]]);
    expect(await partsOf(DataFrame.fromColumns({ n: [1] }).filter(col("n").gt(1)))).toEqual([]);
  });
});

it("draws a bar on a terminal only, within its width", () => {
  const drawn = (terminal) => {
    let text = "";
    const bar = new ProgressBar({ ...terminal, write: (more) => (text += more) });
    bar.draw({ rows: 1234, fraction: 0.5, lateRows: 0, elapsed: 1500 });
    bar.erase();
    return text.split("\r\x1b[2K");
  };
  expect(drawn({ isTTY: true })).toEqual([
    "",
    `${"█".repeat(12)}${"░".repeat(12)}  50%  1,234 rows  1.5 s`,
    "",
  ]);
  expect(drawn({ isTTY: true, columns: 10 })[1].length).toBe(9);
  expect(drawn({})).toEqual([""]);
});

describe("a sum of more than 2^32 ints", () => {
  /** Aggregates `values` 2^34 times and then once more, by merging. */
  function repeated(values, ...aggregates) {
    const frame = DataFrame.fromColumns({ n: Int32Array.from(values) }).agg(...aggregates);
    const { plan, settings } = DataFrame.relationOf(frame);
    const [node, input] = [plan.input, execute(plan.input.input, settings)];
    const table = Query.run(settings, (query) => {
      const fill = (groups) => {
        for (const batch of batchesOf(query, input, fieldsOf(node.input))) groups.update(batch);
        return groups;
      };
      let groups = fill(new Groups(query, node));
      for (let i = 0; i < 34; i++) {
        const doubled = new Groups(query, node);
        for (const half of [groups, groups]) doubled.merge(half);
        groups = doubled;
      }
      return fill(groups).toTable();
    });
    const columns = fieldsOf(node).map(({ type }, i) => ({ name: `c${i}`, type }));
    return new DataFrame(Relation.of({ columns, table }, settings)).toTuples({ bigint: true })[0];
  }

  it("is exact where it fits, and never wraps", () => {
    expect(repeated([-7, 2], sum("n"), avg("n"))).toEqual([-5n * (2n ** 34n + 1n), -2.5]);
    expect(repeated([2 ** 30], trySum("n"), avg("n"))).toEqual([null, 2 ** 30]);
    expect(() => repeated([2 ** 30], sum("n"))).toThrow(/overflows bigint/);
  });
});
