import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { Query } from "../../src/compute/query.js";
import { readerOf } from "../../src/exec/runtime/file-readers.js";
import { newField } from "../../src/expr/bound.js";
import { FileSet } from "../../src/io/file-set.js";
import { DEFAULT_SETTINGS } from "../../src/types/options.js";
import { parseType } from "../../src/types/type-string.js";

/** A function that writes a file into a folder which is removed after the tests, and gives its path. */
export function fileWriter() {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, bytes) => (writeFileSync(join(folder, name), bytes), join(folder, name));
}

/** The source of a scan of some files. */
export async function openSet(decoder, paths, { schema = {}, ...options } = {}) {
  const declared = new Map(Object.entries(schema).map(([name, type]) => [name, parseType(type)]));
  const files = [];
  for (const name of paths)
    files.push({ name, file: await decoder.open(name, options, declared, { isAlone: paths.length === 1 }) });
  return new FileSet(files);
}

/** A request for all of a source's columns. */
export const requestFor = (set) => ({
  columns: set.columns.map(({ name, type }, position) => ({ field: newField(name, type), position })),
});

/** Shows `visit` each batch of a source's morsels, which are cloned as for a worker. Returns how many there were. */
export async function eachBatch(set, visit, { batchRows = 65_536 } = {}) {
  const request = requestFor(set);
  const fields = request.columns.map(({ field }) => field);
  const morsels = structuredClone(await set.morsels(request));
  const query = new Query({
    ...DEFAULT_SETTINGS,
    tuning: { ...DEFAULT_SETTINGS.tuning, batchRows },
  });
  let firstRow = 0;
  try {
    for (const morsel of morsels) {
      for (const step of readerOf(morsel)(morsel, fields, query)) {
        if (typeof step === "function") await step();
        else if (step) {
          if (step.length > batchRows) throw new Error("A batch is too long");
          query.workspace.scratch.scoped(() => visit({ batch: step, fields, query, firstRow }));
          query.dictionaries.endBatch();
          firstRow += step.length;
        }
      }
    }
  } finally {
    query.workspace.release();
  }
  return morsels.length;
}

/** Each column of a source as the engine's scalars, by way of its morsels. */
export async function morselColumns(set, options?) {
  const columns = set.columns.map(() => []);
  const morsels = await eachBatch(
    set,
    ({ batch, fields, query }) =>
      fields.forEach((field, i) => columns[i].push(query.scalars(batch.vector(field)))),
    options,
  );
  return { morsels, columns: columns.map((parts) => parts.flat()) };
}
