// Checks a window's frame, and works out where a RANGE frame's edges lie.
import { type Bound, type BoundWindow, castTo, constantValue, literal } from "../../expr/bound.js";
import type { FrameEdge, LiteralNode, SortKey, WindowFrame } from "../../expr/nodes.js";
import { spell, spellFrame } from "../../expr/spelling.js";
import {
  BIGINT,
  INT,
  isDatetime,
  isFloating,
  isIntegral,
  isInterval,
  isNumeric,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { MICROS_PER_DAY } from "../../types/time/calendar.js";
import { typeName } from "../../types/type-string.js";
import { analyzeCall, toConstant } from "../call-analysis.js";
import { adaptLiterals, toCommonType } from "../common-type.js";
import type { Analysis } from "../definition.js";

/** The frame that a window has when none is given. */
export function defaultFrame(ordered: boolean): WindowFrame<Bound> {
  const end = ordered ? "current row" : "unbounded following";
  return { unit: ordered ? "range" : "rows", start: "unbounded preceding", end };
}

/** Whether a frame has all the rows of its partition. */
export function isWholePartition({ start, end }: WindowFrame<Bound>): boolean {
  return start === "unbounded preceding" && end === "unbounded following";
}

/** The frame with each offset as a literal of the type that it is measured in. */
export function analyzeFrame(
  frame: WindowFrame<Bound>,
  orderBy: readonly SortKey<Bound>[],
  analysis: Analysis,
): WindowFrame<Bound> {
  const refuse = (reason: string): never => {
    throw new SheafError("DATATYPE_MISMATCH", `The frame ${spellFrame(frame)} ${reason}`);
  };
  if (frame.unit === "range" && orderBy.length === 0 && !isWholePartition(frame))
    refuse("needs an order. Give the window one.");

  const [start, end] = [frame.start, frame.end].map((edge): FrameEdge<Bound> => {
    if (typeof edge === "string") return edge;
    const given = toConstant("a window", "frame's edge", edge.offset, analysis) as LiteralNode;
    if (given.value === null || Number.isNaN(given.value))
      refuse("has an edge that is not a distance. Give a number or an interval.");
    if (frame.unit === "range" && orderBy.length > 1)
      refuse("measures a distance, so the window must have just one sort key.");
    const offset = frame.unit === "rows" ? rowCount(given) : rangeOffset(orderBy[0].value, given);
    if (offset) return { offset: toConstant("a window", "frame's edge", offset, analysis) };
    if (frame.unit === "rows") return refuse("counts rows, so its edges must be whole numbers of 32 bits.");
    const key = orderBy[0].value;
    return refuse(
      `cannot measure ${quote(spell(key))}, which is ${typeName(key.type)}, in ${typeName(given.type)}.`,
    );
  });
  const comparable =
    typeof start === "string" ||
    typeof end === "string" ||
    isNumeric(start.offset.type) ||
    start.offset.type.kind === end.offset.type.kind;
  if (
    start === "unbounded following" ||
    end === "unbounded preceding" ||
    (comparable && distanceOf(start) > distanceOf(end))
  ) {
    refuse("ends before it starts. Put the earlier edge first.");
  }
  return { unit: frame.unit, start, end };
}

/** Roughly how far an edge lies after the current row, in its own unit. A count of rows is exact. */
export function distanceOf(edge: FrameEdge<Bound>): number {
  if (typeof edge === "string")
    return edge === "current row" ? 0 : edge === "unbounded preceding" ? -Infinity : Infinity;
  const { value, type } = edge.offset as LiteralNode;
  return Number(value) / 10 ** (type.kind === "decimal" ? type.scale : 0);
}

function isWholeNumber({ value, type, flexible }: LiteralNode): boolean {
  return isIntegral(type) || (flexible === true && Number.isSafeInteger(value));
}

function rowCount(given: LiteralNode): Bound | undefined {
  const count = Number(given.value);
  return isWholeNumber(given) && (count | 0) === count ? literal(count, INT) : undefined;
}

function rangeOffset(key: Bound, given: LiteralNode): Bound | undefined {
  const { type } = key;
  if (isNumeric(type) && given.type.kind === "string") return castTo(given, type);
  if (isNumeric(type) && isNumeric(given.type)) {
    return type.kind === "decimal"
      ? adaptLiterals([key, given])[1]
      : castTo(given, isFloating(type) ? type : BIGINT);
  }
  if (type.kind === "date" && isWholeNumber(given)) return rowCount(given);
  return isInterval(given.type) && (isDatetime(type) || type.kind === given.type.kind) ? given : undefined;
}

/** The key's value at a RANGE edge, and the key in the same type. Where the edge overflows it is NULL, or for an integer under ANSI an error. */
export function rangeEdge(
  { value, descending }: SortKey<Bound>,
  offset: Bound,
  analysis: Analysis,
): [edge: Bound, key: Bound] {
  const [plus, minus] =
    analysis.settings.ansi && isIntegral(value.type) ? ["+", "-"] : ["try_add", "try_subtract"];
  const edge = analyzeCall(descending ? minus : plus, [value, offset], analysis);
  const [left, right] = toCommonType("A window's frame", [edge, value]);
  return [left, right];
}

/** Whether a frame over dates has an edge that is no whole number of days, which only the builders allow. */
export function measuresDateInHours({ orderBy, frame }: BoundWindow): boolean {
  const hasHours = (edge: FrameEdge<Bound>): boolean =>
    typeof edge !== "string" &&
    edge.offset.type.kind === "interval day to second" &&
    constantValue<bigint>(edge.offset)! % MICROS_PER_DAY !== 0n;
  return orderBy[0]?.value.type.kind === "date" && [frame.start, frame.end].some(hasHours);
}
