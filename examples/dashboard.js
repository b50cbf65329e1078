// A live table in the terminal, over a simulated stream of web requests.
//
//   node examples/dashboard.js [seconds] [speed]
//
// It runs for 30 seconds of requests, or until Ctrl-C. With a speed of 10, they come ten times as fast.
import { setTimeout as sleep } from "node:timers/promises";
import { col, count, countIf, DataFrame, percentileCont, round, window } from "sheaf-df";

/** Each service's usual time to answer, in milliseconds. */
const SERVICES = { checkout: 120, images: 15, login: 60, search: 35 };
const TICK_MS = 100;
const REQUESTS_PER_TICK = 500;
const TREND_WINDOWS = 20;
const CLEAR_SCREEN = "\x1b[H\x1b[2J";

const [seconds = 30, speed = 1] = process.argv.slice(2).map(Number);
if (!(seconds > 0 && speed > 0)) {
  console.error("Usage: node examples/dashboard.js [seconds] [speed]");
  process.exit(2);
}

/** Requests come a little out of order, and one in a thousand is reported seconds late. */
async function* requests() {
  const names = Object.keys(SERVICES);
  const start = Date.now();
  for (let elapsed = 0; elapsed < 1000 * seconds; elapsed += TICK_MS) {
    yield Array.from({ length: REQUESTS_PER_TICK }, (_, i) => {
      const index = Math.floor(Math.random() * names.length);
      const load = 1.5 + Math.sin(elapsed / 3000 + index);
      const lag = i === 0 && elapsed % (2 * TICK_MS) === 0 ? 3000 : 200 * Math.random();
      return {
        at: new Date(start + Math.max(0, elapsed - lag)),
        service: names[index],
        ms: -Math.log(1 - Math.random()) * SERVICES[names[index]] * load,
        status: Math.random() < 0.01 * load ? 500 : 200,
      };
    });
    await sleep(TICK_MS / speed);
  }
}

let [counted, late] = [0, 0];
const health = DataFrame.fromStream(requests(), {
  schema: { at: "timestamp", service: "string", ms: "double", status: "int" },
  watermark: { column: "at", delay: "500 milliseconds" },
  onLate: ({ total }) => void (late = total),
})
  .groupBy(window("at", "1 second"), "service")
  .agg({
    requests: count(),
    errors: countIf(col("status").gte(500)),
    "median ms": round(percentileCont(0.5).withinGroup("ms")),
    "p99 ms": round(percentileCont(0.99).withinGroup("ms").filter(col("status").lt(500))),
  });

const trends = new Map();

/** Adds a value to a service's history, and draws that as a row of bars. */
function trend(service, value) {
  const values = [...(trends.get(service) ?? []), value].slice(-TREND_WINDOWS);
  trends.set(service, values);
  const most = Math.max(1, ...values);
  return values.map((each) => "▁▂▃▄▅▆▇█"[Math.round((7 * each) / most)]).join("");
}

// Each part is one window, which has just closed.
for await (const closed of health.stream()) {
  const rows = closed.orderBy("service").toArray();
  const [{ window_end: end }] = rows;
  for (const row of rows) {
    counted += row.requests;
    row["median trend"] = trend(row.service, row["median ms"]);
  }
  if (process.stdout.isTTY) process.stdout.write(CLEAR_SCREEN);
  console.log(`The second up to ${end.toISOString().slice(11, 19)} UTC`);
  DataFrame.fromRows(rows).drop("window_start", "window_end").show();
  console.log(`${counted} requests counted, ${late} too late to count`);
}
