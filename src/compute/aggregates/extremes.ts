import type { Address } from "../../kernels/memory/heap.js";
import { onlyIds } from "../../kernels/vectors/masks.js";
import { type AnyVector, storageOf } from "../../kernels/vectors/vector.js";
import { type DataType, nullable } from "../../types/data-type.js";
import type { Query } from "../query.js";
import type { Accumulator, AggregateImplementation } from "./accumulator.js";
import { ValueSlots } from "./value-slots.js";

/** Keeps each group's least or greatest value. */
export class Extremes implements Accumulator {
  static readonly ignoresOrder = true;
  readonly stateTypes: readonly DataType[];
  readonly best: ValueSlots;

  constructor(
    private readonly query: Query,
    [type]: readonly DataType[],
    private readonly which: "least" | "greatest",
  ) {
    this.best = new ValueSlots(query, type);
    this.stateTypes = [nullable(type)];
  }

  resize(groupCount: number): void {
    this.best.resize(groupCount);
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { values, validity } = this.best;
    const candidates = this.query.comparable(input);
    const greatest = this.which === "greatest";
    this.query.kernels.updateExtremes({
      storage: storageOf(input.type),
      greatest,
      best: values.address,
      seen: validity.address,
      values: candidates.values,
      groups,
      count: length,
    });
    this.best.retain(candidates, groups);
  }

  merge(source: this, into: Address): void {
    this.mergeState(source.saveState(), into, source.best.values.length);
  }

  saveState(): AnyVector[] {
    return [this.best.toVector()];
  }

  mergeState([best]: readonly AnyVector[], into: Address, length: number): void {
    this.update([best], onlyIds(this.query.workspace, into, best.validity, length), length);
  }
}

function extreme(which: "least" | "greatest"): AggregateImplementation {
  return ({ call, use }) => {
    const { best } = use(Extremes, call.args, { options: which });
    return () => best.toVector();
  };
}

/** `min` and `max`. Since false sorts before true, they are also AND and OR. */
export const extremes: Record<string, AggregateImplementation> = {
  min: extreme("least"),
  max: extreme("greatest"),
  bool_and: extreme("least"),
  bool_or: extreme("greatest"),
};
