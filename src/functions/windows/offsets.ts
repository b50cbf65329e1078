import { constantValue, literal } from "../../expr/bound.js";
import type { CommonOf } from "../../expr/operator-rules.js";
import type {
  Call,
  ColumnInput,
  NamesOf,
  Operand,
  OperandTerm,
  RawArg,
  Rule,
  TermOf,
} from "../../expr/terms.js";
import type { WindowFunction } from "../../expr/window-function.js";
import { BOOLEAN, INT, nullable, VOID } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { NullLike } from "../../types/schema.js";
import { ANY_VALUE } from "../accepts.js";
import type { Picks } from "../aggregates/rules.js";
import { buildWindowFunction } from "../builders.js";
import { registerWindow } from "../catalog.js";
import { commonTypeOf, toCommonType } from "../common-type.js";
import { flag } from "../constants.js";
import { checkPositive, COUNT } from "./parameters.js";

const IGNORE_NULLS = flag("ignoreNulls");

for (const name of ["lag", "lead"]) {
  registerWindow({
    name,
    parameters: [
      { name: "value", accepts: ANY_VALUE },
      { name: "offset", accepts: COUNT, optional: true, constant: true },
      { name: "default", accepts: ANY_VALUE, optional: true },
      IGNORE_NULLS,
    ],
    prepare({
      args: [
        given,
        offset = literal(1, INT),
        missing = literal(null, VOID),
        ignoreNulls = literal(false, BOOLEAN),
      ],
    }) {
      if (constantValue(offset) === null)
        throw new SheafError("DATATYPE_MISMATCH", `The offset of ${name} cannot be NULL.`);
      const [value, fallback] = toCommonType(name, [given, missing]);
      return [value, offset, fallback, ignoreNulls];
    },
    returns: ({ args }) => commonTypeOf(name, [args[0], args[2]]),
  });
}

type ShiftArguments = [offset?: number, fallback?: Operand, ignoreNulls?: boolean];

interface ShiftRule<Name extends string> extends Rule<Name> {
  result: NullLike<CommonOf<this["operands"]>, RawArg<this, number>>;
}

type Shifted<Name extends string, A, Rest extends ShiftArguments> = WindowFunction<
  Call<
    ShiftRule<Name>,
    [TermOf<A>, Rest extends [unknown, infer Fallback, ...unknown[]] ? OperandTerm<Fallback> : "void?"]
  >,
  `${Name}(${NamesOf<[A, ...Rest]>})`
>;

function buildShift<T, N extends string>(
  name: string,
  column: ColumnInput,
  rest: ShiftArguments,
): WindowFunction<T, N> {
  const [offset = 1, fallback = null, ...others] = rest;
  return buildWindowFunction(name, [column], [offset, fallback, ...others].slice(0, rest.length));
}

/**
 * The value `offset` rows earlier (1 by default), or `fallback` if there is no such row. With `ignoreNulls`,
 * only rows that have a value count.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(lag("x", 1, 0).over({ orderBy: "x" })).show(); // 0, 5, 7, 7
 * ```
 */
export function lag<A extends ColumnInput, Rest extends ShiftArguments>(
  column: A,
  ...rest: Rest
): Shifted<"lag", A, Rest> {
  return buildShift("lag", column, rest);
}

/**
 * As `lag`, but `offset` rows later.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(lead("x", 1, 0).over({ orderBy: "x" })).show(); // 7, 7, 9, 0
 * ```
 */
export function lead<A extends ColumnInput, Rest extends ShiftArguments>(
  column: A,
  ...rest: Rest
): Shifted<"lead", A, Rest> {
  return buildShift("lead", column, rest);
}

registerWindow({
  name: "nth_value",
  parameters: [
    { name: "value", accepts: ANY_VALUE },
    { name: "position", accepts: COUNT, constant: true },
    IGNORE_NULLS,
  ],
  framed: true,
  prepare: ({ name, args }) => {
    checkPositive(name, "position", args[1]);
    return args;
  },
  returns: ({ args }) => nullable(args[0].type),
});

/**
 * The value at a position in the frame, counted from 1, or NULL if the frame is shorter.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ x: [5, 7, 7, 9] }).select(nthValue("x", 2).over({ orderBy: "x" })).show(); // NULL, 7, 7, 7
 * ```
 */
export function nthValue<A extends ColumnInput, Rest extends [position: number, ignoreNulls?: boolean]>(
  column: A,
  ...rest: Rest
): WindowFunction<Call<Picks<"nthValue", [string]>, [TermOf<A>]>, `nth_value(${NamesOf<[A, ...Rest]>})`> {
  return buildWindowFunction("nth_value", [column], rest);
}
