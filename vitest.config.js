import { defineConfig } from "vitest/config";

export default defineConfig({
  // A worker cannot load TypeScript, so the tests' workers run the build.
  resolve: { alias: { "./worker-file.js": new URL("test/worker-file.ts", import.meta.url).pathname } },
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/setup.ts"],
    // Loading the engine once per worker, not once per file, halves the run.
    isolate: false,
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: "100%",
    // The compilers and the reference evaluator make much short-lived garbage.
    execArgv: ["--max-semi-space-size=64"],
    testTimeout: 120_000,
    coverage: { include: ["src/**/*.ts"], exclude: ["src/kernels/{assembly,generated}/**"] },
  },
});
