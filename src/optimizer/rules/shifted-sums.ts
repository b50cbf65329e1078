// Where adding a constant cannot overflow, `sum(x + c)` is `sum(x) + c * count(x)`. Several such sums of one value then
// take two accumulators between them, and no arithmetic for each row.
import { type Bound, type BoundAggregate, type Field, fingerprint, literal } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { output } from "../../plan/build.js";
import type { Aggregate, Output, Plan } from "../../plan/nodes.js";
import { canFail } from "../../plan/traits.js";
import { transformUp } from "../../plan/tree.js";
import { BIGINT } from "../../types/data-type.js";

/** This times any number of rows that a query can read fits a bigint, so the product raises no new error. */
const MOST_SHIFT = 2 ** 16;

/** The sum of `value + shift`. */
interface ShiftedSum {
  readonly value: Bound;
  readonly shift: number;
  readonly key: string;
}

/** Takes the constants out of sums of integers that differ only in them. */
export function shareShiftedSums(plan: Plan): Plan {
  return transformUp(plan, (node) => (node.kind === "aggregate" ? share(node) : node));
}

function share(plan: Aggregate): Plan {
  const sums = plan.aggregates.map(({ value }) => asShiftedSum(value));
  const uses = new Map<string, number>();
  for (const sum of sums) if (sum) uses.set(sum.key, (uses.get(sum.key) ?? 0) + 1);
  if (![...uses.values()].some((count) => count > 1)) return plan;

  const aggregates: Output<BoundAggregate>[] = [];
  const add = (call: BoundAggregate): Field => {
    aggregates.push(output(spell(call), call));
    return aggregates[aggregates.length - 1].field;
  };
  const parts = new Map<string, [total: Field, count: Field]>();
  const results = plan.aggregates.map(({ field, value: call }, i): Output => {
    const sum = sums[i];
    if (!sum || uses.get(sum.key) === 1) return { field, value: add(call) };
    const plain = { ...call, args: [sum.value] };
    if (!parts.has(sum.key)) parts.set(sum.key, [add(plain), add({ ...plain, name: "count", type: BIGINT })]);
    const [total, count] = parts.get(sum.key)!;
    const shifts: Bound = {
      kind: "call",
      name: "*",
      args: [count, literal(BigInt(sum.shift), BIGINT)],
      type: BIGINT,
    };
    return { field, value: { kind: "call", name: "+", args: [total, shifts], type: call.type } };
  });
  const outputs = [...plan.keys.map(({ field }) => ({ field, value: field })), ...results];
  return Object.freeze({ kind: "project", input: Object.freeze({ ...plan, aggregates }), outputs });
}

function asShiftedSum({ name, user, distinct, filter, args: [arg] }: BoundAggregate): ShiftedSum | undefined {
  if (name !== "sum" || user || distinct || filter) return undefined;
  if (arg.kind !== "call" || (arg.name !== "+" && arg.name !== "-") || arg.type.kind !== "int")
    return undefined;
  const [value, constant] =
    arg.name === "+" && arg.args[0].kind === "literal" ? [arg.args[1], arg.args[0]] : arg.args;
  if (constant.kind !== "literal" || typeof constant.value !== "number") return undefined;
  if (Math.abs(constant.value) > MOST_SHIFT || canFail(arg)) return undefined;
  return { value, shift: arg.name === "+" ? constant.value : -constant.value, key: fingerprint(value) };
}
