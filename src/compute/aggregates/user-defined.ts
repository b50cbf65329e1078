import { chunkOfScalars } from "../../arrow/operations/scalars.js";
import type { AggregateSteps, UserFunction } from "../../expr/user-function.js";
import type { Address } from "../../kernels/memory/heap.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import type { Query } from "../query.js";
import { argumentReader, callUser, resultWriter } from "../user-values.js";
import type { Accumulator, AggregateImplementation } from "./accumulator.js";

/** The states of a `defineAggregate`: ordinary JavaScript values, one for each group. */
class UserStates implements Accumulator {
  readonly states: unknown[] = [];
  private readonly steps: AggregateSteps;
  private readonly read: (row: readonly Scalar[]) => unknown[];

  constructor(
    private readonly query: Query,
    types: readonly DataType[],
    user: UserFunction,
  ) {
    this.steps = user.code as AggregateSteps;
    this.read = argumentReader(user, types);
  }

  resize(groupCount: number): void {
    while (this.states.length < groupCount) this.states.push(callUser(() => this.steps.init()));
  }

  update(inputs: readonly AnyVector[], groups: Address, length: number): void {
    const columns = inputs.map((input) => this.query.scalars(input));
    storeInt32s(this.query.workspace, groups, length).forEach((group, row) => {
      if (group < 0) return;
      const values = this.read(columns.map((column) => column[row]));
      this.advance(
        group,
        callUser(() => this.steps.update(this.states[group], ...values), values),
      );
    });
  }

  merge(source: this, into: Address): void {
    storeInt32s(this.query.workspace, into, source.states.length).forEach((group, from) => {
      if (group >= 0)
        this.advance(
          group,
          callUser(() => this.steps.merge(this.states[group], source.states[from])),
        );
    });
  }

  /** A step that changed its state in place may have returned nothing. */
  private advance(group: number, state: unknown): void {
    if (state !== undefined) this.states[group] = state;
  }
}

/** Computes a `defineAggregate`. */
export const userAggregate: AggregateImplementation = ({ call, use }) => {
  const user = call.user!;
  const { states } = use(UserStates, call.args, { options: user });
  const [steps, write] = [user.code as AggregateSteps, resultWriter(user)];
  return () =>
    chunkOfScalars(
      call.type,
      states.map((state) => write(callUser(() => steps.finish(state)))),
    );
};
