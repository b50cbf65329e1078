import { isIntegral } from "../../types/data-type.js";
import { fitsPrecision } from "../../types/decimal.js";
import type { Scalar } from "../../types/scalar.js";
import { scalarFormatter } from "../../types/text/format.js";
import { scalarParser } from "../../types/text/parse.js";
import { type Operation, rowByRow, type Site } from "../scalars/evaluator.js";
import { failRow } from "../scalars/failures.js";
import { castError, type CastFault } from "./cast-errors.js";

/** Any type to text. */
export function castToText(site: Site): Operation {
  return rowByRow(site, scalarFormatter(site.args[0].type, site.query.settings.timeZone));
}

/** Text to any type that it can spell. */
export function castFromText(site: Site): Operation {
  const { type, onFailure } = site;
  const parse = scalarParser(type, site.query.settings.timeZone)!;
  const dropsFraction = onFailure === "legacy" && isIntegral(type);
  const fail = (fault: CastFault, text: string): null => failRow(site, () => castError(site, fault, text));
  return rowByRow(site, (text: string): Scalar => {
    const value = parse(text) ?? (dropsFraction ? parse(withoutFraction(text)) : undefined);
    if (value === undefined) return fail("CAST_INVALID_INPUT", text);
    const overflows = type.kind === "decimal" && !fitsPrecision(value as bigint, type.precision);
    return overflows ? fail("NUMERIC_VALUE_OUT_OF_RANGE", text) : value;
  });
}

/** Without ANSI, Spark reads "1.9" as the integer 1. */
function withoutFraction(text: string): string {
  const parts = /^([+-]?)(\d*)\.\d*$/.exec(text.trim());
  return parts ? `${parts[1]}0${parts[2]}` : text;
}
