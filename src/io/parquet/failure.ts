import { quote, SheafError } from "../../types/errors.js";

/** Says where a fault lies. Any error but Sheaf's own comes of bytes that break the format. */
export function parquetFailure(where: string, cause: unknown): SheafError {
  const { message } = cause as Error;
  if (cause instanceof SheafError)
    return new SheafError(cause.code, `Cannot read ${where}. ${message}`, { cause });
  return new SheafError(
    "FAILED_READ_FILE",
    `Cannot read ${where}: ${message}. The file is damaged, or is not Parquet.`,
    { cause },
  );
}

/** Runs `work`, and names a column of a file in any fault that does not name the file already. */
export function inColumn<T>(column: string, file: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof SheafError && cause.code === "FAILED_READ_FILE") throw cause;
    throw parquetFailure(`the column ${quote(column)} of ${file}`, cause);
  }
}
