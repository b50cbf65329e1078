// About how long an expression takes for each row. The unit is one comparison of numbers.
import { type Bound, childrenOf } from "../expr/bound.js";
import { isNested } from "../types/data-type.js";

/** Loading a column, or running a kernel, over text. */
const TEXT_WORK = 4;

/** A kernel that reads all of a text, as to match a pattern. */
const PATTERN_WORK = 20;

/** Making or reading text or a nested value, which is mostly done a row at a time. */
const ROW_BY_ROW_WORK = 60;

/** A long IN is one look-up, which takes about as long as this many comparisons. */
const LOOKUP_WORK = 4;

const COMPARISONS = new Set(["=", "<=>", "<", "<=", ">", ">=", "isnull", "isnotnull", "when", "coalesce"]);
const TEXT_KERNELS = new Set([
  "like",
  "contains",
  "startswith",
  "endswith",
  "length",
  "substring",
  "upper",
  "lower",
]);

/** The work of computing an expression for one row, with that of loading each of its columns once. */
export function workOf(node: Bound, loaded: Set<number> = new Set()): number {
  if (node.kind === "literal") return 0;
  if (node.kind === "field") {
    if (loaded.has(node.id)) return 0;
    loaded.add(node.id);
    return isIrregular(node) ? TEXT_WORK : 1;
  }
  const children = childrenOf(node);
  return children.reduce((total, child) => total + workOf(child, loaded), ownWork(node, children));
}

function ownWork(node: Bound, children: readonly Bound[]): number {
  const name = node.kind === "call" ? node.name : node.kind;
  if (node.kind === "call" && node.user) return ROW_BY_ROW_WORK;
  if (name === "and") return 0;
  const readsText = children.some(isIrregular);
  if (name === "in") return Math.min(LOOKUP_WORK, children.length - 1) * (readsText ? TEXT_WORK : 1);
  if (!readsText && !isIrregular(node)) return 1;
  return COMPARISONS.has(name) ? TEXT_WORK : TEXT_KERNELS.has(name) ? PATTERN_WORK : ROW_BY_ROW_WORK;
}

function isIrregular({ type }: Bound): boolean {
  return type.kind === "string" || type.kind === "binary" || isNested(type);
}
