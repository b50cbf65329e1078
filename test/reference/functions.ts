// The scalar functions. `type` gives the result's type from the arguments' types. `evaluate` takes the
// arguments as `{ type, get }`, where `get(asType?)` computes one, so that a function can leave some alone.
import { fitInteger } from "./casts.js";
import { FAILED } from "./evaluation.js";
import { TYPES, commonType, isInteger } from "./types.js";

const typesOf = (args) => args.map((arg) => arg.type);
const boolean = () => "boolean";

/** A function that is NULL if any argument is. Its arguments meet in one type. */
function strict(compute, { type = commonType, operandType = commonType } = {}) {
  return {
    type,
    evaluate(args, evaluation) {
      const common = operandType(typesOf(args));
      const values = args.map((arg) => arg.get(common));
      if (values.includes(null)) return null;
      return values.includes(FAILED) ? FAILED : compute(values, common, evaluation);
    },
  };
}

function fit(value, type, evaluation, code = "ARITHMETIC_OVERFLOW") {
  if (isInteger(type)) return fitInteger(value, type, evaluation, code);
  return type === "float" ? Math.fround(value) : value;
}

const arithmetic = (operate) =>
  strict(([a, b], type, evaluation) =>
    fit(operate(a, b), type, evaluation, TYPES[type].bits < 32 ? "BINARY_ARITHMETIC_OVERFLOW" : undefined),
  );

const comparison = (test) => strict(([a, b], type) => test(TYPES[type].compare(a, b)), { type: boolean });

/** `and` or `or`: the first argument with the deciding value ends the evaluation. */
const connective = (deciding) => ({
  type: boolean,
  evaluate(args) {
    const seen = [];
    for (const arg of args) {
      seen.push(arg.get());
      if (seen.at(-1) === deciding) return deciding;
    }
    return seen.includes(FAILED) ? FAILED : seen.includes(null) ? null : !deciding;
  },
});

const nullTest = (expected) => ({
  type: boolean,
  evaluate([arg]) {
    const value = arg.get();
    return value === FAILED ? FAILED : (value === null) === expected;
  },
});

function matches(text, pattern) {
  if (pattern.length === 0) return text.length === 0;
  if (pattern[0] === "%")
    return matches(text, pattern.slice(1)) || (text.length > 0 && matches(text.slice(1), pattern));
  const width = pattern[0] === "\\" ? 2 : 1;
  const isMatch = text.length > 0 && (pattern[0] === "_" || pattern[width - 1] === text[0]);
  return isMatch && matches(text.slice(1), pattern.slice(width));
}

/** The arguments of `when` are condition, value, condition, value and so on, then perhaps a last value. */
const valuesOfWhen = (args) => args.filter((_, i) => i % 2 === 1 || i === args.length - 1);

export const FUNCTIONS = {
  add: arithmetic((a, b) => a + b),
  sub: arithmetic((a, b) => a - b),
  mul: arithmetic((a, b) => a * b),
  neg: strict(([a], type, evaluation) => fit(-a, type, evaluation)),
  div: strict(([a, b], _, evaluation) => (b === 0 ? evaluation.fail("DIVIDE_BY_ZERO") : a / b), {
    type: () => "double",
    operandType: () => "double",
  }),
  mod: strict(([a, b], _, evaluation) => (Number(b) === 0 ? evaluation.fail("REMAINDER_BY_ZERO") : a % b)),

  eq: comparison((order) => order === 0),
  neq: comparison((order) => order !== 0),
  lt: comparison((order) => order < 0),
  lte: comparison((order) => order <= 0),
  gt: comparison((order) => order > 0),
  gte: comparison((order) => order >= 0),
  between: {
    type: boolean,
    evaluate: ([value, low, high], evaluation) =>
      FUNCTIONS.and.evaluate([
        { get: () => FUNCTIONS.gte.evaluate([value, low], evaluation) },
        { get: () => FUNCTIONS.lte.evaluate([value, high], evaluation) },
      ]),
  },
  isIn: {
    type: boolean,
    evaluate(args) {
      const type = commonType(typesOf(args));
      const [value, ...list] = args.map((arg) => arg.get(type));
      if (value === null || value === FAILED) return value;
      if (list.some((item) => item !== null && TYPES[type].compare(value, item) === 0)) return true;
      return list.includes(null) ? null : false;
    },
  },
  like: strict(([text, pattern]) => matches([...text], [...pattern]), { type: boolean }),

  and: connective(false),
  or: connective(true),
  not: strict(([value]) => !value),
  isNull: nullTest(true),
  isNotNull: nullTest(false),

  coalesce: {
    type: commonType,
    evaluate(args) {
      for (const arg of args) {
        const value = arg.get(commonType(typesOf(args)));
        if (value !== null) return value;
      }
      return null;
    },
  },
  when: {
    type: (types) => commonType(valuesOfWhen(types)),
    evaluate(args) {
      const type = commonType(valuesOfWhen(typesOf(args)));
      for (let i = 0; i + 1 < args.length; i += 2) {
        const condition = args[i].get();
        if (condition === FAILED) return FAILED;
        if (condition) return args[i + 1].get(type);
      }
      return args.length % 2 === 1 ? args.at(-1).get(type) : null;
    },
  },
};
