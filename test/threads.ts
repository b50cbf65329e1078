import { TUNING } from "../src/types/options.js";

/** Options that divide even a few rows among that many real threads, and fail if no worker answers. */
export const onThreads = (threads, tuning = {}) => ({
  threads,
  [TUNING]: { ...(threads > 1 && { morselRows: 1, waitsForWorkers: true }), ...tuning },
});
