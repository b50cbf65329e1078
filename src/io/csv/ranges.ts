// A large file is cut at line ends, and each thread reads a range as if it were a file of its own. That is right
// only if no cut falls inside quotes and all the ranges settle on the same types, so both are checked. If anything is
// amiss the file is read again as a whole, which also finds the line of a fault.
import { concatTables } from "../../arrow/operations/concat.js";
import { type Declared, type NamedTable, namedTable } from "../../arrow/layout/named-table.js";
import { withOneDictionary } from "../../compute/keys/one-dictionary.js";
import { checkSignal } from "../../exec/runtime/pacing.js";
import { awaiting, runJobsAsync } from "../../exec/runtime/awaiting.js";
import { defineJob } from "../../exec/runtime/jobs.js";
import { threadsFor } from "../../exec/runtime/pool.js";
import { Workspace } from "../../kernels/memory/workspace.js";
import { nullable } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { filePieces, PIECE_BYTES } from "../file-pieces.js";
import type { Pieces } from "../pieces.js";
import type { OpenSource } from "../source.js";
import { markedEncoding } from "./encoding.js";
import { CsvFile } from "./file.js";
import type { Layout } from "./layout.js";
import type { CsvOptions } from "./options.js";
import { columnPasses, membersOf, readPasses } from "./passes.js";

/** Smaller ranges do not repay the start of a thread. */
const LEAST_RANGE_BYTES = 8 << 20;

interface CsvRange {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  readonly options: CsvOptions;
  readonly layout: Layout;
  readonly declared: Declared;
  /** Shared, since a signal cannot go to another thread. It holds 1 once the rows are no longer wanted. */
  readonly cancelled: Int32Array;
}

/** Some rows of a file, and what their types rest on. */
export interface CsvRows extends NamedTable {
  readonly findings: string;
}

/** Reads all of a file's rows. */
export async function readRows(
  workspace: Workspace,
  file: CsvFile,
  declared: Declared,
  signal?: AbortSignal,
): Promise<CsvRows> {
  const passes = columnPasses(workspace, file, declared, true);
  const length = await readPasses(workspace, file, passes, { signal });
  const members = membersOf(file, passes);
  const columns = members.map(({ type }, i) => ({ type, chunks: passes[i].reader.finish(passes[i].chunks) }));
  const marks = [...new Set(passes.flatMap(({ reader }) => reader.provenMark ?? []))].sort();
  const findings = JSON.stringify([members.length, marks, passes.map(({ reader }) => reader.refuted)]);
  return { columns: members, table: { length, columns }, findings };
}

const READ_RANGE = defineJob(
  "read csv",
  ({ path, start, end, options, layout, declared, cancelled }: CsvRange) =>
    awaiting(async () => {
      async function* read(): Pieces {
        for await (const piece of filePieces(path, start, end)) {
          if (Atomics.load(cancelled, 0))
            throw new SheafError("OPERATION_CANCELED", "The read was cancelled.");
          yield piece;
        }
      }
      const source = { name: path, size: end - start, read };
      const workspace = Workspace.acquire();
      workspace.sharesResults = true;
      try {
        return await readRows(
          workspace,
          new CsvFile(source, { ...options, encoding: "utf-8" }, layout),
          declared,
        );
      } finally {
        workspace.release();
      }
    }),
);

/** A file's rows, read on every core, or undefined if it must be read as a whole. */
export async function readInRanges(
  source: OpenSource,
  { options, layout }: CsvFile,
  declared: Declared,
  signal: AbortSignal | undefined,
): Promise<NamedTable | undefined> {
  if (!source.file || options.encoding) return undefined;
  const { path, size } = source.file;
  const count = Math.min(threadsFor(DEFAULT_SETTINGS), Math.floor(size / LEAST_RANGE_BYTES));
  if (count < 2) return undefined;
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  const cancel = (): void => void Atomics.store(cancelled, 0, 1);
  checkSignal(signal);
  signal?.addEventListener("abort", cancel);
  try {
    const starts = await Promise.all(
      Array.from({ length: count }, (_, i) => lineStart(path, Math.floor((i * size) / count))),
    );
    const later = { ...layout, firstLine: 1, hasHeader: false };
    const ranges = starts.map((start, i) => ({
      path,
      start,
      end: starts[i + 1] ?? size,
      options,
      declared,
      cancelled,
      layout: i === 0 ? layout : later,
    }));
    const parts = await runJobsAsync(READ_RANGE, ranges);
    await source.file.checkUnchanged();
    return parts.every(({ findings, table }) => findings === parts[0].findings && table.length > 0)
      ? joined(parts)
      : undefined;
  } catch (error) {
    checkSignal(signal);
    if (error instanceof SheafError || "errno" in Object(error)) return undefined;
    throw error;
  } finally {
    signal?.removeEventListener("abort", cancel);
  }
}

/** Where the first line at or after an offset starts. Its first bytes must not look like the mark of an encoding. */
async function lineStart(path: string, offset: number): Promise<number> {
  for await (const piece of filePieces(path, offset, offset + PIECE_BYTES)) {
    const skipped = offset === 0 ? 0 : piece.indexOf(0x0a) + 1;
    const mark = markedEncoding(piece.subarray(skipped), path, "CSV");
    if (offset === 0 ? !mark || mark === "utf-8" : skipped > 0 && !mark) return offset + skipped;
  }
  throw new SheafError("FAILED_READ_FILE", "The file cannot be cut here.");
}

function joined(parts: readonly NamedTable[]): NamedTable {
  const { length, columns } = concatTables(parts.map(({ table }) => table));
  const whole = columns.map(({ type, chunks }, i) =>
    withOneDictionary({
      type: nullable(
        type,
        parts.some((part) => part.columns[i].type.nullable),
      ),
      chunks,
    }),
  );
  return namedTable(
    parts[0].columns.map(({ name }) => name),
    whole,
    length,
  );
}
