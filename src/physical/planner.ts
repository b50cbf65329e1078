// From an optimized plan to a physical one. The choices for joins and for aggregates have files of their own.
import { planWindow } from "../compute/windows/planned-window.js";
import type { Bound } from "../expr/bound.js";
import { estimateRows } from "../optimizer/estimates.js";
import { showsInputOrder } from "../optimizer/visible-order.js";
import type { Aggregate, Join, Plan, Window } from "../plan/nodes.js";
import { withinStack } from "../plan/size.js";
import { allOf } from "../plan/traits.js";
import { expressionsOf, fieldsOf, nodesOf } from "../plan/tree.js";
import type { Settings } from "../types/options.js";
import { chooseAggregate } from "./aggregates.js";
import { asTwoLevels } from "./distinct-aggregates.js";
import { callsUser, withValuesAsFields } from "./expressions.js";
import { chooseJoin } from "./joins.js";
import { filterOf, passFiltersDown } from "./key-filters.js";
import type { KeyFilter, PhysicalPlan, ScanStep, Step } from "./nodes.js";
import { Arrivals } from "./streams/arrivals.js";
import { windowedAggregate } from "./streams/windowed-aggregate.js";

/** What the nodes above one mean for it. */
interface Above {
  /** Whether the order of its rows can show in the result. */
  readonly showsOrder: boolean;
  /** The filters just above it, the nearest first. */
  readonly conditions: readonly Bound[];
  readonly keyFilters: readonly KeyFilter[];
  readonly shares: ScanStep["shares"];
}

/** The physical plan for an optimized one. With `isAsync`, a stream's time windows are given as they close. */
export function planPhysically(plan: Plan, settings: Settings, isAsync: boolean): PhysicalPlan {
  const top: Above = { showsOrder: true, conditions: [], keyFilters: [], shares: "at second use" };
  return withinStack(() => new Planner(settings, isAsync).plan(plan, top));
}

class Planner {
  private lastId = 0;
  private readonly sharedInputs = new Map<number, PhysicalPlan>();

  constructor(
    private readonly settings: Settings,
    private readonly isAsync: boolean,
  ) {}

  plan(plan: Plan, above: Above): PhysicalPlan {
    switch (plan.kind) {
      case "scan": {
        const condition = above.conditions.length > 0 ? allOf(above.conditions) : undefined;
        return this.node(
          plan,
          { ...plan, condition, keyFilters: above.keyFilters, shares: above.shares },
          [],
        );
      }
      case "aggregate":
        return this.aggregate(plan, above);
      case "join":
        return this.join(plan, above);
      case "sort": {
        const { input, fields } = withValuesAsFields(
          plan.input,
          plan.keys.map(({ value }) => value),
        );
        const keys = plan.keys.map((key, i) => ({ ...key, value: fields[i] }));
        return this.node(plan, { kind: "sort", keys }, [this.input(plan, input, 0, above, "at once")], false);
      }
      case "window": {
        const first = plan.outputs[0].value;
        const keys = [...first.partitionBy, ...first.orderBy.map(({ value }) => value)];
        const { input, fields } = withValuesAsFields(plan.input, keys);
        const outputs = plan.outputs.map(({ field, value }) => ({
          field,
          value: planWindow(value, fields, this.settings),
        }));
        const { partitionBy } = outputs[0].value;
        const keepsOrder = above.showsOrder || this.keepsOrderAnyway(plan);
        return this.node(plan, { kind: "window", outputs, partitionBy, keepsOrder }, [
          this.input(plan, input, 0, above, "at once"),
        ]);
      }
      case "union": {
        const inputs = plan.inputs.map((input, i) => this.input(plan, input, i, above));
        return this.node(plan, { kind: "union", fields: plan.fields }, inputs);
      }
      case "shared": {
        const input =
          this.sharedInputs.get(plan.id) ?? this.input(plan, plan.input, 0, above, "at second use");
        this.sharedInputs.set(plan.id, input);
        return this.node(plan, withoutInput(plan), [input]);
      }
      default: {
        // A limit may be met by the first few rows.
        const shares = plan.kind === "limit" ? "never" : above.shares;
        return this.node(plan, withoutInput(plan), [this.input(plan, plan.input, 0, above, shares)]);
      }
    }
  }

  /**
   * Putting few rows back in order costs nothing. A sort that the optimizer left is there for the order of the groups
   * above, and a user's function sees rows in order.
   */
  private keepsOrderAnyway(plan: Window): boolean {
    return (
      estimateRows(plan) < 2 * this.settings.tuning.morselRows ||
      nodesOf(plan).some(({ node }) => node.kind === "sort") ||
      expressionsOf(plan).some(callsUser)
    );
  }

  private aggregate(plan: Aggregate, above: Above): PhysicalPlan {
    const windowed = this.isAsync ? windowedAggregate(plan) : undefined;
    if (typeof windowed === "object") {
      const arrivals = new Arrivals(windowed);
      const { keys, aggregates } = plan;
      const between = windowed.between.toReversed().map(withoutInput);
      const step = {
        kind: "streamAggregate",
        keys,
        aggregates,
        arrivals,
        edges: windowed.expand.added,
        between,
      } as const;
      const input = this.plan(arrivals.under(windowed.expand.input), {
        ...above,
        showsOrder: true,
        conditions: [],
        keyFilters: [],
      });
      return this.node(plan, step, [input]);
    }
    const twoLevels = asTwoLevels(plan, this.settings);
    if (twoLevels) return this.plan(twoLevels, { ...above, conditions: [] });
    const { step, input } = chooseAggregate(plan, this.settings);
    const isLight = step.method !== "rows" && step.estimatedGroups < this.settings.tuning.morselRows * 4;
    return this.node(plan, step, [this.input(plan, input, 0, above, isLight ? "at second use" : "at once")]);
  }

  private join(plan: Join, above: Above): PhysicalPlan {
    const { step, inputs } = chooseJoin(plan, above.showsOrder, this.settings);
    const sides = step.builds === "right" ? [0, 1] : [1, 0];
    const shares = above.shares === "never" ? "never" : "at second use";
    const id = ++this.lastId;
    const [probe, build] = sides.map((side) => ({ ...this.aboveInput(plan, side, above), shares }) as const);
    const keyFilters = [...probe.keyFilters, ...filterOf(id, step)];
    const planned = [
      this.plan(inputs[sides[0]], { ...probe, keyFilters }),
      this.plan(inputs[sides[1]], build),
    ];
    return { ...this.node(plan, step, planned, !!plan.condition && callsUser(plan.condition)), id };
  }

  private input(of: Plan, input: Plan, index: number, above: Above, shares = above.shares): PhysicalPlan {
    return this.plan(input, { ...this.aboveInput(of, index, above), shares });
  }

  private aboveInput(of: Plan, index: number, { showsOrder, conditions, keyFilters, shares }: Above): Above {
    return {
      showsOrder: showsInputOrder(of, index, showsOrder),
      conditions: of.kind === "filter" ? [of.condition, ...conditions.slice(0, MOST_CONDITIONS)] : [],
      keyFilters: passFiltersDown(of, index, keyFilters),
      shares,
    };
  }

  private node(
    plan: Plan,
    step: Step,
    inputs: readonly PhysicalPlan[],
    isUsers: boolean = expressionsOf(plan).some(callsUser),
  ): PhysicalPlan {
    return {
      id: ++this.lastId,
      step,
      inputs,
      fields: fieldsOf(plan),
      estimatedRows: estimateRows(plan),
      callsUser: isUsers,
    };
  }
}

/** A scan is told of this many of the filters above it, and one more. */
const MOST_CONDITIONS = 15;

function withoutInput<Node extends Plan & { input: Plan }>(
  node: Node,
): Node extends unknown ? Omit<Node, "input"> : never {
  return Object.fromEntries(Object.entries(node).filter(([name]) => name !== "input")) as never;
}
