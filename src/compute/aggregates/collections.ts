import type { ListChunk } from "../../arrow/layout/chunk.js";
import { chunkOfScalars, readScalars } from "../../arrow/operations/scalars.js";
import { takeRows } from "../../arrow/operations/take.js";
import { constantValue } from "../../expr/bound.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import { arrayType, type DataType } from "../../types/data-type.js";
import { joinValues } from "../../types/join-values.js";
import type { Scalar } from "../../types/scalar.js";
import type { Query } from "../query.js";
import type { AggregateImplementation } from "./accumulator.js";
import { type GroupedRows, RowLog } from "./row-log.js";

/** Each group's logged values as one list. */
function listsOf(
  query: Query,
  type: DataType,
  { groupCount, columns, order, offsets }: GroupedRows,
): ListChunk {
  const items = takeRows(type, columns[0], order.toArray());
  return {
    layout: "list",
    length: groupCount,
    validity: undefined,
    offsets: storeInt32s(query.workspace, offsets, groupCount + 1),
    items,
  };
}

const collect: AggregateImplementation = ({ query, call, use }) => {
  const [value, ignoreNulls] = call.args;
  const log = use(RowLog, [value], { required: constantValue(ignoreNulls) === false ? [] : [value] });
  return () => listsOf(query, value.type, log.arrange());
};

const listagg: AggregateImplementation = ({ query, call, use }) => {
  const [value, given] = call.args;
  const log = use(RowLog, [value, ...call.orderBy.map((key) => key.value)], { required: [value] });
  return () => {
    const lists = listsOf(
      query,
      value.type,
      log.arrange(call.orderBy.map((key, i) => ({ ...key, input: i + 1 }))),
    );
    const joined = (readScalars(arrayType(value.type), lists) as Scalar[][]).map((items) =>
      items.length === 0 ? null : joinValues(value.type, items, constantValue(given)),
    );
    return chunkOfScalars(call.type, joined);
  };
};

/** The aggregates that keep all their values. A set is a list that analysis has made DISTINCT. */
export const collections: Record<string, AggregateImplementation> = {
  collect_list: collect,
  collect_set: collect,
  listagg,
};
