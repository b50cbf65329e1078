// The script of a worker thread. Loading a module defines its jobs.
import "./exec/threads/parts.js";
import { serveJobs } from "./exec/threads/serve.js";

serveJobs();
