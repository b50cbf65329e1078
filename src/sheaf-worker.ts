/**
 * The script of a worker. A bundled program imports it in a file of its own, and starts that file with the option
 * `worker`. It exports nothing.
 *
 * @module sheaf-df/worker
 */
// Loading a module defines its jobs.
import "./exec/lower.js";
import "./exec/pipelines/driver.js";
import "./io/csv/morsel.js";
import "./io/csv/ranges.js";
import "./io/fitted-morsel.js";
import "./io/ipc/morsel.js";
import "./io/json/morsel.js";
import "./io/parquet/decode-job.js";
import "./io/parquet/morsel.js";
import { serveJobs } from "./exec/runtime/serve.js";

serveJobs();
