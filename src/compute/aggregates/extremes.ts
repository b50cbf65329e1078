import type { Chunk } from "../../arrow/chunk.js";
import type { Address } from "../../kernels/memory/heap.js";
import { onlyIds } from "../../kernels/vectors/masks.js";
import { type AnyVector, storageOf } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";
import type { Accumulator, AggregateImplementation } from "./accumulator.js";
import { ValueSlots } from "./value-slots.js";

/** Keeps each group's least or greatest value. */
export class Extremes implements Accumulator {
  readonly ignoresOrder = true;
  readonly best: ValueSlots;

  constructor(
    private readonly query: Query,
    [type]: readonly DataType[],
    private readonly which: "least" | "greatest",
  ) {
    this.best = new ValueSlots(query, type);
  }

  resize(groupCount: number): void {
    this.best.resize(groupCount);
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { values, validity } = this.best;
    const candidates = this.query.comparable(input);
    const greatest = this.which === "greatest";
    this.query.kernels.updateExtremes(
      storageOf(input.type),
      greatest,
      values.address,
      validity.address,
      candidates.values,
      groups,
      length,
    );
    this.best.retain(candidates, groups);
  }

  merge(source: this, into: Address): void {
    const best = source.best.toVector();
    this.update([best], onlyIds(this.query.workspace, into, best.validity, best.length), best.length);
  }

  save(): Chunk {
    return this.best.save();
  }

  restore(saved: Chunk): void {
    this.best.restore(saved);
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
