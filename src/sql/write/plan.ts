// A plan as a WITH clause of flat steps. Nodes fill one SELECT for as long as they come in SQL's own order.
import { wholeColumn } from "../../arrow/operations/concat.js";
import { readScalars } from "../../arrow/operations/scalars.js";
import { MemorySource, scansIn } from "../../physical/sources.js";
import type { Bound, Field } from "../../expr/bound.js";
import { keepFields } from "../../plan/build.js";
import type { Aggregate, Join, JoinKind, Output, Plan, Scan } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { foldCase } from "../../types/type-string.js";
import { internalError } from "../../types/errors.js";
import { sqlExpression, sqlOrder } from "./expressions.js";
import { noSql, sqlLiteral, sqlName } from "./literals.js";

/** How far a SELECT has got. A node that belongs at or before this starts another. */
enum Stage {
  From,
  Where,
  Computed,
  Ordered,
  Limited,
}

/** A column of a SELECT. Its name is unique in the whole statement, so that nothing can capture it. */
interface Column {
  readonly name: string;
  /** Absent if the column is read as it is. */
  readonly value?: string;
}

/** A SELECT that is still being filled. */
interface Block {
  readonly stage: Stage;
  /** By the id of each field. */
  readonly columns: ReadonlyMap<number, Column>;
  /** FROM and all that follows it. */
  readonly clauses: readonly string[];
}

/** The most cells of one table in memory that are written out as VALUES. */
const MAX_INLINE_CELLS = 2_000_000;

const JOINS: Readonly<Record<JoinKind, string>> = {
  inner: "JOIN",
  left: "LEFT JOIN",
  right: "RIGHT JOIN",
  full: "FULL JOIN",
  semi: "LEFT SEMI JOIN",
  anti: "LEFT ANTI JOIN",
};

/** A plan as Spark SQL. `tables` gives the text to read in place of some of its nodes. */
export function planToSql(plan: Plan, tables: ReadonlyMap<Plan, string> = new Map()): string {
  const read = [...tables.values(), ...scansIn(plan).map(({ source }) => source.sql?.text ?? "")].map(
    foldCase,
  );
  // A step would hide a table of the same name.
  let stepPrefix = "_step";
  while (read.some((text) => text.includes(stepPrefix))) stepPrefix = `_${stepPrefix}`;
  return new PlanWriter(tables, stepPrefix).statement(plan);
}

class PlanWriter {
  private readonly steps: string[] = [];
  private readonly blocks = new Map<Plan, Block>();
  private readonly closed = new Map<Block, Block>();
  private readonly taken = new Map<string, number>();

  constructor(
    private readonly tables: ReadonlyMap<Plan, string>,
    private readonly stepPrefix: string,
  ) {}

  statement(plan: Plan): string {
    const fields = fieldsOf(plan);
    if (fields.length === 0) throw noSql("A frame with no columns", "Select one.");
    const last = this.write(plan);
    // ORDER BY would see the final names, not those that it was written with.
    const renames = fields.some(({ id, name }) => last.columns.get(id)!.name !== name);
    const block = renames ? this.upTo(Stage.Computed, last) : last;
    const items = fields.map(({ id, name }) => item(block.columns.get(id)!, name));
    const named = this.steps.length > 0 ? [`WITH ${this.steps.join(",\n")}`] : [];
    return [...named, `SELECT ${items.join(", ")}`, ...block.clauses].join("\n");
  }

  private write(plan: Plan): Block {
    if (!this.blocks.has(plan)) {
      const table = this.tables.get(plan);
      const fields = fieldsOf(plan);
      this.blocks.set(
        plan,
        table
          ? this.read(
              table,
              fields,
              fields.map(({ name }) => name),
            )
          : this.writeNode(plan),
      );
    }
    return this.blocks.get(plan)!;
  }

  private writeNode(plan: Plan): Block {
    switch (plan.kind) {
      case "scan":
        return this.scan(plan);
      case "project":
        return this.project(this.write(plan.input), plan.outputs);
      case "window":
        return this.project(this.write(plan.input), [
          ...keepFields(plan.input, fieldsOf(plan.input)).outputs,
          ...plan.outputs,
        ]);
      case "filter": {
        const input = this.upTo(Stage.From, this.write(plan.input));
        return extended(input, Stage.Where, `WHERE ${textOver(input)(plan.condition)}`);
      }
      case "aggregate":
        return this.aggregate(plan);
      case "sort": {
        const input = this.write(plan.input);
        // A number would be read as a position.
        const keys = plan.keys.filter(({ value }) => value.kind !== "literal");
        const sorted = this.upTo(
          keys.every(({ value }) => value.kind === "field") ? Stage.Computed : Stage.Where,
          input,
        );
        return keys.length === 0
          ? input
          : extended(sorted, Stage.Ordered, `ORDER BY ${sqlOrder(keys, textOver(sorted))}`);
      }
      case "limit": {
        const clause = `LIMIT ${plan.count === Infinity ? "ALL" : BigInt(plan.count)}${plan.offset ? ` OFFSET ${BigInt(plan.offset)}` : ""}`;
        return extended(this.upTo(Stage.Ordered, this.write(plan.input)), Stage.Limited, clause);
      }
      case "single": {
        const [field] = fieldsOf(plan);
        const value = `(${this.select(this.write(plan.input), [field])})`;
        return {
          stage: Stage.Computed,
          columns: new Map([[field.id, { name: this.unique(field.name), value }]]),
          clauses: [],
        };
      }
      case "shared":
        throw internalError("A plan to be written as SQL has been through the optimizer");
      case "topK":
        return this.write(plan.input);
      case "join":
        return this.join(plan);
      case "union": {
        const columns = plan.fields.map(({ name }) => ({ name: this.unique(name) }));
        const parts = plan.inputs.map((input) =>
          this.select(this.upTo(Stage.Computed, this.write(input)), fieldsOf(input)),
        );
        const step = this.addStep(parts.join("\n  UNION ALL "), columns);
        return {
          stage: Stage.From,
          columns: new Map(plan.fields.map(({ id }, i) => [id, columns[i]])),
          clauses: [`FROM ${step}`],
        };
      }
      case "expand":
        return this.lateral(plan.input, plan.added, (text) => {
          const struct = (values: readonly Bound[]): string =>
            `named_struct(${values.map((value, i) => `'_${i}', ${text(value)}`).join(", ")})`;
          return `inline(array(${plan.variants.map(struct).join(", ")}))`;
        });
      case "explode":
        return this.lateral(
          plan.input,
          plan.outputs.map(({ field }) => field),
          (text) => {
            const lists = plan.outputs.map(({ value }) =>
              value.type.kind === "map" ? `map_entries(${text(value)})` : text(value),
            );
            const call =
              lists.length === 1 ? `explode(${lists[0]})` : `inline(arrays_zip(${lists.join(", ")}))`;
            return plan.keepsEmpty ? `OUTER ${call}` : call;
          },
        );
    }
  }

  private scan({ source, columns }: Scan): Block {
    const fields = columns.map(({ field }) => field);
    if (source.sql)
      return this.read(
        source.sql.text,
        fields,
        columns.map(({ position }) => source.sql!.columns[position]),
      );
    const advice = "Give it a table's name, as in toSql({ tables: { sales } }).";
    if (!(source instanceof MemorySource)) throw noSql(`The scan of ${source.description}`, advice);
    const { length } = source.table;
    if (fields.length === 0) return this.read(`range(${length})`, [], []);
    if (length * fields.length > MAX_INLINE_CELLS)
      throw noSql(`A table of over ${MAX_INLINE_CELLS} cells`, advice);
    const cells = columns.map(({ field: { type }, position }) => {
      const values = length > 0 ? readScalars(type, wholeColumn(source.table.columns[position])) : [null];
      return values.map((value) => sqlLiteral(value, type));
    });
    const rows = cells[0].map((_, row) => `(${cells.map((column) => column[row]).join(", ")})`);
    const named = fields.map(({ name }) => ({ name: this.unique(name) }));
    const step = this.addStep(`VALUES ${rows.join(", ")}${length > 0 ? "" : " LIMIT 0"}`, named);
    return {
      stage: Stage.From,
      columns: new Map(fields.map(({ id }, i) => [id, named[i]])),
      clauses: [`FROM ${step}`],
    };
  }

  /** The columns of a table that the statement does not define. */
  private read(table: string, fields: readonly Field[], names: readonly string[]): Block {
    const columns = fields.map(({ id }, i): [number, Column] => {
      const name = this.unique(names[i]);
      return [id, name === names[i] ? { name } : { name, value: sqlName(names[i]) }];
    });
    const block = { stage: Stage.From, columns: new Map(columns), clauses: [`FROM ${table}`] };
    return columns.some(([, { value }]) => value) ? this.close(block) : block;
  }

  private project(given: Block, outputs: readonly Output[]): Block {
    const onlyPicks = outputs.every(({ value }) => value.kind === "field");
    const input = this.upTo(onlyPicks ? Stage.Computed : Stage.Where, given);
    const text = textOver(input);
    const columnOf = ({ field, value }: Output): Column => {
      const picked = value.kind === "field" ? input.columns.get(value.id)! : undefined;
      const keepsName = picked && (!picked.value || field.name === (value as Field).name);
      return keepsName ? picked : { name: this.unique(field.name), value: picked?.value ?? text(value) };
    };
    const columns = new Map(outputs.map((each) => [each.field.id, columnOf(each)]));
    return { ...input, stage: onlyPicks ? input.stage : Stage.Computed, columns };
  }

  /** Keys are computed in a step of their own, so that GROUP BY holds only names. */
  private aggregate({ input: rows, keys, aggregates }: Aggregate): Block {
    const passed = keepFields(rows, fieldsOf(rows)).outputs;
    const input = this.upTo(Stage.Where, this.project(this.write(rows), [...passed, ...keys]));
    const text = textOver(input);
    const columns = new Map<number, Column>([
      ...keys.map(({ field }) => [field.id, input.columns.get(field.id)!] as const),
      ...aggregates.map(
        ({ field, value }) => [field.id, { name: this.unique(field.name), value: text(value) }] as const,
      ),
    ]);
    if (keys.length > 0)
      return extended(
        { ...input, columns },
        Stage.Computed,
        `GROUP BY ${keys.map(({ field }) => text(field)).join(", ")}`,
      );
    // HAVING keeps it one group even if no aggregate is selected in the end.
    return extended({ ...input, columns }, Stage.Computed, "HAVING true");
  }

  private join({ how, inputs, keys, condition }: Join): Block {
    const left = this.close(this.write(inputs[0]));
    const given = this.write(inputs[1]);
    const clashes = new Set([...left.columns.values()].map(({ name }) => name));
    const sharesNames = [...given.columns.values()].some(({ name }) => clashes.has(name));
    const right = this.close(sharesNames ? this.renamed(given, fieldsOf(inputs[1])) : given);
    const both = {
      stage: Stage.From,
      columns: new Map([...left.columns, ...right.columns]),
      clauses: left.clauses,
    };
    const text = textOver(both);
    const tests = keys.map((key) => `${text(key.left)} ${key.nullSafe ? "<=>" : "="} ${text(key.right)}`);
    const on = [...tests, ...(condition ? [text(condition)] : [])].join(" AND ") || "true";
    const columns = how === "semi" || how === "anti" ? left.columns : both.columns;
    return extended(
      { ...both, columns },
      Stage.From,
      `${JOINS[how]} ${right.clauses[0].slice("FROM ".length)} ON ${on}`,
    );
  }

  private renamed(given: Block, fields: readonly Field[]): Block {
    const input = this.close(given);
    const columns = fields.map(
      ({ id, name }) =>
        [id, { name: this.unique(name), value: sqlName(input.columns.get(id)!.name) }] as const,
    );
    return { ...input, stage: Stage.Computed, columns: new Map(columns) };
  }

  private lateral(
    rows: Plan,
    added: readonly Field[],
    generator: (text: (value: Bound) => string) => string,
  ): Block {
    const input = this.close(this.write(rows));
    const columns = added.map(({ id, name }) => [id, { name: this.unique(name) }] as const);
    const clause = `LATERAL VIEW ${generator(textOver(input))} _items AS ${columns.map(([, { name }]) => sqlName(name)).join(", ")}`;
    return extended({ ...input, columns: new Map([...input.columns, ...columns]) }, Stage.From, clause);
  }

  /** The block itself if it has got no further than a stage, and else one that reads it. */
  private upTo(stage: Stage, block: Block): Block {
    return block.stage <= stage ? block : this.close(block);
  }

  /** Makes a block a step, and starts one that reads it. */
  private close(block: Block): Block {
    if (!this.closed.has(block)) {
      const items = [...new Set(block.columns.values())].map((column) => item(column, column.name));
      const step = this.addStep(
        [`SELECT ${items.join(", ") || `1 AS ${sqlName(this.unique("_"))}`}`, ...block.clauses].join(" "),
      );
      const plain = new Map([...block.columns.values()].map((column) => [column, { name: column.name }]));
      const columns = new Map([...block.columns].map(([id, column]) => [id, plain.get(column)!]));
      this.closed.set(block, { stage: Stage.From, columns, clauses: [`FROM ${step}`] });
    }
    return this.closed.get(block)!;
  }

  private select(block: Block, fields: readonly Field[]): string {
    const items = fields.map(({ id }) => block.columns.get(id)!).map((column) => item(column, column.name));
    return [`SELECT ${items.join(", ") || "1"}`, ...block.clauses].join(" ");
  }

  private addStep(query: string, columns: readonly Column[] = []): string {
    const name = `${this.stepPrefix}${this.steps.length + 1}`;
    const list = columns.length > 0 ? ` (${columns.map((column) => sqlName(column.name)).join(", ")})` : "";
    this.steps.push(`${name}${list} AS (${query})`);
    return name;
  }

  /** A name like the wanted one that nothing else has, in any case. */
  private unique(wanted: string): string {
    const name = wanted.includes("${") ? "_" : wanted;
    const copies = this.taken.get(foldCase(name)) ?? 0;
    this.taken.set(foldCase(name), copies + 1);
    return copies === 0 ? name : this.unique(`${name}_${copies + 1}`);
  }
}

function extended(block: Block, stage: Stage, clause: string): Block {
  return { ...block, stage, clauses: [...block.clauses, clause] };
}

function textOver({ columns }: Block): (value: Bound) => string {
  return (value) => sqlExpression(value, ({ id }) => sqlName(columns.get(id)!.name));
}

function item({ name, value }: Column, alias: string): string {
  return value === undefined && name === alias
    ? sqlName(name)
    : `${value ?? sqlName(name)} AS ${sqlName(alias)}`;
}
