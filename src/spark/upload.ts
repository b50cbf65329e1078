// Local rows become a temporary view on the server, in pieces that each fit in a message.
import type { Table } from "../arrow/layout/chunk.js";
import { concatChunks } from "../arrow/operations/concat.js";
import { halvesOf, storeProduct } from "../arrow/layout/halves.js";
import { sliceChunk } from "../arrow/layout/slice.js";
import { ARROW_ENCODER } from "../io/ipc/format.js";
import { joinBytes } from "../io/pieces.js";
import { sqlSchema } from "../sql/write/literals.js";
import { BIGINT, type DataType, innerTypes, withInnerTypes } from "../types/data-type.js";
import type { RelationMessage } from "./protocol/messages.js";
import type { Session } from "./protocol/session.js";
import { perform } from "./results.js";

/** Far below the 128 MiB that a server takes by default. */
const PIECE_BYTES = 16 << 20;
const PIECE_ROWS = 1 << 18;
const DROP_WITHIN_MS = 2000;

/** The column of an upload that numbers its rows, so that their order survives. */
export const ROW_NUMBER = "row";

/** A name that no table has. */
export function freshName(): string {
  return `sheaf_${crypto.randomUUID().replaceAll("-", "")}`;
}

/** The name of a column on the server, where only its position counts. */
export function positionalName(position: number): string {
  return `c${position}`;
}

/** The views that were made for one purpose. */
export class Uploads {
  private readonly views: string[] = [];

  constructor(private readonly session: Session) {}

  /** Makes a view of a table's rows. */
  async add(name: string, table: Table, signal: AbortSignal | undefined): Promise<void> {
    const columns = table.columns.map(({ type }, i) => ({ name: positionalName(i), type }));
    const schema = sqlSchema([...columns, { name: ROW_NUMBER, type: BIGINT }]);
    const selects: string[] = [];
    for await (const { data, length } of piecesOf(table, 0, table.length)) {
      const isWhole = length === table.length;
      const piece = isWhole ? name : `${name}_${selects.length}`;
      await this.define(piece, { localRelation: { data, schema } }, signal);
      if (isWhole) return;
      selects.push(`SELECT * FROM ${piece}`);
    }
    await this.define(name, { sql: { query: selects.join(" UNION ALL ") } }, signal);
  }

  /** Frees them, if the server is there. The end of the session does too. */
  async drop(): Promise<void> {
    const signal = AbortSignal.timeout(DROP_WITHIN_MS);
    const dropOne = (view: string): Promise<void> =>
      perform(this.session, { root: { sql: { query: `DROP VIEW IF EXISTS ${view}` } } }, { signal });
    await Promise.allSettled(this.views.splice(0).map(dropOne));
  }

  private define(name: string, input: RelationMessage, signal: AbortSignal | undefined): Promise<void> {
    this.views.push(name);
    return perform(
      this.session,
      { command: { createDataframeView: { input, name, replace: true } } },
      { signal },
    );
  }
}

/** Halves a range of rows until each part is small enough. */
async function* piecesOf(
  table: Table,
  start: number,
  length: number,
): AsyncGenerator<{ data: Uint8Array; length: number }> {
  const data = length <= PIECE_ROWS ? await encode(numberedRows(table, start, length)) : undefined;
  if (data && (data.length <= PIECE_BYTES || length === 1)) return yield { data, length };
  const half = Math.ceil(length / 2);
  yield* piecesOf(table, start, half);
  yield* piecesOf(table, start + half, length - half);
}

function numberedRows(table: Table, start: number, length: number): Table {
  const columns = table.columns.map(({ type, chunks }) => {
    let before = 0;
    const parts = chunks.flatMap((chunk) => {
      const [from, to] = [Math.max(0, start - before), Math.min(chunk.length, start + length - before)];
      before += chunk.length;
      return from < to ? [sliceChunk(chunk, from, to - from)] : [];
    });
    return {
      type: withPositionalNames(type),
      chunks: parts.length > 1 ? [concatChunks(type, parts)] : parts,
    };
  });
  const values = new BigInt64Array(length);
  const halves = halvesOf(values);
  for (let row = 0; row < length; row++) storeProduct(halves, row, start + row, 1);
  const numbers = { layout: "fixed", length, values, validity: undefined } as const;
  return { length, columns: [...columns, { type: BIGINT, chunks: [numbers] }] };
}

/** The server takes members' names from the schema, and fails at an empty one in the data. */
function withPositionalNames(type: DataType): DataType {
  const inner = innerTypes(type).map(withPositionalNames);
  if (type.kind !== "struct") return withInnerTypes(type, inner);
  return { ...type, members: inner.map((member, i) => ({ name: positionalName(i), type: member })) };
}

async function encode(table: Table): Promise<Uint8Array> {
  const columns = table.columns.map(({ type }, i) => ({ name: positionalName(i), type }));
  async function* tables(): AsyncGenerator<Table> {
    if (table.length > 0) yield table;
  }
  const pieces: Uint8Array[] = [];
  for await (const piece of ARROW_ENCODER.encode(
    { columns, tables: tables(), timeZone: "UTC" },
    {},
    "arrows",
  ))
    pieces.push(piece);
  return joinBytes(pieces);
}
