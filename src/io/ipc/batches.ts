import { DataType as Arrow, type Data, type Schema, Vector } from "apache-arrow";
import { malformed } from "../../arrow/apache/arrow-data.js";
import type { Table } from "../../arrow/layout/chunk.js";
import type { Dictionaries } from "../../arrow/apache/import-data.js";
import type { Member } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { BatchLoader, type Body } from "./batch-loader.js";
import type { ByteReader } from "./byte-reader.js";
import { decompressorOf } from "./codecs.js";
import { importColumn, typesIn } from "./columns.js";
import type { PlacedMessage } from "./framing.js";

/** A column, and its position in the file. */
export interface PlacedMember extends Member {
  readonly position: number;
}

/** One pass over the record batches, which keeps the dictionaries of some columns up to date. */
export class Batches {
  /** The current dictionaries, as the engine reads them. */
  private readonly imported: Dictionaries = new Map();
  private readonly dictionaries = new Map<number, Vector>();
  private readonly wantedIds: ReadonlySet<number>;

  constructor(
    private readonly schema: Schema,
    private readonly reader: ByteReader,
    positions: ReadonlySet<number>,
  ) {
    const types = [...positions].flatMap((position) => typesIn(this.schema.fields[position].type));
    this.wantedIds = new Set(types.filter(Arrow.isDictionary).map(({ id }) => id));
  }

  /** Takes the next message into account, and says whether it is a record batch and not a dictionary. */
  async accept(message: PlacedMessage): Promise<boolean> {
    const { dictionary } = message;
    if (dictionary) await this.addDictionary(message, dictionary.id, dictionary.isDelta);
    return !dictionary;
  }

  /** A record batch as a table of these columns, each with its position in the file. */
  async table(message: PlacedMessage, columns: readonly PlacedMember[]): Promise<Table> {
    const loaded = await this.load(message, new Set(columns.map(({ position }) => position)));
    const imported = columns.map(({ name, type, position }) => ({
      type,
      chunks: [inColumn(name, () => importColumn(type, loaded.get(position) as Data, this.imported))],
    }));
    return { length: message.header.length, columns: imported };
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

/** Runs `action`, and names the column in a fault. */
export function inColumn<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SheafError)) throw error;
    throw new SheafError(error.code, `In column ${quote(name ?? "")}: ${error.message}`);
  }
}

/** The libraries throw errors of their own at bytes that make no sense. */
export function arrowFailure(name: string, cause: unknown): SheafError {
  if (cause instanceof SheafError && (cause.code === "OPERATION_CANCELED" || cause.message.includes(name)))
    return cause;
  const { code, message } =
    cause instanceof SheafError ? cause : malformed(String(Object(cause).message ?? cause));
  return new SheafError(code, `Cannot read ${name}. ${message}`, { cause });
}
