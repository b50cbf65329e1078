// Which plans can give rows before a stream ends.
import type { Bound, Field } from "../../expr/bound.js";
import { StreamSource, type Watermark } from "../stream-source.js";
import type { Aggregate, Expand, Explode, Filter, Plan, Project } from "../../plan/nodes.js";
import { type FixedWindows, fixedWindowsOf } from "../../plan/reshape/time-windows.js";
import { inputsOf, mayBeMissing } from "../../plan/tree.js";
import { quote, SheafError } from "../../types/errors.js";

/** An aggregate whose groups each lie in one time window of a stream's watermark column. */
export interface WindowedAggregate {
  readonly aggregate: Aggregate;
  /** The filters, projections and explodes between the windows and the aggregate, from the top down. */
  readonly between: readonly (Filter | Project | Explode)[];
  readonly expand: Expand;
  readonly windows: FixedWindows;
  readonly source: StreamSource;
  readonly watermark: Watermark;
}

const NEEDS_WINDOW =
  'Group by window(time, "10 minutes") of the watermark column, with no rollup, cube or session';

/** The parts of an aggregate that a watermark can close, or else what it would take. */
export function windowedAggregate(aggregate: Aggregate): WindowedAggregate | string {
  const between: (Filter | Project | Explode)[] = [];
  let keys = aggregate.keys.map(({ value }) => value);
  let node = aggregate.input;
  for (; node.kind === "filter" || node.kind === "project" || node.kind === "explode"; node = node.input) {
    between.push(node);
    keys = keys.flatMap((key) => beneath(node, key) ?? []);
  }
  if (node.kind !== "expand") return NEEDS_WINDOW;
  const [expand, windows] = [node, fixedWindowsOf(node)];
  if (!windows || !keys.some((key) => expand.added.some((edge) => isField(key, edge)))) return NEEDS_WINDOW;

  let time: Bound | undefined = windows.time;
  for (node = expand.input; keepsArrivalOrder(node); node = inputsOf(node)[0]) time &&= beneath(node, time);
  if (node.kind !== "scan" || !(node.source instanceof StreamSource))
    return "Put the window on the stream itself, with only filters, projections and joins to tables below it";
  const { source, columns } = node;
  const { watermark } = source;
  if (!watermark)
    return "Give fromStream a watermark: { column, delay }, which says when a window is complete";
  if (!columns.some(({ field, position }) => position === watermark.position && isField(time, field)))
    return `Put the window on the watermark column, ${quote(source.columns[watermark.position].name)}, as it is`;
  return { aggregate, between, expand, windows, source, watermark };
}

function isField(value: Bound | undefined, { id }: Field): boolean {
  return value?.kind === "field" && value.id === id;
}

/** What a node's column is in terms of its input. */
function beneath(node: Plan, value: Bound): Bound | undefined {
  if (node.kind !== "project") return value;
  return node.outputs.find(({ field }) => isField(value, field))?.value;
}

/** Whether each row of a node comes from one row of its first input, as soon as that arrives. */
function keepsArrivalOrder(node: Plan): boolean {
  if (node.kind === "join") return !mayBeMissing(node.how, 0);
  return (
    node.kind === "filter" || node.kind === "project" || node.kind === "explode" || node.kind === "limit"
  );
}

/** Refuses a plan that would wait for the end of a stream before it gave the stream's rows. */
export function checkEmits(plan: Plan): void {
  isEndless(plan);
}

function isEndless(plan: Plan): boolean {
  if (plan.kind === "scan") return plan.source instanceof StreamSource;
  const inputs = inputsOf(plan).map(isEndless);
  if (plan.kind === "limit" || !inputs.includes(true)) return false;
  switch (plan.kind) {
    case "aggregate": {
      const windowed = windowedAggregate(plan);
      return typeof windowed !== "string" || refuse("An aggregate or distinct()", windowed);
    }
    case "sort":
      return refuse("A sort", "Sort each part that stream() yields instead");
    case "window":
      return refuse(
        "A session window or a window function",
        "Group by a tumbling or hopping window, and apply window functions to each part that stream() yields",
      );
    case "join":
      return (
        !inputs[1] ||
        refuse(
          "A join that has a stream on its right",
          "Put the stream on the left, and a table on the right",
        )
      );
    case "union":
      return (
        !inputs.slice(0, -1).includes(true) ||
        refuse(
          "What follows a stream in a union",
          "Put the stream last, or merge the streams before fromStream",
        )
      );
    default:
      return true;
  }
}

function refuse(what: string, remedy: string): never {
  throw new SheafError(
    "UNSUPPORTED_STREAMING_OPERATION",
    `${what} would give no rows until the stream ended, which may be never. ${remedy}. ` +
      "If the stream does end, use collectAsync().",
  );
}
