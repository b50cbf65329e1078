import { FileSet, type NamedFile } from "../io/file-set.js";
import { findFiles, type ScanSource } from "../io/find-files.js";
import type { TableFile } from "../io/format.js";
import { nameOf, type Source } from "../io/source.js";
import { scanPlan } from "../plan/build.js";
import { DEFAULT_SETTINGS } from "../types/options.js";
import { DataFrame } from "./data-frame.js";
import { Relation } from "./relation.js";

/** A frame that reads files each time it is run. `extensions`, such as `".csv"`, pick them from a folder. */
export async function scanFiles<S>(
  source: ScanSource,
  extensions: readonly string[],
  open: (source: Source) => Promise<TableFile>,
): Promise<DataFrame<S>> {
  const sources = await findFiles(source, extensions);
  const files: NamedFile[] = [];
  for (const each of sources) {
    const name = nameOf(each, sources.length > 1 ? `input ${files.length + 1}` : undefined);
    files.push({ name, file: await open(each) });
  }
  const set = new FileSet(files);
  return new DataFrame(new Relation(scanPlan(set, set.columns), DEFAULT_SETTINGS));
}
