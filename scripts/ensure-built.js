// `npm ci` builds the package. This covers an install that was told to skip scripts.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync(new URL("../dist/index.js", import.meta.url)))
  execSync("npm run -s build", { stdio: "inherit" });
