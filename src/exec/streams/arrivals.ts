import type { Table } from "../../arrow/chunk.js";
import { wholeColumn } from "../../arrow/concat.js";
import { takeRows } from "../../arrow/take.js";
import { type Field, newField } from "../../expr/bound.js";
import type { Plan } from "../../plan/nodes.js";
import { mapInputs, rewrite } from "../../plan/tree.js";
import { INT } from "../../types/data-type.js";
import { checkSignal } from "../runtime/pacing.js";
import type { Query } from "../../compute/query.js";
import { AsyncSource, type ReadRequest } from "../../physical/sources.js";
import { tableOfChunks } from "../../compute/table-builder.js";
import type { WindowedAggregate } from "./plans.js";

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

  constructor(
    private readonly query: Query,
    private readonly windowed: WindowedAggregate,
  ) {
    super();
    this.description = windowed.source.description;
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
      // After a cancellation the kernel memory may belong to another query.
      checkSignal(signal);
      const { length } = (this.current = table);
      this.query.workspace.scratch.scoped(() => this.judge(table));
      const values = new Int32Array(length).map((_, row) => row);
      const all = [
        ...table.columns,
        { type: INT, chunks: [{ layout: "fixed", length, validity: undefined, values }] } as const,
      ];
      yield { length, columns: wanted.map(({ position }) => all[position]) };
    }
  }

  /** Some rows of the current table. */
  take(places: Int32Array): Table {
    const { columns } = this.current;
    return tableOfChunks(
      places.length,
      columns.map(({ type }) => type),
      columns.map((column) => takeRows(column.type, wholeColumn(column), places)),
    );
  }

  private judge({ length, columns }: Table): void {
    const { query } = this;
    const { workspace, kernels } = query;
    const { watermark, windows } = this.windowed;
    const column = columns[watermark.position];
    const { values, validity } = query.flat(query.load(column.type, wholeColumn(column)));
    const firstOpen = workspace.copyIn(Float64Array.of(this.firstOpen));
    const [firsts, lasts, late] = [8, 8, 1].map((width) => workspace.filled(length, width, 0));
    const { size, slide, offset } = windows;
    kernels.openWindows(
      values,
      validity,
      length,
      size,
      slide,
      offset,
      watermark.delay,
      firstOpen,
      firsts,
      lasts,
      late,
    );
    [this.firstOpen] = workspace.view(Float64Array, firstOpen, 1);
    this.firsts = workspace.view(Float64Array, firsts, length).slice();
    this.lasts = workspace.view(Float64Array, lasts, length).slice();
    this.late = workspace.view(Uint8Array, late, length).slice();
  }
}
