import type { Declared, NamedTable } from "../../arrow/layout/named-table.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import { type Access, openSource, type Source } from "../source.js";
import { CsvFile } from "./file.js";
import type { CsvOptions } from "./options.js";
import { readInRanges, readRows } from "./ranges.js";

/** Reads a whole CSV file into memory. The columns that `declared` does not name get the type that fits them. */
export async function loadCsv(
  source: Source,
  options: CsvOptions,
  declared: Declared,
  access: Access = {},
): Promise<NamedTable> {
  const { signal } = access;
  const opened = await openSource(source, access);
  const workspace = Workspace.acquire();
  try {
    const file = await CsvFile.open(workspace, opened, options);
    return (
      (await readInRanges(opened, file, declared, signal)) ??
      (await readRows(workspace, file, declared, signal))
    );
  } finally {
    workspace.release();
  }
}
