// Runs parquet_peer.py with a Python that has pyarrow.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { pythonWith } from "./python.js";

const peer = fileURLToPath(new URL("parquet_peer.py", import.meta.url));

/** Runs a command of parquet_peer.py, which prints what is wrong, and says whether all was right. */
export function pyarrow(command, ...args) {
  const python = pythonWith(["pyarrow"], ["pyarrow"]);
  return spawnSync(python, [peer, command, ...args], { stdio: "inherit" }).status === 0;
}
