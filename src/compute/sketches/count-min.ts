import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { castTo, constantValue } from "../../expr/bound.js";
import { sketchShape } from "../../functions/aggregates/sketch-sizes.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import { BIGINT, BINARY, type DataType, isIntegral } from "../../types/data-type.js";
import { type AggregateImplementation, RecordAccumulator } from "../aggregates/accumulator.js";
import type { Query } from "../query.js";
import { type SketchData, writeSketch } from "./count-min-format.js";
import { JavaRandom } from "./java-random.js";

/** For each row of a sketch, the Int32 column of each bigint, string or binary. */
export function* columnsIn(
  query: Query,
  input: AnyVector,
  { width, multipliers }: Pick<SketchData, "width" | "multipliers">,
): Generator<[level: number, columns: Address]> {
  const { type, values, length } = query.flat(input);
  const columns = query.workspace.scratch.take(length, 4);
  for (const [level, multiplier] of multipliers.entries()) {
    query.kernels.sketchColumns({
      areViews: type.kind !== "bigint",
      values,
      count: length,
      level,
      multiplier,
      width,
      out: columns,
    });
    yield [level, columns];
  }
}

/** Count-min sketches: a total, then the counters. */
class Counters extends RecordAccumulator {
  private readonly width: number;
  private readonly multipliers: bigint[] = [];

  constructor(
    query: Query,
    _: readonly DataType[],
    { depth, width, seed }: { depth: number; width: number; seed: number },
  ) {
    super(query, 8 * (1 + depth * width));
    this.width = width;
    for (const random = new JavaRandom(BigInt(seed)); this.multipliers.length < depth;) {
      const drawn = random.bits(31);
      if (drawn !== 2 ** 31 - 1) this.multipliers.push(BigInt(drawn));
    }
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { query, states, width, multipliers } = this;
    query.kernels.countInColumns({
      states: states.address,
      stateBytes: states.width,
      columns: query.workspace.filled(length, 4, 0),
      groups,
      count: length,
    });
    for (const [level, columns] of columnsIn(query, input, { width, multipliers })) {
      query.kernels.countInColumns({
        states: states.address + 8 * (1 + level * width),
        stateBytes: states.width,
        columns,
        groups,
        count: length,
      });
    }
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    this.query.kernels.combineCounters({
      states: this.states.address,
      stateBytes: this.states.width,
      source,
      from,
      into,
      count,
    });
  }

  serialise(): Uint8Array[] {
    const { states, width, multipliers } = this;
    return Array.from({ length: states.length }, (_, group) => {
      const words = this.query.workspace.view(
        BigInt64Array,
        states.address + group * states.width,
        states.width / 8,
      );
      return writeSketch({ total: words[0], width, multipliers, counters: words.subarray(1) });
    });
  }
}

/** `count_min_sketch`. */
export const countMin: AggregateImplementation = ({ call, use }) => {
  const [value, eps, confidence, seed] = call.args;
  const shape = sketchShape(constantValue<number>(eps)!, constantValue<number>(confidence)!);
  const options = { ...shape, seed: Number(BigInt.asIntN(32, constantValue<bigint>(seed)!)) };
  const counters = use(Counters, [isIntegral(value.type) ? castTo(value, BIGINT) : value], { options });
  return () => chunkOfScalars(BINARY, counters.serialise());
};
