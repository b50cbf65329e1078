import { analysisFor } from "../../src/compute/constants.js";
import { DataFrame } from "../../src/index.js";
import { optimize } from "../../src/optimizer/optimizer.js";
import { explainPlan } from "../../src/plan/explain.js";

/** A frame's plan as it was written. */
export const planOf = (frame) => DataFrame.relationOf(frame).plan;

/** A frame's logical plan after the optimizer. */
export function optimized(frame) {
  const { plan, settings } = DataFrame.relationOf(frame);
  return optimize(plan, analysisFor(settings));
}

/** The optimized plan's nodes as text, each before its inputs. */
export const stepsOf = (frame) => explainPlan(optimized(frame)).map((line) => line.trim());
