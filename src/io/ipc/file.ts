import type { Table } from "../../arrow/layout/chunk.js";
import { Pacer } from "../../exec/runtime/pacing.js";
import type { ReadRequest } from "../../physical/sources.js";
import type { SourceStatistics } from "../../plan/statistics.js";
import type { Member } from "../../types/data-type.js";
import type { TableFile } from "../format.js";
import type { Access, Source } from "../source.js";
import { rowStatistics } from "../statistics.js";
import { BatchLoader } from "./batch-loader.js";
import { arrowFailure, Batches, inColumn, type PlacedMember } from "./batches.js";
import { type ByteReader, type ByteSource, openBytes } from "./byte-reader.js";
import { mayWiden, promisedType, widenedType } from "./columns.js";
import { type Framing, openFraming } from "./framing.js";
import type { ArrowMorsel, BatchRun } from "./morsel-batches.js";
import { ARROW_READER } from "./morsel.js";

/** Small record batches are taken together, until they have this many rows. */
const LEAST_MORSEL_ROWS = 1 << 15;

/** Opens an Arrow file or stream, and checks that all of its batches are there. */
export async function openArrow(source: Source, access: Access): Promise<TableFile> {
  const opened = await openBytes(source, access);
  const reader = opened.reader();
  try {
    const framing = await openFraming(reader);
    return new ArrowFile(opened, framing, await survey(framing, reader, access.signal));
  } catch (cause) {
    throw arrowFailure(opened.name, cause);
  } finally {
    await reader.close();
  }
}

interface Survey {
  readonly columns: readonly Member[];
  readonly rows: number;
  /** Where each dictionary starts. */
  readonly dictionaries: readonly number[];
  readonly runs: readonly BatchRun[];
}

class ArrowFile implements TableFile {
  readonly columns: readonly Member[];
  readonly statistics: SourceStatistics;

  constructor(
    private readonly source: ByteSource,
    private readonly framing: Framing,
    private readonly survey: Survey,
  ) {
    this.columns = survey.columns;
    this.statistics = rowStatistics(source, survey.rows);
  }

  async morsels(request: ReadRequest): Promise<ArrowMorsel[] | undefined> {
    const { file, isSeekable } = this.source;
    if (!file || !isSeekable) return undefined;
    await file.checkUnchanged();
    const scan = {
      file: file.version,
      columns: this.columnsOf(request),
      dictionaries: this.survey.dictionaries,
    };
    return this.survey.runs.map((run) => ({ reader: ARROW_READER, scan, ...run }));
  }

  async *read(request: ReadRequest): AsyncIterable<Table> {
    const [reader, columns] = [this.source.reader(), this.columnsOf(request)];
    const batches = new Batches(
      this.framing.schema,
      reader,
      new Set(columns.map(({ position }) => position)),
    );
    let rows = 0;
    try {
      for await (const message of this.framing.messages(reader)) {
        if (!(await batches.accept(message)) || message.header.length === 0) continue;
        const table = await batches.table(message, columns);
        request.report?.((rows += table.length) / this.survey.rows);
        yield table;
      }
    } catch (cause) {
      throw arrowFailure(this.source.name, cause);
    } finally {
      await reader.close();
    }
  }

  private columnsOf({ columns }: ReadRequest): PlacedMember[] {
    return columns.map(({ position }) => ({ ...this.columns[position], position }));
  }
}

/** Finds types that hold for every batch, as `fromArrow` does. Most columns need only the batches' headers. */
async function survey(
  framing: Framing,
  reader: ByteReader,
  signal: AbortSignal | undefined,
): Promise<Survey> {
  const { fields } = framing.schema;
  const types = fields.map(promisedType);
  const unsure = new Set(fields.flatMap((field, i) => (mayWiden(field, true) ? [i] : [])));
  const batches = new Batches(framing.schema, reader, unsure);
  const pacer = new Pacer(signal);
  let rows = 0;
  const dictionaries: number[] = [];
  const runs: { starts: number[]; rows: number; firstRow: number; dictionaries: number }[] = [];
  for await (const message of framing.messages(reader)) {
    if (!(await batches.accept(message))) {
      dictionaries.push(message.start);
      continue;
    }
    const loader = new BatchLoader(message.header, framing.schema, new Map());
    const wanted = fields.flatMap((field, i) => {
      const hasNulls = loader.skip(field.type);
      return unsure.has(i) && mayWiden(field, hasNulls) ? [i] : [];
    });
    loader.finish();
    for (const [i, data] of await batches.load(message, new Set(wanted)))
      types[i] = inColumn(fields[i].name, () => widenedType(types[i], data));
    const { length } = message.header;
    const last = runs.at(-1);
    if (length > 0 && last?.dictionaries === dictionaries.length && last.rows < LEAST_MORSEL_ROWS) {
      last.starts.push(message.start);
      last.rows += length;
    } else if (length > 0)
      runs.push({ starts: [message.start], rows: length, firstRow: rows, dictionaries: dictionaries.length });
    rows += length;
    await pacer.breathe();
  }
  return {
    columns: fields.map(({ name }, i) => ({ name: name ?? "", type: types[i] })),
    rows,
    dictionaries,
    runs,
  };
}
