/* global document, Worker, crossOriginIsolated */
// The page. It is served both with and without the headers that isolate it.
import { DataFrame, sum } from "sheaf-df";
import { checkThreads } from "./queries.js";

const worker = () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" });

async function checkOneThread() {
  const total = DataFrame.fromColumns({ one: new Int32Array(1e6).fill(1) })
    .withOptions({ threads: 2, worker })
    .agg(sum("one"));
  return {
    "the answer is right": (await total.collectAsync()).toTuples()[0][0] === 1e6,
    "explain says why there is one thread": /not cross-origin isolated/.test(total.explain()),
  };
}

const outcomes = await (crossOriginIsolated ? checkThreads(worker) : checkOneThread());
const textContent = JSON.stringify({ isIsolated: crossOriginIsolated, outcomes });
document.body.append(Object.assign(document.createElement("output"), { textContent }));
