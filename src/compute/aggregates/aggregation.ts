import type { Chunk } from "../../arrow/layout/chunk.js";
import {
  type Bound,
  type BoundAggregate,
  type Field,
  fieldsIn,
  fingerprint,
  mapChildren,
} from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { both, onlyIds, trueRows } from "../../kernels/vectors/masks.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import { type Batch, preload } from "../batch.js";
import type { Query } from "../query.js";
import { compile } from "../scalars/compile.js";
import type { Evaluator } from "../scalars/evaluator.js";
import type { Accumulator, AccumulatorClass, AggregateImplementation, AggregateSite } from "./accumulator.js";
import { DistinctRows } from "./distinct-rows.js";
import { AGGREGATES } from "./implementations.js";
import { userAggregate } from "./user-defined.js";

/** An accumulator with the expressions that feed it. */
interface Feed {
  readonly accumulator: Accumulator;
  readonly filter: Evaluator | undefined;
  /** Its inputs come first, then whatever else must not be NULL. */
  readonly values: readonly { readonly evaluate: Evaluator; readonly required: boolean }[];
  readonly inputCount: number;
  /** The columns that the filter and the values read. */
  readonly fields: readonly Field[];
}

/** Computes a list of aggregates for groups that someone else numbers. */
export class Aggregation {
  private readonly feeds: Feed[] = [];
  private readonly shared = new Map<unknown, Map<string, Accumulator>>();
  private readonly finishers: (() => AnyVector | Chunk)[];
  private groupCount = 0;

  constructor(
    private readonly query: Query,
    calls: readonly BoundAggregate[],
  ) {
    this.finishers = calls.map((call) => {
      const use: AggregateSite["use"] = (Class, inputs, { options, required = inputs } = {}) =>
        this.accumulatorFor(Class, options, inputs, required, call.filter);
      if (call.distinct) return this.overDistinctRows({ query, call, use });
      return implementationOf(call)({ query, call, use });
    });
  }

  /** The accumulators, in an order that depends only on the calls. */
  get accumulators(): Accumulator[] {
    return this.feeds.map(({ accumulator }) => accumulator);
  }

  /** Makes room for that many groups in all. */
  resize(groupCount: number): void {
    if (groupCount !== this.groupCount)
      for (const { accumulator } of this.feeds) accumulator.resize(groupCount);
    this.groupCount = groupCount;
  }

  /** Adds a batch, given each row's Int32 group. */
  update(batch: Batch, groups: Address): void {
    // Each feed reuses the scratch memory of the one before, which is still in the cache. Only the columns stay.
    for (const feed of this.feeds) {
      preload(batch, feed.fields);
      this.query.workspace.scratch.scoped(() => this.feedBatch(feed, batch, groups));
    }
  }

  /** Adds each group `g` of an aggregation of the same calls to group `into[g]`, as if its rows came later. */
  merge(source: Aggregation, into: Address): void {
    this.feeds.forEach(({ accumulator }, i) => {
      this.query.workspace.scratch.scoped(() => accumulator.merge(source.feeds[i].accumulator, into));
    });
  }

  /** Says that there will be about that many rows in all. */
  expectRows(rows: number): void {
    for (const { accumulator } of this.feeds) accumulator.expectRows?.(rows);
  }

  /** The types of the columns of `saveState`. */
  get stateTypes(): DataType[] {
    return this.feeds.flatMap(({ accumulator }) => accumulator.stateTypes ?? []);
  }

  /** Every accumulator's state as columns. Each must have that form. */
  saveState(): AnyVector[] {
    return this.feeds.flatMap(({ accumulator }) => accumulator.saveState!());
  }

  /** Adds each row of such columns to the Int32 group that it has in `into`. */
  mergeState(state: readonly AnyVector[], into: Address, length: number): void {
    let next = 0;
    for (const { accumulator } of this.feeds) {
      const own = state.slice(next, (next += accumulator.stateTypes!.length));
      this.query.workspace.scratch.scoped(() => accumulator.mergeState!(own, into, length));
    }
  }

  /** As `finish`, but a result that is made in scratch memory stays there. */
  results(): (AnyVector | Chunk)[] {
    const { scratch } = this.query.workspace;
    return this.finishers.map((finish) => {
      const mark = scratch.mark();
      const result = finish();
      if ("layout" in result) scratch.release(mark);
      return result;
    });
  }

  /** Each call's result for every group. Nothing can be added afterwards. */
  finish(): Chunk[] {
    return this.finishers.map((finish) =>
      this.query.workspace.scratch.scoped(() => {
        const result = finish();
        return "layout" in result ? result : this.query.store(result);
      }),
    );
  }

  private feedBatch({ accumulator, filter, values, inputCount }: Feed, batch: Batch, groups: Address): void {
    const { query } = this;
    const { workspace } = query;
    const { length } = batch;
    const active = filter ? trueRows(workspace, query.flat(filter(batch, 0))) : 0;
    const vectors: AnyVector[] = [];
    let counted = active;
    for (const { evaluate, required } of values) {
      const vector = evaluate(batch, active);
      if (required) counted = both(workspace, counted, vector.validity, length);
      vectors.push(vector);
    }
    accumulator.update(vectors.slice(0, inputCount), onlyIds(workspace, groups, counted, length), length);
  }

  private accumulatorFor<A extends Accumulator, Options>(
    Class: AccumulatorClass<A, Options>,
    options: Options | undefined,
    inputs: readonly Bound[],
    required: readonly Bound[],
    filter: Bound | undefined,
  ): A {
    const { query } = this;
    const ofClass = this.shared.get(Class) ?? new Map<string, Accumulator>();
    this.shared.set(Class, ofClass);
    const key = JSON.stringify([
      options,
      inputs.map(fingerprint),
      required.map(fingerprint),
      filter && fingerprint(filter),
    ]);
    if (!ofClass.has(key)) {
      const accumulator = new Class(
        query,
        inputs.map(({ type }) => type),
        options as Options,
      );
      const values = [...inputs, ...required.filter((value) => !inputs.includes(value))].map((value) => ({
        evaluate: compile(value, query),
        required: required.includes(value),
      }));
      this.feeds.push({
        accumulator,
        filter: filter && compile(filter, query),
        values,
        inputCount: inputs.length,
        fields: [...new Set([...inputs, ...required, ...(filter ? [filter] : [])].flatMap(fieldsIn))],
      });
      ofClass.set(key, accumulator);
    }
    return ofClass.get(key) as A;
  }

  /** DISTINCT is two steps: the different rows of each group, then the plain aggregate over those. */
  private overDistinctRows({ query, call, use }: AggregateSite): () => Chunk {
    const inputs = [...call.args, ...call.orderBy.map(({ value }) => value)].filter(
      ({ kind }) => kind !== "literal",
    );
    const rows = use(DistinctRows, inputs, { required: [] });
    const fields = new Map(inputs.map((input, i) => [fingerprint(input), rows.fields[i]]));
    const plain = mapChildren(
      { ...call, distinct: false, filter: undefined },
      (child) => fields.get(fingerprint(child)) ?? child,
    );
    return () => {
      const inner = new Aggregation(query, [plain as BoundAggregate]);
      inner.resize(this.groupCount);
      rows.replay((batch, groups) => inner.update(batch, groups));
      return inner.finish()[0];
    };
  }
}

function implementationOf({ user, name }: BoundAggregate): AggregateImplementation {
  return user ? userAggregate : AGGREGATES[name];
}

/** The classes of the accumulators that a call asks for, which say how its work can be divided. Nothing is computed. */
export function accumulatorClassesOf(call: BoundAggregate): AccumulatorClass[] {
  if (call.distinct) return [DistinctRows];
  const classes: AccumulatorClass[] = [];
  const use = (Class: AccumulatorClass): object => {
    classes.push(Class);
    return {};
  };
  // An implementation reads its query and its accumulators only in the step that it returns.
  implementationOf(call)({ call, use } as unknown as AggregateSite);
  return classes;
}
