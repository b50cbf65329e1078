// How many cores a process may use. In a container Node 20 counts the host's, though Linux grants the time of only a few.
// The grant is a control group's quota: so many microseconds of processor time in each period.

/** Gives a file's text, or undefined if it cannot be read. */
export type ReadText = (path: string) => string | undefined;

const MOUNT = "/sys/fs/cgroup";

let cores: number | undefined;

/** The cores of the machine, or of the container if it has fewer. At least one. */
export function availableCores(): number {
  return (cores ??= Math.max(1, Math.min(coresOfMachine(), Math.ceil(cpuQuota(readText)))));
}

/** How many cores' time this process's control groups allow, such as 1.5. `Infinity` if they set no quota. */
export function cpuQuota(read: ReadText): number {
  const quotas: number[] = [];
  for (const line of (read("/proc/self/cgroup") ?? "").split("\n")) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    // Version 2 has one hierarchy, which names no controller. Version 1 has a folder for each.
    if (controllers === "")
      for (const folder of foldersOf(MOUNT, group)) {
        const [quota, period] = read(`${folder}/cpu.max`)?.split(" ") ?? [];
        quotas.push(Number(quota) / Number(period));
      }
    else if (controllers?.split(",").includes("cpu"))
      for (const folder of [...new Set(["cpu", controllers])].flatMap((name) =>
        foldersOf(`${MOUNT}/${name}`, group),
      ))
        quotas.push(Number(read(`${folder}/cpu.cfs_quota_us`)) / Number(read(`${folder}/cpu.cfs_period_us`)));
  }
  // No quota is spelt "max" or -1.
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** A group's folder and all above it. Each one's quota binds, and a container may see its own group as the root. */
function foldersOf(root: string, group: string): string[] {
  const names = group.split("/").filter((name) => name !== "");
  return Array.from({ length: names.length + 1 }, (_, depth) => [root, ...names.slice(0, depth)].join("/"));
}

function coresOfMachine(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  return os?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

function readText(path: string): string | undefined {
  try {
    return globalThis.process?.getBuiltinModule?.("node:fs").readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}
