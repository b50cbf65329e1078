import type { Member } from "../types/data-type.js";
import type { Scalar } from "../types/scalar.js";

/** The first rows of a result, ready to be shown. The values of an `opaque` column are already strings. */
export interface Preview {
  readonly columns: readonly Member[];
  readonly rows: readonly (readonly Scalar[])[];
  /** `undefined` when there are more rows, which were not counted. */
  readonly totalRows: number | undefined;
  readonly timeZone: string;
}
