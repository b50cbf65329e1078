// Rewrites a plan into one to which Spark gives Sheaf's answer, or refuses it.
import { type Bound, type BoundAggregate, type Field, literal, newField } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { remoteSourceIn } from "../../frame/remote.js";
import { keepFields, output } from "../../plan/build.js";
import type { Aggregate, Explode, Join, Limit, Plan, Scan, Union } from "../../plan/nodes.js";
import { pruneColumns } from "../../optimizer/rules/prune-columns.js";
import { fieldsOf } from "../../plan/tree.js";
import { template } from "../../sql/write/expressions.js";
import { sqlType } from "../../sql/write/literals.js";
import { planToSql } from "../../sql/write/plan.js";
import { arrayType, BIGINT, INT, nullable } from "../../types/data-type.js";
import { internalError } from "../../types/errors.js";
import { translateAggregate, withGuardedArguments } from "./aggregates.js";
import { ascending, type Ordered, Positions, reordered, sorted, withOutputs } from "./order.js";
import { refusal } from "./raise.js";
import { translateWindow } from "./windows.js";

/** How the server reaches the rows that a plan starts from. */
export interface Leaves {
  /** Reads a source that is on the cluster. */
  remote(scan: Scan): Ordered;
  /** Reads the result of a part of the plan that holds no such source. */
  local(plan: Plan): Ordered;
}

/** A plan as SQL whose columns have the given names. */
export function translate(plan: Plan, names: readonly string[], ansi: boolean, leaves: Leaves): string {
  const result = new Translator(ansi, leaves).node(pruneColumns(plan));
  const named = fieldsOf(plan).map((field, i) => output(names[i], field));
  const outputs = named.length > 0 ? named : [output("one", literal(1, INT))];
  return planToSql(pruneColumns({ kind: "project", input: sorted(result), outputs }));
}

class Translator {
  constructor(
    private readonly ansi: boolean,
    private readonly leaves: Leaves,
  ) {}

  node(plan: Plan): Ordered {
    if (!remoteSourceIn(plan)) return this.leaves.local(plan);
    if (plan.kind === "scan") return this.leaves.remote(plan);
    if (plan.kind === "join") return join(plan, this.node(plan.inputs[0]), this.node(plan.inputs[1]));
    if (plan.kind === "union")
      return union(
        plan,
        plan.inputs.map((input) => this.node(input)),
      );
    const input = this.node(plan.input);
    switch (plan.kind) {
      case "project": {
        const carried = keepFields(
          input.plan,
          input.order.map(({ value }) => value),
        ).outputs;
        return { ...input, plan: { ...plan, input: input.plan, outputs: [...plan.outputs, ...carried] } };
      }
      case "filter":
      case "expand":
        return { ...input, plan: { ...plan, input: input.plan } };
      case "sort":
        return reordered(input, plan.keys);
      case "limit":
        return { ...input, plan: limit(plan, sorted(input)) };
      case "single":
        return { plan: { ...plan, input: keepFields(input.plan, fieldsOf(plan.input)) }, order: [] };
      case "shared":
        throw internalError("A plan for Spark has been through the optimizer");
      case "topK":
        return input;
      case "aggregate":
        return this.aggregate(plan, input);
      case "window":
        return translateWindow(plan, input, this.ansi);
      case "explode":
        return explode(plan, input);
    }
  }

  private aggregate(plan: Aggregate, input: Ordered): Ordered {
    const positions = new Positions(
      input,
      plan.keys.map(({ value }) => value),
    );
    const site = {
      ansi: this.ansi,
      isWindow: false,
      over: (call: Bound) => call,
      position: positions.position,
    };
    const aggregates = plan.aggregates.map(({ field, value }) => ({
      field,
      // SQL takes any expression of aggregates here.
      value: translateAggregate(withGuardedArguments(value), site) as BoundAggregate,
    }));
    return { plan: { ...plan, input: positions.plan, aggregates }, order: [] };
  }
}

/** Spark counts a limit in an `int`. */
function limit(plan: Limit, input: Plan): Plan {
  const { count, offset = 0 } = plan;
  if (offset + (count === Infinity ? 0 : count) < 2 ** 31) return { ...plan, input };
  throw refusal("A limit past 2,147,483,647 rows", "Leave the limit out, or filter instead.");
}

/** Rows come in the order of the left side, and their matches in that of the right. */
function join(plan: Join, left: Ordered, right: Ordered): Ordered {
  const joined: Join = { ...plan, inputs: [left.plan, right.plan] };
  if (plan.how === "semi" || plan.how === "anti") return { ...left, plan: joined };
  if (left.order.length === 0) return { plan: joined, order: [], isStored: left.isStored || right.isStored };
  if (plan.how === "inner" || plan.how === "left")
    return { plan: joined, order: [...left.order, ...right.order] };
  // The right side's rows without a match come last.
  const present = output("present", literal(1, INT));
  return {
    plan: { ...joined, inputs: [withOutputs(left.plan, [present]), right.plan] },
    order: [{ value: present.field, descending: false, nullsFirst: false }, ...left.order, ...right.order],
  };
}

/** Rows come input by input. Inputs share a column for their nth keys where type and direction allow. */
function union(plan: Union, inputs: readonly Ordered[]): Ordered {
  const own = (i: number): Plan => keepFields(inputs[i].plan, fieldsOf(plan.inputs[i]));
  if (inputs.some(({ isStored }) => isStored))
    return { plan: { ...plan, inputs: inputs.map((_, i) => own(i)) }, order: [], isStored: true };
  const slots = new Map<string, { depth: number; key: SortKey<Field> }>();
  const filled = inputs.map(({ order }) => {
    const entries = order.map(({ value, ...direction }, depth) => {
      const label = JSON.stringify([depth, sqlType(value.type), direction]);
      if (!slots.has(label))
        slots.set(label, { depth, key: { ...direction, value: newField("key", nullable(value.type)) } });
      return [slots.get(label)!.key, value] as const;
    });
    return new Map(entries);
  });
  const keys = [...slots.values()].sort((a, b) => a.depth - b.depth).map(({ key }) => key);
  const order = [ascending(newField("part", INT)), ...keys];
  const parts = inputs.map((input, i): Plan => {
    const values = [
      literal(i, INT),
      ...keys.map((key) => filled[i].get(key) ?? literal(null, key.value.type)),
    ];
    const outputs = [...fieldsOf(plan.inputs[i]), ...values].map((value) => output("item", value));
    return { kind: "project", input: input.plan, outputs };
  });
  return {
    plan: { ...plan, inputs: parts, fields: [...plan.fields, ...order.map(({ value }) => value)] },
    order,
  };
}

/** The items of a row come in their own order. */
function explode(plan: Explode, input: Ordered): Ordered {
  if (input.isStored) return { ...input, plan: { ...plan, input: input.plan } };
  const [{ value: list }] = plan.outputs;
  const field = newField("item", nullable(INT));
  const value: Bound = { kind: "call", name: "item_positions", args: [list], type: arrayType(INT) };
  // Any order of the rows will do where it is open, so long as each one's items stay together.
  const row = output(
    "row",
    template(BIGINT, [], () => "monotonically_increasing_id()"),
  );
  return {
    plan: { ...plan, input: withOutputs(input.plan, [row]), outputs: [...plan.outputs, { field, value }] },
    order: [...input.order, ascending(row.field), ascending(field)],
  };
}
