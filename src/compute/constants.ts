import type { Bound } from "../expr/bound.js";
import type { Analysis } from "../functions/definition.js";
import { internalError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import type { Scalar } from "../types/scalar.js";
import { lazyBatch } from "./batch.js";
import { Query } from "./query.js";
import { compile } from "./scalars/compile.js";

function evaluateConstant(constant: Bound, settings: Settings): Scalar {
  return Query.run(settings, (query) => {
    const oneRow = lazyBatch(query, 1, ({ name }) => {
      throw internalError(`A constant read the column ${name}`);
    });
    return query.scalars(compile(constant, query)(oneRow, 0))[0];
  });
}

/** What analysis and the optimizer need of the engine. */
export function analysisFor(settings: Settings): Analysis {
  return { settings, evaluate: (constant) => evaluateConstant(constant, settings) };
}
