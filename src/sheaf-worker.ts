// The script of a worker thread. Loading a module defines its jobs.
import "./exec/threads/parts.js";
import "./io/csv/ranges.js";
import "./io/parquet/decode-job.js";
import { serveJobs } from "./exec/runtime/serve.js";

serveJobs();
