import type { Table } from "../arrow/layout/chunk.js";
import { gatherTables } from "../arrow/operations/concat.js";
import type { NamedTable } from "../arrow/layout/named-table.js";
import { analysisFor } from "../compute/constants.js";
import { executeAsync, executeInParts } from "../exec/execute-async.js";
import { execute } from "../exec/execute.js";
import { MemorySource } from "../physical/sources.js";
import { nodeIn, toColumn } from "../expr/arguments.js";
import type { Field } from "../expr/bound.js";
import { columnNode, type ExprNode } from "../expr/nodes.js";
import { spell } from "../expr/spelling.js";
import { Binder, type Scope, scopeOf } from "../plan/binder.js";
import { output, scanPlan } from "../plan/build.js";
import type { Output, Plan } from "../plan/nodes.js";
import { checkSize } from "../plan/size.js";
import { fieldsOf } from "../plan/tree.js";
import { quote, SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import { checkWidth } from "../types/width.js";
import { remoteSourceIn } from "./remote.js";
import { controlFor, type RunOptions } from "./run-options.js";

/** A plan with its settings: all that a frame is, without its compile-time schema. */
export class Relation {
  readonly fields: readonly Field[];
  private scope: Scope | undefined;

  constructor(
    readonly plan: Plan,
    readonly settings: Settings,
  ) {
    this.fields = fieldsOf(checkSize(plan));
    checkWidth(this.fields.length);
  }

  /** Reads a table in memory. */
  static of({ columns, table }: NamedTable, settings: Settings): Relation {
    return new Relation(scanPlan(new MemorySource(table), columns), settings);
  }

  /** Another plan under the same settings. */
  with(plan: Plan): Relation {
    return new Relation(plan, this.settings);
  }

  /** The column with a name. */
  field(name: string): Field {
    return (this.scope ??= scopeOf(this.fields)).resolve(columnNode(name)) as Field;
  }

  /** Binds one verb's expressions to these columns. */
  binder(): Binder {
    return new Binder(scopeOf(this.fields), analysisFor(this.settings));
  }

  /** The results that a verb's arguments stand for: names, expressions, or objects of them. */
  outputsOf(verb: string, args: readonly unknown[]): Output[] {
    const binder = this.binder();
    return args
      .flatMap((arg) => entriesOf(verb, arg))
      .map(({ name, node }) => {
        const value = binder.bind(node);
        return output(name ?? spell(node), value);
      });
  }

  /** Runs the plan. */
  run(): NamedTable {
    return { columns: this.fields, table: execute(this.plan, this.settings) };
  }

  /** Runs the plan, whatever its sources, and keeps the event loop turning. The options are already checked. */
  async runAsync(options: RunOptions = {}): Promise<NamedTable> {
    if (remoteSourceIn(this.plan))
      return { columns: this.fields, table: await gatherTables(this.fields, this.tables(options)) };
    const control = controlFor(options);
    try {
      return { columns: this.fields, table: await executeAsync(this.plan, this.settings, control) };
    } finally {
      control.bar?.close();
    }
  }

  /** As `runAsync`, but gives the rows as they are made, in tables that are never empty. */
  async *tables(options: RunOptions = {}): AsyncGenerator<Table, void> {
    const control = controlFor(options);
    const tables =
      remoteSourceIn(this.plan)?.run(this.plan, this.settings, control) ??
      executeInParts(this.plan, this.settings, control);
    try {
      for await (const table of tables) {
        control.bar?.erase();
        yield table;
      }
    } finally {
      control.bar?.close();
    }
  }
}

function entriesOf(verb: string, arg: unknown): { name?: string; node: ExprNode }[] {
  if (!isRecord(arg) || nodeIn(arg)) return [{ node: toColumn(arg, verb) }];
  return Object.entries(arg).map(([name, value]) => ({ name, node: toColumn(value, verb) }));
}

/** Whether a value is a plain object, from this realm or another. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Refuses results that share a name, since a row could hold only one of them. */
export function uniquelyNamed(outputs: readonly Output[]): readonly Output[] {
  const names = new Set<string>();
  for (const { field } of outputs) {
    if (names.has(field.name)) {
      throw new SheafError(
        "COLUMN_ALREADY_EXISTS",
        `Two columns would be named ${quote(field.name)}. Give one another name.`,
      );
    }
    names.add(field.name);
  }
  return outputs;
}
