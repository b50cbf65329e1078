// An aggregate call is `{ aggregate, args, type, constants?, filter?, distinct?, withinGroup? }`. An entry's
// `compute` takes the first argument of each row in which no argument is NULL. A `rounded` result is a `Rounded`.
import { fitInteger } from "./casts.js";
import { FAILED } from "./evaluation.js";
import { evaluate } from "./expressions.js";
import { Rounded, compareUnder, groupsOf, isInteger } from "./types.js";

const orNull = (compute) => (values, context) => (values.length === 0 ? null : compute(values, context));
const sorted = (values, { type, order }) => values.toSorted((a, b) => compareUnder(order, type, a, b));
const add = (values) => values.reduce((sum, value) => sum + value);

function sumOfDoubles(values, divisor = 1) {
  const numbers = values.map(Number);
  // If the sizes overflow, the order of addition decides even whether the sum is finite.
  const size = add([0, ...numbers.filter(Number.isFinite).map(Math.abs)]);
  return new Rounded(add(numbers) / divisor, (size * values.length * Number.EPSILON) / divisor);
}

function interpolate(values, fraction) {
  const position = (values.length - 1) * fraction;
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [Number(values[below]), Number(values[above])];
  if (below === above || low === high) return new Rounded(low, 0);
  const value = low + (position - below) * (high - low);
  const size = Math.max(Math.abs(low), Math.abs(high));
  return new Rounded(value, Number.isFinite(value) ? 4 * Number.EPSILON * size + Number.MIN_VALUE : 0);
}

export const AGGREGATES = {
  count: { type: () => "bigint", compute: (values) => BigInt(values.length) },
  countIf: { type: () => "bigint", compute: (values) => BigInt(values.filter(Boolean).length) },
  sum: {
    type: (type) => (isInteger(type) ? "bigint" : "double"),
    rounded: (type) => !isInteger(type),
    compute: orNull((values, { type, evaluation }) =>
      isInteger(type)
        ? fitInteger(add(values), "bigint", evaluation, "ARITHMETIC_OVERFLOW")
        : sumOfDoubles(values),
    ),
  },
  avg: {
    type: () => "double",
    rounded: () => true,
    compute: orNull((values) => sumOfDoubles(values, values.length)),
  },
  min: { type: (type) => type, compute: orNull((values, context) => sorted(values, context)[0]) },
  max: { type: (type) => type, compute: orNull((values, context) => sorted(values, context).at(-1)) },
  median: {
    type: () => "double",
    rounded: () => true,
    compute: orNull((values, context) => interpolate(sorted(values, context), 0.5)),
  },
  percentileCont: {
    type: () => "double",
    rounded: () => true,
    compute: orNull((values, context) => interpolate(sorted(values, context), context.constants[0])),
  },
  percentileDisc: {
    type: (type) => type,
    compute: orNull((values, context) => {
      const position = Math.max(Math.ceil(values.length * context.constants[0]), 1);
      return sorted(values, context)[position - 1];
    }),
  },
};

/** An aggregate without arguments of its own is of its first sort key. */
const inputsOf = ({ args, withinGroup }) => (args.length === 0 && withinGroup ? [withinGroup[0].by] : args);

/** Completes a call with its result's type, and with whether that is rounded. */
export function aggregateCall(parts) {
  const { type, rounded } = AGGREGATES[parts.aggregate];
  const types = inputsOf(parts).map((input) => input.type);
  return { ...parts, type: type(...types), ...(rounded?.(...types) && { rounded: true }) };
}

/** The value of an aggregate call over the rows of one group. */
export function aggregate(call, rows, evaluation) {
  const inputs = inputsOf(call);
  const verdicts = rows.map((row) => (call.filter ? evaluate(call.filter, row, evaluation) : true));
  let tuples = rows
    .filter((_, i) => verdicts[i] === true)
    .map((row) => inputs.map((input) => evaluate(input, row, evaluation)))
    .filter((tuple) => !tuple.includes(null));
  if (verdicts.includes(FAILED) || tuples.flat().includes(FAILED)) return FAILED;
  if (call.distinct) tuples = groupsOf(tuples, (tuple) => tuple).map(([first]) => first);
  const context = {
    type: inputs[0]?.type,
    order: call.withinGroup?.[0] ?? {},
    constants: call.constants,
    evaluation,
  };
  return AGGREGATES[call.aggregate].compute(
    tuples.map(([first]) => first),
    context,
  );
}
