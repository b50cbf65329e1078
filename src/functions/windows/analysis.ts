import { type Bound, type BoundAggregate, type BoundWindow, childrenOf, contains } from "../../expr/bound.js";
import type { AggregateNode, WindowNode } from "../../expr/nodes.js";
import { SheafError } from "../../types/errors.js";
import { ORDERABLE } from "../accepts.js";
import { analyzeAggregate, coerceArgument, prepareCall } from "../call-analysis.js";
import { definitionOf } from "../catalog.js";
import type { Analysis, WindowDefinition } from "../definition.js";
import { analyzeFrame, defaultFrame } from "./frame.js";

/** A window function or an aggregate over a window. The result always has a frame. */
export function analyzeWindow(node: WindowNode<Bound>, analysis: Analysis): BoundWindow {
  const { partitionBy, orderBy } = node;
  for (const key of partitionBy) coerceArgument("A window", "partition key", ORDERABLE, key);
  for (const { value } of orderBy) coerceArgument("A window", "sort key", ORDERABLE, value);
  const definition = node.call.user ? undefined : definitionOf(node.call.name);
  if (
    definition?.kind === "scalar" ||
    definition?.kind === "macro" ||
    (definition?.kind === "aggregate" && definition.describesGroup)
  ) {
    throw new SheafError(
      "UNSUPPORTED_EXPR_FOR_WINDOW",
      `${node.call.name} is neither an aggregate nor a window function, so it takes no window.`,
    );
  }
  const call =
    definition?.kind === "window"
      ? analyzeFunction(definition, node, analysis)
      : analyzeAggregate(node.call, analysis);
  const frame = node.frame ? analyzeFrame(node.frame, orderBy, analysis) : defaultFrame(orderBy.length > 0);
  const window: BoundWindow = Object.freeze({
    kind: "window",
    call,
    partitionBy,
    orderBy,
    frame,
    type: call.type,
  });
  if (childrenOf(window).some((child) => contains(child, ({ kind }) => kind === "window"))) {
    throw new SheafError(
      "UNSUPPORTED_EXPR_FOR_WINDOW",
      `The window of ${call.name} holds another window. Compute that as a column first.`,
    );
  }
  return window;
}

function analyzeFunction(
  definition: WindowDefinition,
  { call, orderBy, frame }: WindowNode<Bound>,
  analysis: Analysis,
): BoundAggregate {
  const { name, args } = call;
  if (orderBy.length === 0) {
    throw new SheafError(
      "WINDOW_FUNCTION_FRAME_NOT_ORDERED",
      `${name} needs its rows in an order. Give its window one, as in over({ orderBy: "time" }).`,
    );
  }
  if (hasClauses(call))
    throw new SheafError(
      "INVALID_SQL_SYNTAX",
      `${name} is not an aggregate, so it takes no DISTINCT, FILTER or WITHIN GROUP.`,
    );
  // Spark itself writes this frame on the ranking functions, and accepts it back.
  const isRunningRows =
    frame?.unit === "rows" && frame.start === "unbounded preceding" && frame.end === "current row";
  if (frame && !definition.framed && !isRunningRows) {
    throw new SheafError(
      "WINDOW_FRAME_MISMATCH",
      `${name} reads its whole partition, so it takes no frame. Drop rows or range.`,
    );
  }
  const site = prepareCall(definition, { name, args, orderBy: [], settings: analysis.settings }, analysis);
  return { ...call, name: definition.name, args: site.args, type: definition.returns(site) };
}

function hasClauses({ distinct, filter, orderBy }: AggregateNode<Bound>): boolean {
  return distinct || filter !== undefined || orderBy.length > 0;
}
