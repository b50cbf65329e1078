import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Loading the engine once per worker, not once per file, halves the run.
    isolate: false,
    testTimeout: 120_000,
    coverage: { include: ["src/**/*.ts"], exclude: ["src/kernels/{assembly,generated}/**"] },
  },
});
