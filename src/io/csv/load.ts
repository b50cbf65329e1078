import type { Declared, NamedTable } from "../../arrow/named-table.js";
import { Workspace } from "../../kernels/workspace.js";
import { openSource, type Source } from "../source.js";
import { CsvFile } from "./file.js";
import { checkCsvOptions, type CsvOptions } from "./options.js";
import { columnPasses, membersOf, readPasses } from "./passes.js";

/** Reads a whole CSV file into memory. The columns that `declared` does not name get the type that fits them. */
export async function loadCsv(
  source: Source,
  options: CsvOptions | undefined,
  declared: Declared,
): Promise<NamedTable> {
  const checked = checkCsvOptions("readCsv", options);
  const opened = await openSource(source);
  const workspace = Workspace.acquire();
  try {
    const file = await CsvFile.open(workspace, opened, checked);
    const passes = columnPasses(workspace, file, declared, true);
    const length = await readPasses(workspace, file, passes);
    const members = membersOf(file, passes);
    const columns = members.map(({ type }, i) => ({
      type,
      chunks: passes[i].reader.finish(passes[i].chunks),
    }));
    return { columns: members, table: { length, columns } };
  } finally {
    workspace.release();
  }
}
