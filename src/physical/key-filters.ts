// Run-time filters. A join's table is built before its probe side is read, so a scan down there can drop the rows, and
// skip the morsels, whose keys are not in it:
//
//     Join on l_part = p_part        builds the few parts that are wanted
//       Join on l_order = o_order
//         Scan lineitem              keeps only the rows with one of those parts
//
// A filter goes down as long as the rows that it drops could only have led to rows that its join drops.
import type { Bound, Field } from "../expr/bound.js";
import type { Output, Plan } from "../plan/nodes.js";
import { expressionsOf, fieldsOf, mayBeMissing } from "../plan/tree.js";
import { callsUser } from "./expressions.js";
import type { HashJoinStep, KeyFilter } from "./nodes.js";

/** A scan takes the filters of this many joins, the nearest ones. */
const MOST_FILTERS = 6;

/** The filter that a join gives its probe side, if it drops the rows that have no match. */
export function filterOf(node: number, { join }: HashJoinStep): KeyFilter[] {
  const { keys, loneRows } = join.probe;
  const isPossible = keys.length > 0 && loneRows !== "unmatched" && !join.nullSafe.includes(true);
  return isPossible ? [{ join: node, keys, savesWork: false }] : [];
}

/** The filters on a node's rows that hold for one of its inputs too. */
export function passFiltersDown(node: Plan, input: number, filters: readonly KeyFilter[]): KeyFilter[] {
  if (filters.length === 0 || expressionsOf(node).some(callsUser)) return [];
  const originOf = originsIn(node, input);
  const isWork = node.kind === "join" || node.kind === "aggregate" || node.kind === "window";
  return filters.slice(-MOST_FILTERS).flatMap(({ join, keys, savesWork }) => {
    const origins = keys.map(originOf);
    return origins.every((key) => key?.kind === "field")
      ? [{ join, keys: origins, savesWork: savesWork || isWork }]
      : [];
  });
}

/** What each column of a node is in one of its inputs, where dropping an input row drops only rows with that value. */
function originsIn(node: Plan, input: number): (key: Field) => Bound | undefined {
  const among = (outputs: readonly Output[]) => (key: Field) =>
    outputs.find(({ field }) => field.id === key.id)?.value;
  const own = (fields: readonly Bound[]) => (key: Field) =>
    fields.find((field) => field.kind === "field" && field.id === key.id);
  switch (node.kind) {
    case "filter":
    case "sort":
      return (key) => key;
    case "project":
      return among(node.outputs);
    case "aggregate":
      return among(node.keys);
    case "window":
      return own(node.outputs[0].value.partitionBy);
    case "union":
      return (key) => fieldsOf(node.inputs[input])[node.fields.findIndex(({ id }) => id === key.id)];
    case "join": {
      const isMissable = mayBeMissing(node.how, input) || (input === 1 && node.how === "anti");
      const direct = own(isMissable ? [] : fieldsOf(node.inputs[input]));
      // A row of this side matters only to rows of the other that have the same key.
      const matters = !mayBeMissing(node.how, 1 - input) && !isMissable && node.how !== "anti";
      const [theirs, ours] = input === 0 ? (["right", "left"] as const) : (["left", "right"] as const);
      const equal = (key: Field): Bound | undefined =>
        node.keys.find((pair) => own([pair[theirs]])(key))?.[ours];
      return (key) => direct(key) ?? (matters ? equal(key) : undefined);
    }
    default:
      return () => undefined;
  }
}
