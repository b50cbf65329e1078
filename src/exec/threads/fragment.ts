// A fragment is a run of nodes that handle each batch as it comes, over a table in memory. Any rows of that table
// can go through it on any thread.
import type { Chunk, Column, Table } from "../../arrow/chunk.js";
import { concatTables } from "../../arrow/concat.js";
import { sliceTable } from "../../arrow/slice.js";
import { type Bound, contains } from "../../expr/bound.js";
import type { Plan, Scan } from "../../plan/nodes.js";
import { expressionsOf, fieldsOf, inputsOf, mapInputs, mayBeMissing } from "../../plan/tree.js";
import { type MemorySource, scanOf } from "../../physical/sources.js";

/** The sample that decides how work is divided: this many runs of rows, spread evenly. */
const SAMPLE_RUNS = 32;
const SAMPLE_RUN_ROWS = 256;

/** Whether a node's output for some rows of its first input depends on no other rows of it. */
export function isRowwise(plan: Plan): boolean {
  if (plan.kind === "join") return !mayBeMissing(plan.how, 0);
  return ["filter", "project", "expand", "explode", "topK"].includes(plan.kind);
}

/** Whether a node calls a JavaScript function, which cannot leave its thread and must see each row once. */
export function callsUser(plan: Plan): boolean {
  const isUsers = (node: Bound): boolean =>
    !!("user" in node ? node.user : node.kind === "window" && node.call.user);
  return expressionsOf(plan).some((value) => contains(value, isUsers));
}

/** The node that a run of row-wise nodes starts from. */
export function leafOf(plan: Plan): Plan {
  return isRowwise(plan) ? leafOf(inputsOf(plan)[0]) : plan;
}

/** The table of a fragment's scan. */
export function tableOf(scan: Plan): Table {
  return ((scan as Scan).source as MemorySource).table;
}

/** Every column that a fragment reads. */
export function columnsIn(fragment: Plan): Column[] {
  return fragment.kind === "scan" ? [...tableOf(fragment).columns] : inputsOf(fragment).flatMap(columnsIn);
}

/** The dictionaries of the columns that a fragment reads. */
export function dictionariesIn(fragment: Plan): Chunk[] {
  const chunks = columnsIn(fragment).flatMap((column) => column.chunks);
  return [...new Set(chunks.flatMap((chunk) => (chunk.layout === "dictionary" ? [chunk.dictionary] : [])))];
}

/** A fragment over other rows. It may have come in a message, where its sources lost their class. */
export function overRows(fragment: Plan, change: (table: Table) => Table): Plan {
  if (fragment.kind === "scan") return scanOf(change(tableOf(fragment)), fieldsOf(fragment));
  return mapInputs(fragment, (input, side) => overRows(input, side === 0 ? change : (table) => table));
}

/** A fragment over a few of its rows, or over all if there are few. */
export function overSample(fragment: Plan): Plan {
  return overRows(fragment, (table) => {
    if (table.length <= SAMPLE_RUNS * SAMPLE_RUN_ROWS) return table;
    const starts = Array.from({ length: SAMPLE_RUNS }, (_, run) =>
      Math.floor((run * table.length) / SAMPLE_RUNS),
    );
    return concatTables(starts.map((start) => sliceTable(table, start, start + SAMPLE_RUN_ROWS)));
  });
}
