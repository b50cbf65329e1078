import type { Declared, NamedTable } from "../../arrow/named-table.js";
import { Workspace } from "../../kernels/workspace.js";
import { openSource, type Source } from "../source.js";
import { CsvFile } from "./file.js";
import { checkCsvOptions, type CsvOptions } from "./options.js";
import { readInRanges, readRows } from "./ranges.js";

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
    return (await readInRanges(opened, file, declared)) ?? (await readRows(workspace, file, declared));
  } finally {
    workspace.release();
  }
}
