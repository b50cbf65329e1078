import { expect, test } from "vitest";
import { cpuQuota } from "../../src/exec/runtime/cores.js";

const quotaOf = (groups, files) =>
  cpuQuota((path) => (path === "/proc/self/cgroup" ? groups : files[path.replace("/sys/fs/cgroup/", "")]));
const version1 = (folder, quota) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: "100000\n",
});

test.each([
  ["no control groups", undefined, {}, Infinity],
  ["version 2", "0::/\n", { "cpu.max": "150000 100000\n" }, 1.5],
  ["version 2 with no quota", "0::/\n", { "cpu.max": "max 100000\n" }, Infinity],
  [
    "version 2 with a tighter quota above",
    "0::/pods/a:b/app\n",
    {
      "pods/cpu.max": "max 100000\n",
      "pods/a:b/cpu.max": "25000 50000\n",
      "pods/a:b/app/cpu.max": "400000 100000\n",
    },
    0.5,
  ],
  ["version 1", "5:memory:/x\n4:cpu,cpuacct:/job\n", version1("cpu,cpuacct/job", 300000), 3],
  ["version 1, mounted at the container's group", "4:cpuacct,cpu:/docker/1f\n", version1("cpu", 200000), 2],
  ["version 1 with no quota", "4:cpu:/\n", version1("cpu", -1), Infinity],
  ["version 1 with other controllers only", "4:cpuset:/\n3:cpuacct:/\n", version1("cpu", 100000), Infinity],
  ["both versions", "4:cpu:/\n0::/\n", version1("cpu", 100000), 1],
  ["files that make no sense", "?\n0::/\n1:cpu:/", { "cpu.max": "", ...version1("cpu", "many") }, Infinity],
])("the CPU quota under %s", (_, groups, files, cores) => {
  expect(quotaOf(groups, files)).toBe(cores);
});
