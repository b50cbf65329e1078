// What a query costs when there is almost no data: a small query beside Arquero, and a process's first result.
import { execFileSync } from "node:child_process";
import * as aq from "arquero";
import { avg, count, DataFrame, sum } from "../dist/index.js";
import { median } from "./measure.js";

const [ROWS, ROUNDS, QUERIES_A_ROUND, PROCESSES] = [1000, 15, 300, 15];

function timeOf(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median milliseconds of each kind of work, which take turns so that noise falls on all alike. */
function takingTurns(rounds, kinds) {
  const times = Array.from({ length: rounds }, () => Object.values(kinds).map((measure) => measure()));
  return Object.fromEntries(
    Object.keys(kinds).map((name, i) => [name, median(times.map((round) => round[i]))]),
  );
}

/** Milliseconds from building a three-aggregate query to its objects. */
export function measureSmallQuery() {
  const rows = Array.from({ length: ROWS }, (_, i) => ({ key: `k${i % 10}`, a: i % 7, b: i / 4 }));
  const [frame, table] = [DataFrame.fromRows(rows), aq.from(rows)];
  const sheaf = () =>
    frame
      .groupBy("key")
      .agg({ a: sum("a"), b: avg("b"), n: count() })
      .toArray();
  const arquero = () =>
    table
      .groupby("key")
      .rollup({ a: aq.op.sum("a"), b: aq.op.mean("b"), n: aq.op.count() })
      .objects();
  if (JSON.stringify(sheaf()) !== JSON.stringify(arquero()))
    throw new Error("The small query's answers differ.");
  const each = (query) => () =>
    timeOf(() => Array.from({ length: QUERIES_A_ROUND }, query)) / QUERIES_A_ROUND;
  return takingTurns(ROUNDS, { sheaf: each(sheaf), arquero: each(arquero) });
}

/** Milliseconds in a new process: from the import to a first result, and to import apache-arrow alone. */
export function measureStart() {
  const inProcess = (code) => () => {
    const script = `const start = performance.now(); ${code}; console.log(performance.now() - start)`;
    const cwd = new URL("..", import.meta.url);
    return Number(
      execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd, encoding: "utf8" }),
    );
  };
  return takingTurns(PROCESSES, {
    sheaf: inProcess(`const { DataFrame, sum } = await import("sheaf-df");
      DataFrame.fromRows([{ key: "a", value: 1 }]).groupBy("key").agg(sum("value")).toArray()`),
    arrow: inProcess(`await import("apache-arrow")`),
  });
}
