import { readFileSync } from "node:fs";

/** A size in Linux's status of this process, such as `VmRSS`, in bytes. */
export const statusBytes = (name) =>
  1024 * new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync("/proc/self/status", "utf8"))[1];

/** The most bytes that this process has had resident. On Linux, `maxRSS` would start from its parent's. */
export const peakBytes = () =>
  process.platform === "linux" ? statusBytes("VmHWM") : 1024 * process.resourceUsage().maxRSS;
