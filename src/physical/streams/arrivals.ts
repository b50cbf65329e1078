import type { Table } from "../../arrow/layout/chunk.js";
import { wholeColumn } from "../../arrow/operations/concat.js";
import { takeRows } from "../../arrow/operations/take.js";
import { Query } from "../../compute/query.js";
import { tableOfChunks } from "../../compute/table-builder.js";
import { type Field, newField } from "../../expr/bound.js";
import { AsyncSource, type ReadRequest } from "../sources.js";
import type { Plan } from "../../plan/nodes.js";
import type { FixedWindows } from "../../plan/reshape/time-windows.js";
import { mapInputs, rewrite } from "../../plan/tree.js";
import { INT } from "../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import type { WindowedAggregate } from "./windowed-aggregate.js";

/**
 * A stream with its watermark. Each row is judged by the rows before it alone, filtered out or not, so that no
 * answer depends on where a batch ends. Rows get one more column: their place in the current table.
 */
export class Arrivals extends AsyncSource {
  readonly description: string;
  readonly place: Field = newField("place", INT);
  /** The number of the first window that the watermark has not passed. */
  firstOpen = -Infinity;
  /** For each row of the current table: its first and last open windows, and whether it missed one. */
  firsts = new Float64Array();
  lasts = new Float64Array();
  late = new Uint8Array();

  private current: Table = { length: 0, columns: [] };

  constructor(private readonly windowed: WindowedAggregate) {
    super();
    this.description = windowed.source.description;
  }

  get windows(): FixedWindows {
    return this.windowed.windows;
  }

  /** A plan over the stream, changed to read it from here and to pass `place` on. */
  under(plan: Plan): Plan {
    const { place } = this;
    if (plan.kind === "scan") {
      const columns = [...plan.columns, { field: place, position: this.windowed.source.columns.length }];
      return Object.freeze({ ...plan, source: this, columns });
    }
    const node = mapInputs(plan, (input, side) => (side === 0 ? this.under(input) : input));
    if (node.kind !== "project") return node;
    return rewrite(node, (draft) => (draft.outputs = [...node.outputs, { field: place, value: place }]));
  }

  async *read({ columns: wanted, signal }: ReadRequest): AsyncGenerator<Table> {
    const { source, watermark, windows } = this.windowed;
    const columns = source.columns.map(({ name, type }, position) => ({
      field: newField(name, type),
      position,
    }));
    const lag = Number(windows.offset + windows.size + watermark.delay);
    const closingTime = (): number => (this.firstOpen * Number(windows.slide) + lag) / 1000;
    for await (const table of source.read({ columns, signal, closingTime })) {
      const { length } = (this.current = table);
      Query.run(DEFAULT_SETTINGS, (query) => this.judge(query, table));
      const values = new Int32Array(length).map((_, row) => row);
      const all = [
        ...table.columns,
        { type: INT, chunks: [{ layout: "fixed", length, validity: undefined, values }] } as const,
      ];
      yield { length, columns: wanted.map(({ position }) => all[position]) };
    }
  }

  /** Tells the stream of some rows of the current table that came too late. */
  reportLate(places: Int32Array): Promise<void> {
    const { columns } = this.current;
    const rows = tableOfChunks(
      places.length,
      columns.map(({ type }) => type),
      columns.map((column) => takeRows(column.type, wholeColumn(column), places)),
    );
    return this.windowed.source.reportLate(rows);
  }

  private judge(query: Query, { length, columns }: Table): void {
    const { workspace, kernels } = query;
    const { watermark, windows } = this.windowed;
    const column = columns[watermark.position];
    const { values, validity } = query.flat(query.load(column.type, wholeColumn(column)));
    const firstOpen = workspace.copyIn(Float64Array.of(this.firstOpen));
    const [firsts, lasts, late] = [8, 8, 1].map((width) => workspace.filled(length, width, 0));
    const { size, slide, offset } = windows;
    kernels.openWindows({
      times: values,
      validity,
      count: length,
      size,
      slide,
      offset,
      delay: watermark.delay,
      firstOpen,
      firsts,
      lasts,
      late,
    });
    [this.firstOpen] = workspace.view(Float64Array, firstOpen, 1);
    this.firsts = workspace.view(Float64Array, firsts, length).slice();
    this.lasts = workspace.view(Float64Array, lasts, length).slice();
    this.late = workspace.view(Uint8Array, late, length).slice();
  }
}
