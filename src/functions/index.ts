// The function list. Loading a module registers its definitions; what it exports here is public.
import "./scalars/comparison.js";
import "./scalars/logic.js";

export * from "./aggregates/count.js";
export * from "./aggregates/extremes.js";
export * from "./aggregates/percentile.js";
export * from "./aggregates/sum.js";
export { type CaseExpr, coalesce, when } from "./scalars/conditional.js";
export * from "./user-defined.js";
export * from "./scalars/arithmetic.js";
export * from "./aggregates/collections.js";
export * from "./aggregates/logic.js";
export * from "./aggregates/picks.js";
export * from "./aggregates/regression.js";
export * from "./aggregates/sketches.js";
export * from "./aggregates/statistics.js";
export * from "./scalars/choices.js";
export * from "./scalars/maths.js";
export * from "./scalars/rounding.js";
export * from "./scalars/dates.js";
export * from "./scalars/interval.js";
export * from "./scalars/time-parts.js";
export * from "./scalars/time-conversions.js";
export * from "./scalars/regex.js";
export * from "./scalars/strings.js";
export * from "./scalars/nested.js";
export * from "./scalars/struct.js";
