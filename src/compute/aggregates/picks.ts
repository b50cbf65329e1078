import { takeRows } from "../../arrow/operations/take.js";
import { type Bound, type BoundAggregate, constantValue, literal } from "../../expr/bound.js";
import type { SortKey } from "../../expr/nodes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { onlyIds } from "../../kernels/vectors/masks.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { type AnyVector, storageOf } from "../../kernels/vectors/vector.js";
import { BOOLEAN, type DataType, isFloating, nullable } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { ASCENDING } from "../row-order.js";
import type { Accumulator, AggregateImplementation } from "./accumulator.js";
import { RowLog } from "./row-log.js";
import { ValueSlots } from "./value-slots.js";

/** Keeps each group's first or last value. */
class Ends implements Accumulator {
  readonly chosen: ValueSlots;
  readonly stateTypes: readonly DataType[];
  private readonly seen: Growable;

  constructor(
    private readonly query: Query,
    [type]: readonly DataType[],
    private readonly end: "first" | "last",
  ) {
    this.chosen = new ValueSlots(query, type);
    this.stateTypes = [nullable(type), BOOLEAN];
    this.seen = new Growable(query.workspace, 1);
  }

  resize(groupCount: number): void {
    this.chosen.resize(groupCount);
    this.seen.resize(groupCount);
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const winners = this.query.workspace.scratch.take(length, 4);
    this.query.kernels.claimGroups({
      seen: this.seen.address,
      groups,
      count: length,
      latest: this.end === "last",
      winners,
    });
    this.chosen.assign(this.query.flat(input), winners);
  }

  merge(source: this, into: Address): void {
    this.mergeState(source.saveState(), into, source.seen.length);
  }

  saveState(): AnyVector[] {
    const { address, length } = this.seen;
    return [this.chosen.toVector(), { type: BOOLEAN, length, values: address, validity: 0 }];
  }

  mergeState([chosen, seen]: readonly AnyVector[], into: Address, length: number): void {
    this.update([chosen], onlyIds(this.query.workspace, into, this.query.flat(seen).values, length), length);
  }
}

/** Keeps the value beside each group's least or greatest key. */
class KeyedValues implements Accumulator {
  readonly chosen: ValueSlots;
  readonly stateTypes: readonly DataType[];
  private readonly keys: ValueSlots;

  constructor(
    private readonly query: Query,
    types: readonly DataType[],
    private readonly which: "least" | "greatest",
  ) {
    [this.chosen, this.keys] = types.map((type) => new ValueSlots(query, type));
    this.stateTypes = types.map((type) => nullable(type));
  }

  resize(groupCount: number): void {
    this.chosen.resize(groupCount);
    this.keys.resize(groupCount);
  }

  update([input, key]: readonly AnyVector[], groups: Address, length: number): void {
    const { query, keys } = this;
    const [challengers, winners] = [query.comparable(key), query.workspace.scratch.take(length, 4)];
    const greatest = this.which === "greatest";
    query.kernels.challengeKeys({
      storage: storageOf(key.type),
      greatest,
      best: keys.values.address,
      seen: keys.validity.address,
      keys: challengers.values,
      groups,
      count: length,
      winners,
    });
    keys.retain(challengers, winners);
    this.chosen.assign(query.flat(input), winners);
  }

  merge(source: this, into: Address): void {
    this.mergeState(source.saveState(), into, source.keys.values.length);
  }

  saveState(): AnyVector[] {
    return [this.chosen.toVector(), this.keys.toVector()];
  }

  mergeState(state: readonly AnyVector[], into: Address, length: number): void {
    this.update(state, onlyIds(this.query.workspace, into, state[1].validity, length), length);
  }
}

function atEnd(end: "first" | "last"): AggregateImplementation {
  return ({
    call: {
      args: [value, ignoreNulls],
    },
    use,
  }) => {
    const { chosen } = use(Ends, [value], {
      options: end,
      required: constantValue(ignoreNulls) ? [value] : [],
    });
    return () => chosen.toVector();
  };
}

function byKey(which: "least" | "greatest"): AggregateImplementation {
  return ({ call, use }) => {
    const { chosen } = use(KeyedValues, call.args, { options: which, required: [call.args[1]] });
    return () => chosen.toVector();
  };
}

/** What `mode` counts, and the order in which the first of the commonest wins. */
export function modeKeyOf({ args, orderBy }: BoundAggregate): SortKey<Bound> {
  const key = orderBy[0] ?? { ...ASCENDING, value: args[0] };
  const { type } = key.value;
  // Adding zero makes -0.0 the 0.0 that it is counted with.
  return isFloating(type)
    ? { ...key, value: { kind: "call", name: "+", args: [key.value, literal(0, type)], type } }
    : key;
}

const mode: AggregateImplementation = ({ query, call, use }) => {
  const key = modeKeyOf(call);
  const log = use(RowLog, [key.value]);
  return () => {
    const { groupCount, columns, order, offsets } = log.arrange([{ ...key, input: 0 }]);
    const rows = query.workspace.scratch.take(groupCount, 4);
    query.kernels.longestRuns({ order: order.rows, starts: order.starts, offsets, groupCount, out: rows });
    return takeRows(call.type, columns[0], storeInt32s(query.workspace, rows, groupCount));
  };
};

/** The aggregates that give one of their values. */
export const picks: Record<string, AggregateImplementation> = {
  first: atEnd("first"),
  any_value: atEnd("first"),
  last: atEnd("last"),
  min_by: byKey("least"),
  max_by: byKey("greatest"),
  mode,
};
