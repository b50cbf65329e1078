// Tables that come one after another on the calling thread, from a stream or from other pipelines, as a source.
import type { Table } from "../../../arrow/layout/chunk.js";
import type { Batch } from "../../../compute/batch.js";
import { flatMapFlow, type Flow } from "../../../compute/task.js";
import type { Field } from "../../../expr/bound.js";
import { type BatchSource, definePart, type Input, type Pipeline } from "../../pipelines/pipeline.js";
import { NO_NODE } from "../../pipelines/profile.js";
import type { Run } from "../../pipelines/run.js";
import { streamTables } from "../collect.js";
import { batchesOf } from "./table.js";

const ARRIVING = definePart(
  "arriving",
  ({ tables, fields }: { tables: Flow<Table>; fields: readonly Field[] }, { query }): BatchSource => ({
    read: () => flatMapFlow<Table, Batch>(tables, (table) => batchesOf(query, table, fields)),
  }),
);

/** A pipeline that reads tables as they come. */
export function arrivingPipeline(node: number, tables: Flow<Table>, fields: readonly Field[]): Pipeline {
  return { source: ARRIVING(node, { tables, fields }), morsels: [], operators: [], isSerial: true };
}

/**
 * The same rows as one task on the calling thread, in order. Whatever work gives them stays parallel. With `mostRows`,
 * no more than that many will be read.
 */
export function serially(run: Run, input: Input, mostRows: number = Infinity): Input {
  const { fields } = input;
  const gathered = (from: Input): Pipeline =>
    arrivingPipeline(NO_NODE, streamTables(run, from, mostRows), fields);
  function* pipelines(): Flow<Pipeline> {
    if (!input.isOnePipeline) return yield gathered(input);
    yield* flatMapFlow<Pipeline, Pipeline>(input.pipelines(), (pipeline) => {
      const hasWork = pipeline.operators.length > 0 || !pipeline.lendsChunks;
      if (!hasWork || pipeline.staysOnCaller || !run.isDivided(pipeline))
        return [{ ...pipeline, isSerial: true }];
      return [
        gathered({
          fields,
          isOnePipeline: true,
          *pipelines() {
            yield pipeline;
          },
        }),
      ];
    });
  }
  return { fields, isOnePipeline: true, pipelines };
}
