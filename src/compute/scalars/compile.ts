import type { Bound } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { internalError } from "../../types/errors.js";
import { cast } from "../casts/cast.js";
import type { Query } from "../query.js";
import { arithmetic } from "./arithmetic.js";
import { comparisons } from "./comparison.js";
import { conditionals } from "./conditional.js";
import { dateFunctions } from "./dates.js";
import { constant, type Evaluator, type ScalarImplementation } from "./evaluator.js";
import { like } from "./like.js";
import { logic } from "./logic.js";
import { maths } from "./maths.js";
import { nested } from "./nested.js";
import { raiseError } from "./raise-error.js";
import { regularExpressions } from "./regex.js";
import { roundings } from "./rounding.js";
import { strings } from "./strings.js";
import { textFunctions } from "./text.js";
import { timeConversions } from "./time-conversions.js";
import { userScalar } from "./user-defined.js";
import { windowEdge } from "./window-edge.js";

/** How each scalar function of the catalog is computed, by its name. */
export const SCALARS: Readonly<Record<string, ScalarImplementation>> = {
  ...arithmetic,
  ...comparisons,
  ...conditionals,
  ...dateFunctions,
  ...logic,
  ...nested,
  ...maths,
  ...roundings,
  ...timeConversions,
  ...regularExpressions,
  ...strings,
  ...textFunctions,
  like,
  raise_error: raiseError,
  window_edge: windowEdge,
};

/** Turns an expression into a function of batches. Every choice that depends on types is made here, once. */
export function compile(node: Bound, query: Query): Evaluator {
  const { type } = node;
  const onFailure = query.settings.ansi ? "error" : "legacy";
  switch (node.kind) {
    case "field":
      return (batch) => batch.vector(node);
    case "literal": {
      const repeat = constant(query, type, node.value);
      return (batch) => repeat(batch.length);
    }
    case "cast":
      return cast(
        { query, name: "cast", type, args: [node.input], onFailure: node.lenient ? "null" : onFailure },
        [compile(node.input, query)],
      );
    case "call": {
      const { name, args } = node;
      return (node.user ? userScalar(node.user) : SCALARS[name])(
        { query, name, type, args, onFailure },
        args.map((arg) => compile(arg, query)),
      );
    }
    default:
      throw internalError(`An expression still holds ${spell(node)}`);
  }
}
