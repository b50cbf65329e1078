import type { Chunk } from "../../arrow/layout/chunk.js";
import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { constantValue } from "../../expr/bound.js";
import { registerBits } from "../../functions/aggregates/sketch-sizes.js";
import { HashForm, Storage } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, storageOf } from "../../kernels/vectors/vector.js";
import { BIGINT, type DataType, innerTypes, isNested } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import { type AggregateImplementation, RecordAccumulator } from "../aggregates/accumulator.js";
import type { Query } from "../query.js";
import { BIASES, RAW_ESTIMATES, THRESHOLDS } from "./hyperloglog-bias.js";

const SEED = 42n;
/** The bias is the mean of this many neighbours in its table. */
const NEIGHBOURS = 6;
const SMALL_ALPHAS: Record<number, number | undefined> = { 4: 0.673, 5: 0.697, 6: 0.709 };

const FORMS: Record<Storage, HashForm> = {
  [Storage.Bool]: HashForm.Bool,
  [Storage.Int32]: HashForm.Int32,
  [Storage.Int64]: HashForm.Int64,
  [Storage.Float64]: HashForm.Double,
  [Storage.Int128]: HashForm.WideDecimal,
  [Storage.Bytes]: HashForm.Bytes,
};

function hashesOf(query: Query, input: AnyVector, seed: bigint): Address {
  const { type, length } = input;
  if (isNested(type))
    return query.workspace.copyIn(
      BigInt64Array.from(query.scalars(input), (value) => hashNested(query, type, value, seed)),
    );
  const form = type.kind === "float" ? HashForm.Float : FORMS[storageOf(type)];
  const hashes = query.workspace.scratch.take(length, 8);
  query.kernels.hashAsSpark({ form, values: query.flat(input).values, count: length, seed, out: hashes });
  return hashes;
}

/** Each part's hash seeds the next, and NULLs are passed over. */
function hashNested(query: Query, type: DataType, value: Scalar, seed: bigint): bigint {
  if (value === null) return seed;
  const inner = innerTypes(type);
  if (isNested(type))
    return (type.kind === "map" ? (value as Scalar[][]).flat() : (value as Scalar[])).reduce(
      (hash: bigint, part, i) => hashNested(query, inner[i % inner.length], part, hash),
      seed,
    );
  const { workspace } = query;
  return workspace.scratch.scoped(
    () => workspace.view(BigInt64Array, hashesOf(query, query.fromScalars(type, [value]), seed), 1)[0],
  );
}

/** HyperLogLog++ registers. */
class Registers extends RecordAccumulator {
  constructor(
    query: Query,
    _: readonly DataType[],
    private readonly precision: number,
  ) {
    super(query, 2 ** precision);
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    this.query.kernels.updateRegisters({
      states: this.states.address,
      precision: this.precision,
      hashes: hashesOf(this.query, input, SEED),
      groups,
      count: length,
    });
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    this.query.kernels.combineRegisters({
      states: this.states.address,
      stateBytes: this.states.width,
      source,
      from,
      into,
      count,
    });
  }

  estimates(): Chunk {
    const { workspace, kernels } = this.query;
    const { address, width, length } = this.states;
    const out = workspace.scratch.take(length, 16);
    kernels.summariseRegisters({ states: address, stateBytes: width, count: length, out });
    const [sums, estimate] = [workspace.view(Float64Array, out, 2 * length), estimator(this.precision)];
    return chunkOfScalars(
      BIGINT,
      Array.from({ length }, (_, group) =>
        BigInt(Math.round(estimate(sums[2 * group], sums[2 * group + 1]))),
      ),
    );
  }
}

function estimator(precision: number): (inverseSum: number, zeros: number) => number {
  const registers = 2 ** precision;
  const alpha = SMALL_ALPHAS[precision] ?? 0.7213 / (1 + 1.079 / registers);
  const [points, biases] = [RAW_ESTIMATES, BIASES].map((table) =>
    table[precision - 4]?.split(" ").map(Number),
  );
  return (inverseSum, zeros) => {
    const raw = (alpha * registers * registers) / inverseSum;
    const linear = registers * Math.log(registers / zeros);
    if (zeros > 0 && (raw <= 2.5 * registers || linear <= THRESHOLDS[precision - 4])) return linear;
    return points && biases && raw < 5 * registers ? raw - biasAt(raw, points, biases) : raw;
  };
}

function biasAt(raw: number, points: readonly number[], biases: readonly number[]): number {
  // Two of the tables are not quite sorted, so the search must probe where Java's does.
  let low = 0;
  for (let high = points.length - 1; low <= high;) {
    const middle = (low + high) >>> 1;
    if (points[middle] < raw) low = middle + 1;
    else high = middle - 1;
  }
  let start = Math.max(low - NEIGHBOURS + 1, 0);
  while (Math.abs(raw - points[start + NEIGHBOURS]) < Math.abs(raw - points[start])) start++;
  const nearest = biases.slice(start, start + NEIGHBOURS);
  return nearest.reduce((total, bias) => total + bias) / nearest.length;
}

/** `approx_count_distinct`. */
export const approximateCount: AggregateImplementation = ({ call, use }) => {
  const registers = use(Registers, [call.args[0]], {
    options: registerBits(constantValue<number>(call.args[1])!),
  });
  return () => registers.estimates();
};
