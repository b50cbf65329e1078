// The function list. Loading a module registers its definitions; what it exports here is public.
import "./scalars/arithmetic.js";
import "./scalars/comparison.js";
import "./scalars/logic.js";

export * from "./aggregates/count.js";
export * from "./aggregates/extremes.js";
export * from "./aggregates/percentile.js";
export * from "./aggregates/sum.js";
export { type CaseExpr, coalesce, when } from "./scalars/conditional.js";
export * from "./user-defined.js";
