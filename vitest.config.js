import { defineConfig } from "vitest/config";

export default defineConfig({
  // A worker cannot load TypeScript, so the tests' workers run the build.
  resolve: { alias: { "./worker-file.js": new URL("test/worker-file.ts", import.meta.url).pathname } },
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/setup.ts"],
    // Loading the engine once per worker, not once per file, halves the run.
    isolate: false,
    testTimeout: 120_000,
    coverage: { include: ["src/**/*.ts"], exclude: ["src/kernels/{assembly,generated}/**"] },
  },
});
