// The border with a caller's own code: values out to it, results back in, and its errors.
import type { UserFunction } from "../expr/user-function.js";
import type { DataType } from "../types/data-type.js";
import { describeValue, SheafError } from "../types/errors.js";
import { jsReader } from "../types/js-reader.js";
import { scalarWriter } from "../types/js-writer.js";
import type { Scalar } from "../types/scalar.js";
import { formatType } from "../types/type-string.js";

/** Turns one row's scalars into the values that the caller's code takes. */
export function argumentReader(
  { bigint }: UserFunction,
  types: readonly DataType[],
): (row: readonly Scalar[]) => unknown[] {
  const readers = types.map((type, i) =>
    jsReader(type, `argument ${i + 1} of a user-defined function`, { bigint }),
  );
  return (row) => row.map((value, i) => readers[i](value));
}

/** Turns what the caller's code returned into a scalar of its declared type. */
export function resultWriter({ type }: UserFunction): (result: unknown) => Scalar {
  const write = scalarWriter(type);
  return (result) => {
    try {
      return write(result);
    } catch (cause) {
      if (!(cause instanceof SheafError)) throw cause;
      const returned = `A user-defined function of type ${formatType(type)} returned ${describeValue(result)}.`;
      throw new SheafError(cause.code, `${returned} ${cause.message}`, { cause });
    }
  };
}

/** Runs the caller's code, and reports what it throws with the values that it was given. */
export function callUser<Result>(run: () => Result, values: readonly unknown[] = []): Result {
  try {
    return run();
  } catch (cause) {
    const given = values.length > 0 ? ` on ${values.map(describeValue).join(", ")}` : "";
    const reason = cause instanceof Error ? cause.message : describeValue(cause);
    throw new SheafError("FAILED_EXECUTE_UDF", `A user-defined function failed${given}: ${reason}`, {
      cause,
    });
  }
}
