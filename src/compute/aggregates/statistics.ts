import type { Bound } from "../../expr/bound.js";
import { Statistic } from "../../kernels/codes.js";
import type { Address } from "../../kernels/memory/heap.js";
import { type AnyVector, newVector, type Vector } from "../../kernels/vectors/vector.js";
import { type DataType, DOUBLE } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { type AggregateImplementation, RecordAccumulator } from "./accumulator.js";
import { counts } from "./count.js";
import { meanOf } from "./sum.js";

/** The bytes of state that each depth of moments needs. */
const STATE_BYTES = { second: 32, fourth: 48, pairs: 64 };

/** Running moments of one input or two. Every statistic of the same inputs and depth reads the same pass. */
class Moments extends RecordAccumulator {
  constructor(
    query: Query,
    _: readonly DataType[],
    private readonly depth: keyof typeof STATE_BYTES,
  ) {
    super(query, STATE_BYTES[depth]);
  }

  update(inputs: readonly AnyVector[], groups: Address, length: number): void {
    const { query, states } = this;
    const [xs, ys] = inputs.map((input) => query.flat(input).values);
    if (ys) query.kernels.updatePairMoments({ states: states.address, xs, ys, groups, count: length });
    else
      query.kernels.updateMoments({
        states: states.address,
        stateBytes: states.width,
        values: xs,
        groups,
        count: length,
      });
  }

  protected combine(source: Address, from: Address, into: Address, count: number): void {
    const { kernels } = this.query;
    const { address, width } = this.states;
    if (this.depth === "pairs") kernels.combinePairMoments({ states: address, source, from, into, count });
    else kernels.combineMoments({ states: address, stateBytes: width, source, from, into, count });
  }

  read(statistic: Statistic): Vector {
    const { workspace, kernels } = this.query;
    const { address, width, length } = this.states;
    const result = newVector(workspace, DOUBLE, length, workspace.scratch.take(length, 1));
    if (this.depth === "pairs")
      kernels.finishPairMoments({
        statistic,
        states: address,
        count: length,
        out: result.values,
        validity: result.validity,
      });
    else
      kernels.finishMoments({
        statistic,
        states: address,
        stateBytes: width,
        count: length,
        out: result.values,
        validity: result.validity,
      });
    return result;
  }
}

/** `inputs` picks the accumulator's inputs from the call's arguments. */
function moments(
  statistic: Statistic,
  depth: keyof typeof STATE_BYTES,
  inputs = (args: readonly Bound[]) => args,
): AggregateImplementation {
  return ({ call, use }) => {
    const accumulator = use(Moments, inputs(call.args), {
      options: depth,
      required: inputs(call.args).length < call.args.length ? call.args : undefined,
    });
    return () => accumulator.read(statistic);
  };
}

const xThenY = (args: readonly Bound[]): readonly Bound[] => args.toReversed();

/** Spread, shape, correlation and regression. */
export const statistics: Record<string, AggregateImplementation> = {
  var_pop: moments(Statistic.VarPop, "second"),
  var_samp: moments(Statistic.VarSamp, "second"),
  stddev_pop: moments(Statistic.StddevPop, "second"),
  stddev_samp: moments(Statistic.StddevSamp, "second"),
  skewness: moments(Statistic.Skewness, "fourth"),
  kurtosis: moments(Statistic.Kurtosis, "fourth"),
  covar_pop: moments(Statistic.CovarPop, "pairs"),
  covar_samp: moments(Statistic.CovarSamp, "pairs"),
  corr: moments(Statistic.Corr, "pairs"),
  regr_slope: moments(Statistic.Slope, "pairs", xThenY),
  regr_intercept: moments(Statistic.Intercept, "pairs", xThenY),
  regr_r2: moments(Statistic.R2, "pairs", xThenY),
  regr_sxy: moments(Statistic.CoMoment, "pairs", xThenY),
  regr_sxx: moments(Statistic.SumOfSquares, "second", ([, x]) => [x]),
  regr_syy: moments(Statistic.SumOfSquares, "second", ([y]) => [y]),
  regr_count: counts.count,
  regr_avgy: (site) => meanOf(site, site.call.args[0], site.call.args),
  regr_avgx: (site) => meanOf(site, site.call.args[1], site.call.args),
};
