import type { UserFunction } from "../../expr/user-function.js";
import type { Scalar } from "../../types/scalar.js";
import { argumentReader, callUser, resultWriter } from "../user-values.js";
import { rowByRow, type ScalarImplementation } from "./evaluator.js";

/** Calls a `udf` on each active row, NULLs included. */
export function userScalar(user: UserFunction): ScalarImplementation {
  const compute = user.code as (...values: unknown[]) => unknown;
  return (site, args) => {
    const read = argumentReader(
      user,
      site.args.map(({ type }) => type),
    );
    const write = resultWriter(user);
    const operation = rowByRow(site, (...row: Scalar[]) => {
      const values = read(row);
      return write(callUser(() => compute(...values), values));
    });
    return (batch, active) =>
      operation(
        args.map((arg) => arg(batch, active)),
        { length: batch.length, validity: 0, active },
      );
  };
}
