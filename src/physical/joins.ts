// Which side of a join goes into the table.
import { type HashJoin, type LoneRows, withSidesSwapped } from "../compute/joins/prober.js";
import { estimateRows } from "../optimizer/estimates.js";
import type { Join, JoinKind, Plan } from "../plan/nodes.js";
import { fieldsOf, inputsOf, mayBeMissing } from "../plan/tree.js";
import type { Settings } from "../types/options.js";
import { withValuesAsFields } from "./expressions.js";
import type { HashJoinStep } from "./nodes.js";
import { StreamSource } from "./stream-source.js";
import { Arrivals } from "./streams/arrivals.js";

/** Where the left side's order shows, it is the table only if the right side has this many times its rows. */
const ORDER_IS_WORTH = 4;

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
  const builds = !probesStream && isLeftSmaller(plan, showsOrder, settings) ? "left" : "right";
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
      join: builds === "right" ? join : withSidesSwapped(join),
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
  const [left, right] = inputs.map((input) => estimateRows(input));
  // The rows that a semi or an anti join gives from its table are in the left side's order too.
  if (!showsOrder || how === "semi" || how === "anti") return left < right;
  return right > tuning.morselRows && ORDER_IS_WORTH * left < right;
}

const streamReaders = new WeakMap<Plan, boolean>();

function readsStream(plan: Plan): boolean {
  if (plan.kind === "scan") return plan.source instanceof StreamSource || plan.source instanceof Arrivals;
  if (!streamReaders.has(plan)) streamReaders.set(plan, inputsOf(plan).some(readsStream));
  return streamReaders.get(plan)!;
}
