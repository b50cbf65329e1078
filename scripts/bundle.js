// Joins the source into a few modules, since Node takes longer to find and link hundreds than to run them.
import { rmSync } from "node:fs";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

/** Writes a module for each entry of `input`, and the parts that they share beside them. */
export async function bundle(input, dir) {
  // A deleted source file must never be packed.
  rmSync(dir, { recursive: true, force: true });
  const external = (id) => !id.startsWith(".") && !isAbsolute(id);
  await build({ input, external, platform: "neutral", output: { dir, comments: { jsdoc: false } } });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const entries = ["index", "plot/index", "spark/index", "sheaf-worker"];
  await bundle(Object.fromEntries(entries.map((name) => [name, `./src/${name}.ts`])), "dist");
}
