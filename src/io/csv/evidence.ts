/** What a cell says about the convention under which it was read. */
export type Clue =
  /** It has another value under the other convention, as `1,234` and `01/02/2024` have. */
  | "doubt"
  /** It has no value under the other convention, as `1,5` and `31/01/2024` have none. */
  | "proof";

/** A cell in a spelling that the rest of Sheaf reads, and what it said on the way. */
export interface Respelt {
  readonly text: string;
  readonly clue?: Clue;
}

/** What the cells of a column have said so far about the convention under which they are read. */
export interface Evidence {
  hasValues: boolean;
  isProven: boolean;
  /** The first cell that raised a doubt. */
  doubt?: { readonly text: string; readonly line: number };
}
