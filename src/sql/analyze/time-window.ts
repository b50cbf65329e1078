import { type Bound, type Field, fieldIdsIn, literal, newField } from "../../expr/bound.js";
import type { CallNode, ExprNode } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import type { Analysis } from "../../functions/definition.js";
import { appendPlan } from "../../plan/build.js";
import type { Plan } from "../../plan/nodes.js";
import { timeWindowPlan } from "../../plan/reshape/time-windows.js";
import type { NamedColumn } from "../../plan/sql-names.js";
import { readsOnly } from "../../plan/traits.js";
import { fieldsOf } from "../../plan/tree.js";
import { STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { foldCase } from "../../types/type-string.js";
import { blaming } from "../places.js";
import type { SqlBinder } from "./binder.js";

/** Spark's `window(time, size)` or `session_window(time, gap)` in a query: a struct of a start and an end. */
export class QueryTimeWindow {
  readonly spelling: string;
  readonly value: Bound;
  private readonly args: readonly Bound[];
  private readonly edges: readonly Field[];

  private constructor(
    private readonly call: CallNode,
    binder: SqlBinder,
    private readonly analysis: Analysis,
  ) {
    this.spelling = foldCase(spell(call));
    this.args = call.args.map((arg) => binder.bind(arg));
    const type = this.args[0]?.type.kind === "timestamp_ntz" ? TIMESTAMP_NTZ : TIMESTAMP;
    this.edges = ["start", "end"].map((name) => newField(name, type));
    const members = this.edges.flatMap((field) => [literal(field.name, STRING), field]);
    this.value = analyzeCall("named_struct", members, analysis);
  }

  /** The window that one of these nodes is, or takes a member of. */
  static among(
    nodes: readonly ExprNode[],
    binder: SqlBinder,
    analysis: Analysis,
  ): QueryTimeWindow | undefined {
    const core = (node: ExprNode): ExprNode =>
      node.kind === "alias"
        ? core(node.input)
        : node.kind === "call" && node.name === "."
          ? node.args[0]
          : node;
    const call = nodes
      .map(core)
      .find((node): node is CallNode => node.kind === "call" && /^(session_)?window$/.test(node.name));
    return call && new QueryTimeWindow(call, binder, analysis);
  }

  /** The column that it adds, which is named after its function. */
  get column(): NamedColumn {
    return { name: this.call.name, value: this.value };
  }

  /** Some keys, with the window's two edges in place of the struct. */
  withEdges(keys: readonly Bound[]): Bound[] {
    return keys.flatMap((key): readonly Bound[] => (key === this.value ? this.edges : [key]));
  }

  /** Each row once for each window that holds it. A session is one of the other `keys`. */
  planOver(input: Plan, keys: readonly Bound[]): Plan {
    const others = keys.filter((key) => readsOnly(key, fieldIdsIn(fieldsOf(input))));
    const plan = blaming(this.call, () =>
      timeWindowPlan(input, this.call.name, this.args, others, this.analysis),
    );
    return appendPlan(
      plan,
      fieldsOf(plan)
        .slice(-2)
        .map((value, i) => ({ field: this.edges[i], value })),
    );
  }
}
