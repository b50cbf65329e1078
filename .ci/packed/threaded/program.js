// The Node program. It never calls process.exit, so a worker that kept it alive would time its check out.
import { Worker } from "node:worker_threads";
import { checkThreads } from "./queries.js";

console.log(JSON.stringify(await checkThreads(() => new Worker(new URL("./worker.js", import.meta.url)))));
