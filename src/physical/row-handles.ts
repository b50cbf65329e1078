// Opaque values are objects of apache-arrow, which cannot go to another thread. Most plans only pass them along, so a
// row handle can go in their place: an Int32 that says which row the value came from, or NULL where the value is NULL.
// The calling thread puts the values back in the result.
//
//     scan        id  3 1 2     shape   a NULL c
//     handles     id  3 1 2     shape   0 NULL 2
//     sorted      id  1 2 3     shape   NULL 2 0
//     result      id  1 2 3     shape   NULL c a
//
// Columns of one type may meet, as in a union, so their rows are numbered on from one column to the next.
import { bitAt } from "../arrow/layout/bitmap.js";
import { type Chunk, type Column, type FixedChunk, MAX_OFFSET, type Table } from "../arrow/layout/chunk.js";
import { wholeColumn } from "../arrow/operations/concat.js";
import { sliceChunk } from "../arrow/layout/slice.js";
import { decodeDictionary, takeRows } from "../arrow/operations/take.js";
import { type Bound, childrenOf, replaceNodes } from "../expr/bound.js";
import type { Plan, Scan } from "../plan/nodes.js";
import type { SourceStatistics } from "../plan/statistics.js";
import { expressionsOf, fieldsOf, mapExpressions, nodesOf, transformUp } from "../plan/tree.js";
import { type DataType, hasOpaque, INT } from "../types/data-type.js";
import { MemorySource } from "./sources.js";

/** A plan that has no opaque column, and what turns its rows into those of the plan that it stands for. */
export interface HandledPlan {
  readonly plan: Plan;
  readonly withValues: (table: Table) => Table;
}

/** The functions that ask only whether a value is NULL, which its handle says too. */
const NULL_TESTS = new Set(["isnull", "isnotnull", "count"]);

/** A column's handles are kept for the next query, which so finds them in shared memory. */
const handlesOfColumn = new WeakMap<Column, { first: number; handles: Column }>();

/** The plan over row handles. Undefined if it needs an opaque value itself, or reads one from a file or a stream. */
export function withRowHandles(plan: Plan): HandledPlan | undefined {
  if (!nodesOf(plan).every(({ node }) => onlyPassesValues(node))) return undefined;
  const numbering = new Numbering();
  const handled = transformUp(plan, (node) => (node.kind === "scan" ? numbering.scan(node) : retyped(node)));
  if (numbering.overflows) return undefined;
  const fields = fieldsOf(plan);
  const withValues = ({ length, columns }: Table): Table => ({
    length,
    columns: fields.map(({ type }, i) => (hasOpaque(type) ? numbering.fetch(type, columns[i]) : columns[i])),
  });
  return { plan: handled, withValues };
}

function onlyPassesValues(node: Plan): boolean {
  if (node.kind === "scan")
    return node.columns.every(
      ({ field: { type } }) =>
        !hasOpaque(type) || (type.kind === "opaque" && node.source instanceof MemorySource),
    );
  const mayCopy = node.kind === "project";
  return expressionsOf(node).every((value) => (mayCopy && isCopy(value)) || !needsValues(value));
}

/** Whether an expression gives a column's values as they are, or only NULLs. */
function isCopy(value: Bound): boolean {
  return (
    value.type.kind === "opaque" &&
    (value.kind === "field" || (value.kind === "literal" && value.value === null))
  );
}

function needsValues(node: Bound): boolean {
  if (isOpaque(node)) return true;
  const call = node.kind === "window" ? node.call : node;
  const isNullTest =
    (call.kind === "call" || (call.kind === "aggregate" && !call.distinct)) &&
    !call.user &&
    NULL_TESTS.has(call.name);
  return childrenOf(node).some(
    (child) => !(isNullTest && isCopy(child) && call.args.includes(child)) && needsValues(child),
  );
}

function isOpaque({ type }: Bound): boolean {
  return hasOpaque(type);
}

/** The same node, with `int` wherever it had an opaque type. Fields keep their ids. */
function retyped(plan: Exclude<Plan, Scan>): Plan {
  const node = mapExpressions(plan, (value) =>
    replaceNodes(value, (part) => (isOpaque(part) ? asHandle(part) : undefined)),
  );
  if (node.kind === "union") return { ...node, fields: node.fields.map(asHandle) };
  if (node.kind === "shared")
    return {
      ...node,
      columns: node.columns.map(({ field, position }) => ({ field: asHandle(field), position })),
    };
  if (node.kind !== "project") return node;
  return { ...node, outputs: node.outputs.map(({ field, value }) => ({ field: asHandle(field), value })) };
}

function asHandle<Node extends Bound>(node: Node): Node {
  return isOpaque(node) ? { ...node, type: handleType(node.type) } : node;
}

function handleType({ nullable }: DataType): DataType {
  return { ...INT, nullable };
}

/** A table with handles for its opaque columns. It has the statistics that were already gathered. */
class HandleSource extends MemorySource {
  constructor(
    table: Table,
    private readonly original: MemorySource,
  ) {
    super(table);
  }

  override get statistics(): SourceStatistics {
    return this.original.statistics;
  }
}

/** The opaque columns of one type, in the order of their handles. */
interface Numbered {
  readonly handles: Map<Column, Column>;
  rows: number;
  /** All their rows in one chunk, once a result has asked. */
  whole?: Chunk;
}

/** Gives out the handles of one plan, and knows what each stands for. */
class Numbering {
  private readonly byType = new Map<string, Numbered>();

  /** Whether some type has more rows than an Int32 counts. */
  get overflows(): boolean {
    return [...this.byType.values()].some(({ rows }) => rows > MAX_OFFSET);
  }

  scan(scan: Scan): Scan {
    const opaque = scan.columns.filter(({ field }) => isOpaque(field));
    if (opaque.length === 0) return scan;
    const { table } = scan.source as MemorySource;
    const columns = [...table.columns];
    for (const { position } of opaque)
      columns[position] = this.handlesOf(table.columns[position], table.length);
    return {
      kind: "scan",
      source: new HandleSource({ length: table.length, columns }, scan.source as MemorySource),
      columns: scan.columns.map(({ field, position }) => ({ field: asHandle(field), position })),
    };
  }

  /** The values that some handles stand for. Only their positions are written: no value is copied. */
  fetch(type: DataType, handles: Column): Column {
    const numbered = this.numbered(type);
    const chunks = [...numbered.handles.keys()].flatMap((column) => column.chunks);
    const whole = (numbered.whole ??= wholeColumn({ type, chunks }));
    return {
      type,
      chunks: handles.chunks.map((chunk) =>
        takeRows(type, whole, rowsOf(sliceChunk(chunk, 0, chunk.length))),
      ),
    };
  }

  private handlesOf(column: Column, length: number): Column {
    const numbered = this.numbered(column.type);
    if (!numbered.handles.has(column)) {
      const first = numbered.rows;
      if (handlesOfColumn.get(column)?.first !== first)
        handlesOfColumn.set(column, { first, handles: handlesFrom(first, column) });
      numbered.handles.set(column, handlesOfColumn.get(column)!.handles);
      numbered.rows += length;
    }
    return numbered.handles.get(column)!;
  }

  private numbered(type: DataType): Numbered {
    const name = type.kind === "opaque" ? type.arrowName : "";
    if (!this.byType.has(name)) this.byType.set(name, { handles: new Map(), rows: 0 });
    return this.byType.get(name)!;
  }
}

/** A column's handles, from `first` up. They are written only when they are read, since a limit may want few. */
function handlesFrom(first: number, { type, chunks }: Column): Column {
  let next = first;
  return {
    type: handleType(type),
    chunks: chunks.map((chunk) => {
      const firstOfChunk = (next += chunk.length) - chunk.length;
      const read = (start: number, length: number): Chunk => {
        const values = new Int32Array(length);
        for (let row = 0; row < length; row++) values[row] = firstOfChunk + start + row;
        return { layout: "fixed", length, validity: sliceChunk(chunk, start, length).validity, values };
      };
      return { layout: "foreign", length: chunk.length, read };
    }),
  };
}

/** Handles as rows to take, with -1 for NULL. */
function rowsOf(handles: Chunk): Int32Array {
  const { length, validity, values } = decodeDictionary(INT, handles) as FixedChunk;
  const rows = (values as Int32Array).slice(0, length);
  if (validity) for (let row = 0; row < length; row++) if (!bitAt(validity, row)) rows[row] = -1;
  return rows;
}
