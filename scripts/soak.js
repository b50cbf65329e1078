// Runs the property tests with fresh seeds for a while. Usage: npm run test:soak -- MINUTES
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";

const end = Date.now() + 60_000 * Number(process.argv[2] ?? 60);
while (Date.now() < end) {
  const env = { SHEAF_RUNS: "1500", ...process.env, SHEAF_SEED: String(randomInt(2 ** 31)) };
  const vitest = ["node_modules/vitest/vitest.mjs", "run", "test/properties", "--maxWorkers=1"];
  const { status, stdout, stderr } = spawnSync(process.execPath, vitest, {
    env,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  console.log(`SHEAF_SEED=${env.SHEAF_SEED}: ${status === 0 ? "passed" : `failed\n${stdout}${stderr}`}`);
  if (status !== 0) process.exitCode = 1;
}
