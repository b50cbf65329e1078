import { scansIn } from "../physical/sources.js";
import { StreamSource } from "../physical/stream-source.js";
import { type Field, newField } from "../expr/bound.js";
import type { Plan, Scan } from "../plan/nodes.js";
import { withinStack } from "../plan/size.js";
import { fieldsOf } from "../plan/tree.js";
import { sqlType } from "../sql/write/literals.js";
import { conformed } from "./columns.js";
import type { RelationMessage } from "./protocol/messages.js";
import { type Runner, type Shipped, SparkSource, type Stored } from "./sources.js";
import { ascending, type Ordered, rowNumberField } from "./translate/order.js";
import { type Leaves, translate } from "./translate/plan.js";
import { refusal } from "./translate/raise.js";
import { freshName, positionalName, ROW_NUMBER } from "./upload.js";

/** A plan as the server is to see it, and what must be there first. Making one sends nothing. */
export class Statement implements Leaves {
  readonly relation: RelationMessage;
  /** The frames of `from` that it reads. */
  readonly shipped = new Set<Shipped>();
  /** The parts to run here, by the view that is to hold each one's rows. */
  readonly localParts = new Map<string, Plan>();
  private readonly aliases = new Map<Stored, string>();

  constructor(
    private readonly runner: Runner,
    plan: Plan,
    names: readonly string[],
    ansi: boolean,
  ) {
    const root = { sql: { query: withinStack(() => translate(plan, names, ansi, this)) } };
    const references = [...this.aliases].map(([{ relation }, alias]) => ({
      subqueryAlias: { input: relation, alias },
    }));
    this.relation = references.length > 0 ? { withRelations: { root, references } } : root;
  }

  remote({ source, columns }: Scan): Ordered {
    if (!(source instanceof SparkSource) || source.runner !== this.runner)
      throw refusal("A frame that reads from two connections", "Call collectAsync() on one side first.");
    const { rows } = source;
    if ("view" in rows) {
      this.shipped.add(rows);
      return readView(rows.view, rows.table.columns.length, columns);
    }
    if (!this.aliases.has(rows)) this.aliases.set(rows, freshName());
    const stored = columns.map(({ position }) => {
      const { name, type } = rows.columns[position];
      return { field: newField(name, type), position };
    });
    const input = readTable(
      this.aliases.get(rows)!,
      rows.columns.map(({ name }) => name),
      stored,
    );
    const outputs = columns.map(({ field }, i) => ({ field, value: conformed(stored[i].field, field.type) }));
    return { plan: { kind: "project", input, outputs }, order: [], isStored: true };
  }

  local(plan: Plan): Ordered {
    if (scansIn(plan).some(({ source }) => source instanceof StreamSource))
      throw refusal("A stream", "Call collectAsync() on it first.");
    const [view, fields] = [freshName(), fieldsOf(plan)];
    fields.forEach(checkShippable);
    this.localParts.set(view, plan);
    return readView(
      view,
      fields.length,
      fields.map((field, position) => ({ field, position })),
    );
  }
}

/** Refuses a column whose type Spark lacks. */
export function checkShippable({ type }: Pick<Field, "type">): void {
  sqlType(type);
}

function readTable(text: string, names: readonly string[], columns: Scan["columns"]): Scan {
  return { kind: "scan", source: { description: text, sql: { text, columns: names } }, columns };
}

function readView(view: string, width: number, columns: Scan["columns"]): Ordered {
  const field = rowNumberField(ROW_NUMBER);
  const names = [...Array.from({ length: width }, (_, i) => positionalName(i)), ROW_NUMBER];
  return {
    plan: readTable(view, names, [...columns, { field, position: width }]),
    order: [ascending(field)],
  };
}
