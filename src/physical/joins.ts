// Which side of a join goes into the table.
import type { Band } from "../compute/joins/bands.js";
import { type HashJoin, type LoneRows, withSidesSwapped } from "../compute/joins/join.js";
import { estimateJoinInput, estimateValues } from "../optimizer/estimates.js";
import type { Join, JoinKind, Plan } from "../plan/nodes.js";
import { fieldsOf, inputsOf, mayBeMissing } from "../plan/tree.js";
import type { Settings } from "../types/options.js";
import { bandOf, isTight } from "./bands.js";
import { withValuesAsFields } from "./expressions.js";
import type { HashJoinStep } from "./nodes.js";
import { StreamSource } from "./stream-source.js";
import { Arrivals } from "./streams/arrivals.js";

/** Where the left side's order shows, it is the table only if the right side has this many times its rows. */
const ORDER_IS_WORTH = 4;
/** Sorting for a band pays where each row would otherwise be compared with this many. */
const PAIRS_PER_ROW = 8;
/** A band over intervals is spoilt by a few long ones, so the other side is sorted up to this many times their number. */
const TIGHT_IS_WORTH = 100;

/** The step of a join, and its left and right inputs with their keys as columns. */
export function chooseJoin(
  plan: Join,
  showsOrder: boolean,
  settings: Settings,
): { step: HashJoinStep; inputs: Plan[] } {
  const { how, keys, condition } = plan;
  const keyed = [
    withValuesAsFields(
      plan.inputs[0],
      keys.map(({ left }) => left),
    ),
    withValuesAsFields(
      plan.inputs[1],
      keys.map(({ right }) => right),
    ),
  ];
  const [left, right] = keyed.map(({ input, fields }, side) => ({
    fields: fieldsOf(input),
    keys: fields,
    loneRows: loneRowsOf(how, side),
  }));
  const probesStream = readsStream(plan.inputs[0]);
  const bands = comparesManyPairs(plan, settings)
    ? [bandOf(condition, left.fields, right.fields), bandOf(condition, right.fields, left.fields)]
    : [];
  const buildsLeft =
    !probesStream && (isLeftSearchedBetter(plan, bands) ?? isLeftSmaller(plan, showsOrder, settings));
  const builds = buildsLeft ? "left" : "right";
  const join: HashJoin = {
    probe: left,
    build: right,
    nullSafe: keys.map(({ nullSafe }) => nullSafe),
    condition,
    givesPairs: how !== "semi" && how !== "anti",
  };
  return {
    step: {
      kind: "hashJoin",
      how,
      builds,
      join: buildsLeft ? { ...withSidesSwapped(join), band: bands[0] } : { ...join, band: bands[1] },
      probesStream,
    },
    inputs: keyed.map(({ input }) => input),
  };
}

function loneRowsOf(how: JoinKind, side: number): LoneRows {
  if (side === 0 && how === "semi") return "matched";
  return (side === 0 && how === "anti") || mayBeMissing(how, 1 - side) ? "unmatched" : undefined;
}

function isLeftSmaller({ how, inputs }: Join, showsOrder: boolean, { tuning }: Settings): boolean {
  const [left, right] = inputs.map((input) => estimateJoinInput(input));
  // The rows that a semi or an anti join gives from its table are in the left side's order too.
  if (!showsOrder || how === "semi" || how === "anti") return left < right;
  return right > tuning.morselRows && ORDER_IS_WORTH * left < right;
}

function comparesManyPairs({ inputs, keys, condition }: Join, { tuning }: Settings): boolean {
  if (!condition) return false;
  const [left, right] = inputs.map((input) => estimateJoinInput(input));
  const values = keys.reduce((product, key) => product * estimateValues(inputs[1], key.right).distinct, 1);
  const groups = Math.min(right, values);
  return (left * right) / groups > Math.max(tuning.morselRows, PAIRS_PER_ROW * (left + right));
}

/** Undefined unless just one side is searched exactly, and is not much the larger. */
function isLeftSearchedBetter({ inputs }: Join, bands: readonly (Band | undefined)[]): boolean | undefined {
  const [left, right] = [0, 1].map((side) => !!bands[side] && isTight(bands[side]));
  const [tight, other] = (left ? inputs : inputs.toReversed()).map((input) => estimateJoinInput(input));
  return left !== right && tight <= TIGHT_IS_WORTH * other ? left : undefined;
}

const streamReaders = new WeakMap<Plan, boolean>();

function readsStream(plan: Plan): boolean {
  if (plan.kind === "scan") return plan.source instanceof StreamSource || plan.source instanceof Arrivals;
  if (!streamReaders.has(plan)) streamReaders.set(plan, inputsOf(plan).some(readsStream));
  return streamReaders.get(plan)!;
}
