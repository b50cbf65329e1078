// `npm run test:spark`: the files named *.remote.ts, against a real server.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/spark-connect/*.remote.ts"],
    globalSetup: "test/spark-connect/server.ts",
    isolate: false,
    maxWorkers: 2,
    testTimeout: 200_000,
    hookTimeout: 200_000,
  },
});
