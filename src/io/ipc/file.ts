import { DataType as Arrow, type Data, type Schema, Vector } from "apache-arrow";
import { malformed } from "../../arrow/arrow-data.js";
import type { Table } from "../../arrow/chunk.js";
import type { Dictionaries } from "../../arrow/import-data.js";
import { Pacer } from "../../exec/runtime/pacing.js";
import type { ReadRequest } from "../../physical/sources.js";
import type { Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import type { TableFile } from "../format.js";
import type { Access, Source } from "../source.js";
import { BatchLoader, type Body } from "./batch-loader.js";
import { type ByteReader, type ByteSource, openBytes } from "./byte-reader.js";
import { decompressorOf } from "./codecs.js";
import { importColumn, mayWiden, promisedType, typesIn, widenedType } from "./columns.js";
import { type Framing, openFraming, type PlacedMessage } from "./framing.js";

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
}

class ArrowFile implements TableFile {
  readonly columns: readonly Member[];

  constructor(
    private readonly source: ByteSource,
    private readonly framing: Framing,
    private readonly survey: Survey,
  ) {
    this.columns = survey.columns;
  }

  async *read({ columns, report }: ReadRequest): AsyncIterable<Table> {
    const reader = this.source.reader();
    const positions = new Set(columns.map(({ position }) => position));
    const batches = new Batches(this.framing, reader, positions);
    let rows = 0;
    try {
      for await (const message of batches.messages()) {
        const { length } = message.header;
        if (length === 0) continue;
        const loaded = await batches.load(message, positions);
        report?.((rows += length) / this.survey.rows);
        const imported = columns.map(({ position }) => {
          const { name, type } = this.columns[position];
          const chunk = inColumn(name, () =>
            importColumn(type, loaded.get(position) as Data, batches.imported),
          );
          return { type, chunks: [chunk] };
        });
        yield { length, columns: imported };
      }
    } catch (cause) {
      throw arrowFailure(this.source.name, cause);
    } finally {
      await reader.close();
    }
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
  const batches = new Batches(framing, reader, unsure);
  const pacer = new Pacer(signal);
  let rows = 0;
  for await (const message of batches.messages()) {
    const loader = new BatchLoader(message.header, framing.schema, new Map());
    const wanted = fields.flatMap((field, i) => {
      const hasNulls = loader.skip(field.type);
      return unsure.has(i) && mayWiden(field, hasNulls) ? [i] : [];
    });
    loader.finish();
    for (const [i, data] of await batches.load(message, new Set(wanted)))
      types[i] = inColumn(fields[i].name, () => widenedType(types[i], data));
    rows += message.header.length;
    await pacer.breathe();
  }
  return { columns: fields.map(({ name }, i) => ({ name: name ?? "", type: types[i] })), rows };
}

/** One pass over the record batches, which keeps the dictionaries of some columns up to date. */
class Batches {
  /** The current dictionaries, as the engine reads them. */
  readonly imported: Dictionaries = new Map();
  private readonly dictionaries = new Map<number, Vector>();
  private readonly wantedIds: ReadonlySet<number>;
  private readonly schema: Schema;

  constructor(
    private readonly framing: Framing,
    private readonly reader: ByteReader,
    positions: ReadonlySet<number>,
  ) {
    this.schema = framing.schema;
    const types = [...positions].flatMap((position) => typesIn(this.schema.fields[position].type));
    this.wantedIds = new Set(types.filter(Arrow.isDictionary).map(({ id }) => id));
  }

  /** The record batches. */
  async *messages(): AsyncGenerator<PlacedMessage> {
    for await (const message of this.framing.messages(this.reader)) {
      const { dictionary } = message;
      if (dictionary) await this.addDictionary(message, dictionary.id, dictionary.isDelta);
      else yield message;
    }
  }

  /** Some columns of a batch, by position. */
  async load(message: PlacedMessage, positions: ReadonlySet<number>): Promise<Map<number, Data>> {
    const loaded = new Map<number, Data>();
    if (positions.size === 0) return loaded;
    const body = await this.bodyOf(message);
    const loader = new BatchLoader(message.header, this.schema, this.dictionaries);
    this.schema.fields.forEach(({ name, type }, i) => {
      if (positions.has(i))
        loaded.set(
          i,
          inColumn(name, () => loader.load(type, body)),
        );
      else loader.skip(type);
    });
    return loaded;
  }

  private async addDictionary(message: PlacedMessage, id: number, isDelta: boolean): Promise<void> {
    const type = this.schema.dictionaries.get(id);
    if (!type) throw malformed("a dictionary belongs to no column");
    if (!this.wantedIds.has(id)) return;
    const loader = new BatchLoader(message.header, this.schema, this.dictionaries);
    const entries = loader.load(type, await this.bodyOf(message));
    const earlier = isDelta ? (this.dictionaries.get(id)?.data ?? []) : [];
    this.dictionaries.set(id, new Vector([...earlier, entries]));
    this.imported.clear();
  }

  private async bodyOf({ header: { compression }, bodyStart, bodyLength }: PlacedMessage): Promise<Body> {
    return {
      bytes: await this.reader.readAll(bodyStart, bodyLength),
      decompress: compression ? await decompressorOf(compression.type) : undefined,
    };
  }
}

function inColumn<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SheafError)) throw error;
    throw new SheafError(error.code, `In column ${quote(name ?? "")}: ${error.message}`);
  }
}

/** The libraries throw errors of their own at bytes that make no sense. */
function arrowFailure(name: string, cause: unknown): SheafError {
  if (cause instanceof SheafError && (cause.code === "OPERATION_CANCELED" || cause.message.includes(name)))
    return cause;
  const { code, message } =
    cause instanceof SheafError ? cause : malformed(String(Object(cause).message ?? cause));
  return new SheafError(code, `Cannot read ${name}. ${message}`, { cause });
}
