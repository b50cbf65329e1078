// `npm run test:heavy`: the files named *.heavy.ts, and the property tests with more cases.
import { defineConfig } from "vitest/config";
import usual from "../vitest.config.js";

export default defineConfig({
  ...usual,
  test: {
    ...usual.test,
    include: ["test/**/*.heavy.ts", "test/properties/*.test.ts"],
    env: { SHEAF_RUNS: process.env.SHEAF_RUNS ?? "300" },
  },
});
