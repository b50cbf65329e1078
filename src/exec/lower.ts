// From a physical plan to pipelines. A streaming operator adds itself to the pipelines of its input. Any other runs
// those into its sink, and then starts a pipeline of its own. Nothing runs until a pipeline is asked for.
import { type Flow, isItem } from "../compute/task.js";
import type { Field } from "../expr/bound.js";
import type { PhysicalPlan, StepOf } from "../physical/nodes.js";
import { aggregatePipelines } from "./operators/aggregate/aggregate.js";
import { TIME_WINDOWS } from "./operators/aggregate/time-windows.js";
import { joinPipelines } from "./operators/join/hash-join.js";
import { sharedPipelines } from "./operators/shared.js";
import { sortPipelines } from "./operators/sort/sort.js";
import { serially } from "./operators/sources/arriving.js";
import { scanPipelines } from "./operators/sources/scan.js";
import { emptyPipeline } from "./operators/sources/table.js";
import { EXPAND, EXPLODE } from "./operators/streaming/multiplying.js";
import { FILTER, LIMIT, PROJECT, SINGLE } from "./operators/streaming/row-operators.js";
import { TOP_K } from "./operators/streaming/top-k.js";
import { windowPipelines } from "./operators/window/window.js";
import { type Input, type Operator, type Part, type Pipeline, withOperator } from "./pipelines/pipeline.js";
import type { Run } from "./pipelines/run.js";

/** A plan's rows, for an operator or a result to read. */
export function inputOf(run: Run, plan: PhysicalPlan): Input {
  const inputs = plan.inputs.map((input) => inputOf(run, input));
  const { id: node, step, fields } = plan;
  const [input] = inputs;
  const one = (pipelines: () => Flow<Pipeline>): Input => ({ fields, isOnePipeline: true, pipelines });
  const through = (from: Input, operator: Part<Operator>, traits?: Partial<Pipeline>): Input => ({
    fields,
    isOnePipeline: from.isOnePipeline,
    pipelines: () => withEach(from, operator, traits),
  });
  // A user's function must see each row once, in order, on the calling thread.
  const feeding = plan.callsUser && step.kind !== "hashJoin" && input ? serially(run, input) : input;
  switch (step.kind) {
    case "scan":
      return one(() => scanPipelines(run, node, step));
    case "filter":
    case "project":
    case "explode":
      return through(feeding, rowOperator(node, step));
    case "expand":
      return through(feeding, EXPAND(node, step));
    case "topK": {
      const { estimatedRows } = plan.inputs[0];
      return through(feeding, TOP_K(node, { step, fields: input.fields, estimatedRows }), {
        prefersFewTasks: true,
      });
    }
    case "limit":
      if (step.count === 0)
        return one(function* () {
          yield emptyPipeline(run, node, fields);
        });
      return through(serially(run, input, step.count + (step.offset ?? 0)), LIMIT(node, step));
    case "single":
      return through(serially(run, input, 2), SINGLE(node, input.fields));
    case "shared":
      return one(() => sharedPipelines(run, node, step, input));
    case "union":
      return { fields, isOnePipeline: false, pipelines: () => unionPipelines(node, inputs, fields) };
    case "aggregate":
      return one(() => aggregatePipelines(run, node, step, input));
    case "streamAggregate": {
      const between = step.between.map((each) => rowOperator(node, each));
      return through(input, TIME_WINDOWS(node, { step, between, meter: run.surroundings.meter! }));
    }
    case "sort":
      return one(() => sortPipelines(run, node, step, input));
    case "window":
      return one(() => windowPipelines(run, plan, step, input));
    case "hashJoin": {
      const isOnePipeline = input.isOnePipeline && !step.join.build.loneRows;
      return { fields, isOnePipeline, pipelines: () => joinPipelines(run, plan, step, inputs) };
    }
  }
}

function rowOperator(node: number, step: StepOf<"filter" | "project" | "explode">): Part<Operator> {
  return step.kind === "filter"
    ? FILTER(node, step)
    : step.kind === "project"
      ? PROJECT(node, step)
      : EXPLODE(node, step);
}

function* withEach(input: Input, operator: Part<Operator>, traits?: Partial<Pipeline>): Flow<Pipeline> {
  for (const step of input.pipelines())
    yield isItem(step) ? { ...withOperator(step, operator), ...traits } : step;
}

function* unionPipelines(node: number, inputs: readonly Input[], fields: readonly Field[]): Flow<Pipeline> {
  for (const input of inputs)
    yield* withEach(
      input,
      PROJECT(node, { outputs: fields.map((field, i) => ({ field, value: input.fields[i] })) }),
    );
}
