import { type Bound, type BoundAggregate, type BoundWindow, castTo, mapSortKey } from "../../expr/bound.js";
import { definitionOf } from "../../functions/catalog.js";
import type { Output, Window } from "../../plan/nodes.js";
import { BIGINT, isIntegral } from "../../types/data-type.js";
import { checkWindowed, translateAggregate, withGuardedArguments } from "./aggregates.js";
import { type Ordered, Positions, withOutputs } from "./order.js";

/** The functions that tell apart rows which tie. */
const COUNTS_ROWS = /^(row_number|ntile|lag|lead)$/;

/** Adds the results of a node's window functions to its translated input. */
export function translateWindow({ outputs }: Window, input: Ordered, ansi: boolean): Ordered {
  const [{ value: shared }] = outputs;
  const positions = new Positions(input, shared.partitionBy, shared.orderBy);
  const results = outputs.map(({ field, value }): Output => {
    const window = withTiesSettled({ ...value, call: withGuardedArguments(value.call) }, input);
    const over = (call: BoundAggregate): Bound => {
      checkWindowed(call);
      return { ...window, call, type: call.type };
    };
    const { call, frame, orderBy } = window;
    if (frame.unit === "rows" && orderBy.length === 0 && !isWhole(frame))
      positions.position("A moving frame");
    // Spark walks a frame of rows in the window's own order, so these need no help.
    const isInOrder =
      frame.unit === "rows" && orderBy.length > 0 && /^(first|last|nth_value|collect_list)$/.test(call.name);
    const isPlain = call.user || (isInOrder && !call.distinct) || !readsFrame(call);
    const { position } = positions;
    return {
      field,
      value: isPlain ? over(call) : translateAggregate(call, { ansi, isWindow: true, over, position }),
    };
  });
  return { ...input, plan: withOutputs(positions.plan, results) };
}

function isWhole({ start, end }: BoundWindow["frame"]): boolean {
  return start === "unbounded preceding" && end === "unbounded following";
}

function readsFrame({ name }: BoundAggregate): boolean {
  const definition = definitionOf(name);
  return definition.kind !== "window" || definition.framed === true;
}

function withTiesSettled(window: BoundWindow, { order }: Ordered): BoundWindow {
  const { call, frame, orderBy } = window;
  if (call.user) return window;
  if (readsFrame(call) ? frame.unit === "rows" && !isWhole(frame) : COUNTS_ROWS.test(call.name))
    return { ...window, orderBy: [...orderBy, ...order] };
  // A whole frame has no order of its own to rely on.
  if (isWhole(frame) && readsFrame(call)) return { ...window, orderBy: [] };
  // Spark adds an offset to a key in the key's own type, which may overflow.
  const hasOffset =
    frame.unit === "range" && [frame.start, frame.end].some((edge) => typeof edge !== "string");
  if (!hasOffset || !isIntegral(orderBy[0].value.type)) return window;
  return { ...window, orderBy: orderBy.map((key) => mapSortKey(key, (value) => castTo(value, BIGINT))) };
}
