import { SheafError } from "../../types/errors.js";
import { rowByRow, type ScalarImplementation } from "./evaluator.js";

/** Fails at the first active row. A message that starts with `[CODE] ` gives the error that code, as it does from Spark. */
export const raiseError: ScalarImplementation = (site, [message]) => {
  const operation = rowByRow(site, (text: string | null) => {
    const coded = /^\[([A-Z_]+)\] (.*)$/s.exec(text ?? "");
    throw new SheafError(coded?.[1] ?? "USER_RAISED_EXCEPTION", coded?.[2] ?? String(text));
  });
  return (batch, active) =>
    operation([message(batch, active)], { length: batch.length, validity: 0, active });
};
