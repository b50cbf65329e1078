// An expression is plain data that carries its type.
import { cast } from "./casts.js";
import { FUNCTIONS } from "./functions.js";

export const column = (name, type) => ({ column: name, type });
export const literal = (value, type) => ({ value, type });
export const castTo = (operand, type) => ({ cast: operand, type });
export const call = (name, ...args) => ({
  call: name,
  args,
  type: FUNCTIONS[name].type(args.map((arg) => arg.type)),
});

/** The value of an expression in a row, which is an object by column name. */
export function evaluate(expression, row, evaluation) {
  if ("column" in expression) return row[expression.column];
  if ("value" in expression) return expression.value;
  const operand = (inner) => ({
    type: inner.type,
    get: (type = inner.type) => cast(evaluate(inner, row, evaluation), inner.type, type, evaluation),
  });
  if ("cast" in expression) return operand(expression.cast).get(expression.type);
  return FUNCTIONS[expression.call].evaluate(expression.args.map(operand), evaluation);
}
