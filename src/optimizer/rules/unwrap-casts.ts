import { type Bound, type BoundCall, contains, literal, mapChildren } from "../../expr/bound.js";
import type { Plan } from "../../plan/nodes.js";
import { expressionsOf, mapExpressions, transformUp } from "../../plan/tree.js";
import { castCanFail } from "../../types/castability.js";
import { type DataType, INTEGER_BITS, isIntegral } from "../../types/data-type.js";
import { fitsBits } from "../../types/scalar.js";

const COMPARISONS = new Set(["=", "<=>", "<", "<=", ">", ">=", "in"]);

/**
 * Compares an exact number with constants in its own type, where they fit it: `CAST(n AS BIGINT) < 5L` is `n < 5`.
 * That saves a cast for each row, and a source can hold the comparison against its ranges.
 */
export function unwrapCasts(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    expressionsOf(node).some((value) => contains(value, comparesWidened))
      ? mapExpressions(node, unwrap)
      : node,
  );
}

function unwrap(expression: Bound): Bound {
  const node = mapChildren(expression, unwrap);
  if (!comparesWidened(node)) return node;
  const { type } = node.args.find((arg) => arg.kind === "cast")!.input;
  const args = node.args.map((arg) => (arg.kind === "cast" ? arg.input : narrowed(arg, type)));
  return args.every((arg) => arg !== undefined) ? Object.freeze({ ...node, args }) : node;
}

/** Whether a node compares constants with one value, which has been cast without loss. */
function comparesWidened(node: Bound): node is BoundCall {
  if (node.kind !== "call" || !COMPARISONS.has(node.name)) return false;
  const [value, ...others] = node.args.filter(({ kind }) => kind !== "literal");
  if (value?.kind !== "cast" || others.length > 0) return false;
  const [from, to] = [value.input.type, value.type];
  return scaleOf(from) <= scaleOf(to) && !castCanFail(from, to);
}

/** NaN for what is no exact number. */
function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : isIntegral(type) ? 0 : NaN;
}

/** A constant in a narrower type, if that holds it exactly. */
function narrowed(constant: Bound, type: DataType): Bound | undefined {
  if (constant.kind !== "literal") return undefined;
  if (constant.value === null) return literal(null, type);
  if (!(scaleOf(constant.type) >= scaleOf(type))) return undefined;
  const unit = 10n ** BigInt(scaleOf(constant.type) - scaleOf(type));
  const wide = BigInt(constant.value as number | bigint);
  const value = wide / unit;
  if (value * unit !== wide) return undefined;
  if (type.kind === "decimal")
    return (value < 0n ? -value : value) < 10n ** BigInt(type.precision) ? literal(value, type) : undefined;
  if (!fitsBits(value, INTEGER_BITS[type.kind]!)) return undefined;
  return literal(type.kind === "bigint" ? value : Number(value), type);
}
