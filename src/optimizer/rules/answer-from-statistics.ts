import { type BoundAggregate, fieldIdsIn, literal } from "../../expr/bound.js";
import type { Aggregate, Output, Plan, Scan } from "../../plan/nodes.js";
import type { SourceStatistics } from "../../plan/statistics.js";
import { transformUp } from "../../plan/tree.js";
import type { Scalar } from "../../types/scalar.js";

/**
 * Takes a count, a minimum or a maximum over all of a file from what opening it found, where that proves the answer.
 * A table in memory is left alone, since gathering its statistics is as much work as the query.
 */
export function answerFromStatistics(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    node.kind === "aggregate" && node.keys.length === 0 && node.input.kind === "scan"
      ? answer(node, node.input)
      : node,
  );
}

function answer(node: Aggregate, scan: Scan): Plan {
  const { statistics } = scan.source;
  if (!statistics?.isExact || !statistics.isCurrent) return node;
  const proven = node.aggregates.map(({ value }) => provenValue(value, scan, statistics));
  // A file that has changed is left to the scan, which says so.
  if (proven.every((value) => value === undefined) || !statistics.isCurrent()) return node;

  const aggregates = node.aggregates.filter((_, i) => proven[i] === undefined);
  const read = fieldIdsIn(aggregates.map(({ value }) => value));
  const narrowed: Scan = { ...scan, columns: scan.columns.filter(({ field }) => read.has(field.id)) };
  // An aggregate with no keys gives its one row even if it is given none.
  const input: Plan = aggregates.length > 0 ? narrowed : { kind: "limit", input: narrowed, count: 0 };
  const outputs = node.aggregates.map(({ field }, i): Output => {
    const value = proven[i];
    return { field, value: value === undefined ? field : literal(value, field.type) };
  });
  return Object.freeze({ kind: "project", input: { ...node, input, aggregates }, outputs });
}

function provenValue(call: BoundAggregate, scan: Scan, statistics: SourceStatistics): Scalar | undefined {
  const { name, args } = call;
  if (call.user || call.filter || call.distinct || args.length > 1) return undefined;
  if (name !== "count" && name !== "min" && name !== "max") return undefined;
  const [arg] = args;
  if (!arg || (arg.kind === "literal" && arg.value !== null))
    return name === "count" ? BigInt(statistics.rows) : undefined;
  if (arg.kind !== "field") return undefined;
  const { position } = scan.columns.find(({ field }) => field.id === arg.id)!;
  const { nulls, range, isRangeTight } = statistics.column(position);
  if (name === "count") return nulls === undefined ? undefined : BigInt(statistics.rows - nulls);
  if (nulls === statistics.rows) return null;
  return isRangeTight ? range?.[name === "min" ? 0 : 1] : undefined;
}
