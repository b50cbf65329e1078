// Sheaf's rows keep their order from step to step, and Spark's do not. So the order travels as columns.
import { type Bound, type BoundWindow, type Field, newField } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { keepFields, output } from "../../plan/build.js";
import type { Output, Plan } from "../../plan/nodes.js";
import { fieldsOf } from "../../plan/tree.js";
import { plainCall } from "../../plan/windows.js";
import { BIGINT, INT } from "../../types/data-type.js";
import { refusal } from "./raise.js";

/** A plan for Spark, and the order that its rows would have in Sheaf. */
export interface Ordered {
  readonly plan: Plan;
  /** Columns of the plan. None where Sheaf leaves the order open too, as after `groupBy`. */
  readonly order: readonly SortKey<Field>[];
  /** Whether the rows are as the cluster stores them, in an order that Spark does not keep. */
  readonly isStored?: boolean;
}

/** From the lowest value up. */
export function ascending<Value extends Bound>(value: Value): SortKey<Value> {
  return { value, descending: false, nullsFirst: true };
}

/** The plan with more columns after its own. */
export function withOutputs(input: Plan, added: readonly Output[]): Plan {
  if (added.length === 0) return input;
  return { kind: "project", input, outputs: [...keepFields(input, fieldsOf(input)).outputs, ...added] };
}

/** The same rows under new sort keys. Ties keep their order, and nothing is sorted until `sorted`. */
export function reordered({ plan, order }: Ordered, keys: readonly SortKey<Bound>[]): Ordered {
  const outputs = keys.map(({ value }) => output("key", value));
  return {
    plan: withOutputs(plan, outputs),
    order: [...keys.map((key, i) => ({ ...key, value: outputs[i].field })), ...order],
  };
}

/** A plan that gives the rows in their order. */
export function sorted({ plan, order }: Ordered): Plan {
  return order.length > 0 ? { kind: "sort", input: plan, keys: order } : plan;
}

/** Numbers the rows of each group in their order, if an aggregate asks. */
export class Positions {
  private readonly numbers: Output<BoundWindow>[] = [];
  private readonly order: readonly SortKey<Bound>[];

  constructor(
    private readonly input: Ordered,
    private readonly partitionBy: readonly Bound[],
    leading: readonly SortKey<Bound>[] = [],
  ) {
    this.order = [...leading, ...input.order];
  }

  /** See `Site.position`. */
  readonly position = (neededBy?: string): Bound | undefined => {
    const { order, partitionBy, numbers } = this;
    if (order.length === 0) {
      if (!neededBy || !this.input.isStored) return undefined;
      throw refusal(
        `${neededBy} of rows that have no order`,
        "Give them one with orderBy, or use anyValue or collectSet.",
      );
    }
    if (order.length === 1 && rowNumbers.has(order[0].value)) return order[0].value;
    const call = { ...plainCall("row_number", []), type: INT };
    const frame = { unit: "rows", start: "unbounded preceding", end: "current row" } as const;
    numbers[0] ??= output("position", {
      kind: "window",
      call,
      partitionBy,
      orderBy: order,
      frame,
      type: INT,
    });
    return numbers[0].field;
  };

  /** The input, with the numbers if they were asked for. */
  get plan(): Plan {
    const { input, numbers } = this;
    return numbers.length > 0 ? { kind: "window", input: input.plan, outputs: numbers } : input.plan;
  }
}

const rowNumbers = new WeakSet<Bound>();

/** A new column that is known to hold row numbers, so that they need not be counted again. */
export function rowNumberField(name: string): Field {
  const field = newField(name, BIGINT);
  rowNumbers.add(field);
  return field;
}
