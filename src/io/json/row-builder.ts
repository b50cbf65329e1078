import type { Table } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { type DataType, innerTypes, type Member, structType } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import type { DateOrder } from "../csv/spelt-dates.js";
import { objectReader } from "./readers.js";
import type { RowVisitor } from "./rows.js";

/** Which keys to read, and how their dates are spelt. It is plain data. */
export interface JsonColumns {
  readonly members: readonly Member[];
  readonly timeZone: string;
  /** By the path of a value. */
  readonly dateOrders: ReadonlyMap<string, DateOrder | undefined>;
  /** The order that an option gives to every date. */
  readonly dateOrder: DateOrder | undefined;
}

/** Bounds the values that exist at once as JavaScript objects, however sparse the rows are. */
const TABLE_CELLS = 1 << 20;
const TABLE_ROWS = 1 << 14;

/** Makes a table of each run of rows that it visits. */
export class RowBuilder {
  /** The longest that a run should be. */
  readonly mostRows: number;
  readonly visit: RowVisitor;
  private readonly rows: Scalar[][] = [];
  /** A key may be asked for twice, and is read once. */
  private readonly wanted: readonly Member[];

  constructor(private readonly columns: JsonColumns) {
    const { members, timeZone, dateOrders, dateOrder } = columns;
    this.wanted = [...new Set(members)];
    this.mostRows = Math.min(TABLE_ROWS, Math.ceil(TABLE_CELLS / cellsIn(structType(this.wanted))));
    const readRow = objectReader(this.wanted, (path) => ({
      path,
      timeZone,
      dateOrder: dateOrder ?? dateOrders.get(path),
    }));
    this.visit = (cursor, row) => (this.rows[row] = readRow(cursor));
  }

  /** The run that has just been visited. */
  table(length: number): Table {
    const { rows } = this;
    rows.length = length;
    const built = new Map(
      this.wanted.map((member, i) => {
        const values = rows.map((row) => row[i]);
        return [member, { type: member.type, chunks: [chunkOfScalars(member.type, values)] }];
      }),
    );
    return { length, columns: this.columns.members.map((member) => built.get(member)!) };
  }
}

function cellsIn(type: DataType): number {
  return innerTypes(type).reduce((cells, inner) => cells + cellsIn(inner), 1);
}
