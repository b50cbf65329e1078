import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import { constantValue } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import { type DataType, DOUBLE } from "../../types/data-type.js";
import type { Accumulator, AggregateImplementation } from "../aggregates/accumulator.js";
import { fromDoubles, toDoubles, withoutDecimals } from "../aggregates/percentile-results.js";
import type { Query } from "../query.js";
import { JavaRandom } from "./java-random.js";

/** Spark breaks ties between equally close bins with a generator that has this seed. */
const SEED = 31183n;

/** Ben-Haim and Tom-Tov's streaming histogram: every value is a bin, and the two closest merge when there are too many. */
class Histogram {
  bins: { x: number; y: number }[] = [];
  private readonly random = new JavaRandom(SEED);

  constructor(private readonly size: number) {}

  add(x: number): void {
    this.insert(x, 1);
    this.trim();
  }

  private insert(x: number, y: number): void {
    const { bins } = this;
    let at = 0;
    for (let end = bins.length; at < end;) {
      const middle = (at + end) >> 1;
      if (bins[middle].x < x) at = middle + 1;
      else if (bins[middle].x > x) end = middle;
      else at = end = middle;
    }
    if (bins[at]?.x === x) bins[at].y += y;
    else bins.splice(at, 0, { x, y });
  }

  merge(other: Histogram): void {
    for (const { x, y } of other.bins) this.insert(x, y);
    this.trim();
  }

  private trim(): void {
    const { bins } = this;
    while (bins.length > this.size) {
      let [closest, least, ties] = [0, bins[1].x - bins[0].x, 1];
      for (let i = 1; i < bins.length - 1; i++) {
        const gap = bins[i + 1].x - bins[i].x;
        if (gap < least) [closest, least, ties] = [i, gap, 1];
        else if (gap === least && this.random.fraction() <= 1 / ++ties) closest = i;
      }
      const [a, b] = [bins[closest], bins[closest + 1]];
      const y = a.y + b.y;
      bins.splice(closest, 2, { x: a.x * (a.y / y) + (b.x / y) * b.y, y });
    }
  }
}

class Histograms implements Accumulator {
  readonly groups: Histogram[] = [];

  constructor(
    private readonly query: Query,
    _: readonly DataType[],
    private readonly size: number,
  ) {}

  resize(groupCount: number): void {
    while (this.groups.length < groupCount) this.groups.push(new Histogram(this.size));
  }

  update([input]: readonly AnyVector[], groups: Address, length: number): void {
    const { workspace } = this.query;
    const values = workspace.view(Float64Array, toDoubles(this.query, input).values, length);
    workspace.view(Int32Array, groups, length).forEach((group, row) => this.groups[group]?.add(values[row]));
  }

  merge(source: this, into: Address): void {
    this.query.workspace
      .view(Int32Array, into, source.groups.length)
      .forEach((group, from) => this.groups[group]?.merge(source.groups[from]));
  }
}

/** `histogram_numeric`. */
export const histogram: AggregateImplementation = ({ query, call, use }) => {
  const [value, size] = call.args;
  const { groups } = use(Histograms, [withoutDecimals(value)], { options: constantValue<number>(size) });
  return () => {
    const doubles = query.flat(
      query.fromScalars(
        DOUBLE,
        groups.flatMap(({ bins }) => bins.map(({ x }) => x)),
      ),
    );
    const centres = query.scalars(fromDoubles(query, doubles, value.type)).values();
    return chunkOfScalars(
      call.type,
      groups.map(({ bins }) => (bins.length === 0 ? null : bins.map(({ y }) => [centres.next().value!, y]))),
    );
  };
};
