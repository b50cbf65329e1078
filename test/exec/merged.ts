import { execute } from "../../src/exec/execute.js";
import { Groups } from "../../src/compute/aggregates/groups.js";
import { batchesOf } from "../../src/exec/operators/sources/table.js";
import { Query } from "../../src/compute/query.js";
import { Relation } from "../../src/frame/relation.js";
import { DataFrame } from "../../src/index.js";
import { fieldsOf, mapInputs } from "../../src/plan/tree.js";

/** Runs a frame that ends in `agg` in separate parts of `partRows` rows, and merges the parts in order. */
export function inMergedParts(frame, partRows) {
  const { plan, settings } = DataFrame.relationOf(frame);
  const node = plan.input;
  const input = execute(node.input, settings);
  const table = Query.run({ ...settings, tuning: { ...settings.tuning, batchRows: partRows } }, (query) => {
    const whole = new Groups(query, node);
    for (const batch of batchesOf(query, input, fieldsOf(node.input))) {
      const part = new Groups(query, node);
      part.update(batch);
      whole.merge(part);
    }
    return whole.toTable();
  });
  const fields = fieldsOf(node);
  const scan = Relation.of({ columns: fields, table }, settings).plan;
  const columns = fields.map((field, position) => ({ field, position }));
  return new DataFrame(
    new Relation(
      mapInputs(plan, () => ({ ...scan, columns })),
      settings,
    ),
  );
}
