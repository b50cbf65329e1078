import { TUNING } from "../src/types/options.js";

/** Options that divide even a few rows among that many real threads. */
export const onThreads = (threads, tuning = {}) => ({
  threads,
  [TUNING]: { ...(threads > 1 && { dividedRows: 1, waitsForWorkers: true }), ...tuning },
});
