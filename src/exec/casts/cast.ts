import { nullVector } from "../../kernels/vector.js";
import { type DataType, isDatetime, isFloating, isIntegral, sameType } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { typeName } from "../../types/type-string.js";
import { type Operation, type ScalarImplementation, type Site, strict } from "../scalars/evaluator.js";
import { castNumber } from "./numbers.js";
import { castFromText, castToText } from "./text.js";
import { castTime } from "./time.js";

function isPlainNumber(type: DataType): boolean {
  return type.kind === "boolean" || isIntegral(type) || isFloating(type);
}

/** The conversion from the type of the site's argument to the site's own. */
export function conversion(site: Site): Operation {
  const { query, type: to } = site;
  const from = site.args[0].type;
  if (from.kind === "void") return (_, { length }) => nullVector(query.workspace, to, length);
  if (sameType(from, to) || (from.kind === "string" && to.kind === "binary"))
    return ([input]) => ({ ...input, type: to });
  if (to.kind === "string") return castToText(site);
  if (from.kind === "string") return castFromText(site);
  if (isPlainNumber(from) && isPlainNumber(to))
    return ([input], { active }) => castNumber(site, query.flat(input), to, active);
  if ([from, to].every((type) => isDatetime(type) || isPlainNumber(type))) {
    return ([input], { active }) => castTime(site, query.flat(input), active);
  }
  throw new SheafError(
    "UNSUPPORTED_FEATURE",
    `Sheaf cannot cast ${typeName(from)} to ${typeName(to)}. Try going through a string.`,
  );
}

/** `CAST` and `TRY_CAST`. */
export const cast: ScalarImplementation = strict(conversion);
