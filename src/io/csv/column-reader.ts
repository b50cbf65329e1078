import { firstNull } from "../../arrow/layout/bitmap.js";
import type { Chunk } from "../../arrow/layout/chunk.js";
import { type DataType, isIntegral } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { formatType, typeName } from "../../types/type-string.js";
import type { Block } from "./block.js";
import type { Evidence } from "./evidence.js";
import type { CsvFile } from "./file.js";
import type { NullMarkers } from "./markers.js";
import type { Reading } from "./readings.js";
import type { DecimalMark } from "./spelt-numbers.js";
import { readText, TextDictionary } from "./text.js";
import { readValues } from "./values.js";

/**
 * Reads one column, block by block, under the first of its readings that no cell has refuted.
 * Once it has read every block without a change of `revision`, its type holds for the whole file.
 */
export class ColumnReader {
  /** Counts changes of mind. The chunks from before one must be read again. */
  revision = 0;

  private readings: readonly Reading[];
  private evidence: Evidence = { hasValues: false, isProven: false };
  private dictionary: TextDictionary | undefined;

  constructor(
    private readonly file: CsvFile,
    private readonly column: number,
    private readonly markers: NullMarkers,
    private readonly allReadings: readonly Reading[],
    private readonly declared: DataType | undefined,
    /** Whether text gets no dictionary, which would grow with the file. */
    private isPlainText: boolean,
  ) {
    this.readings = allReadings;
  }

  /** The type of the chunks, NULL aside. */
  get type(): DataType {
    return this.readings[0].type;
  }

  /** The first reading that no cell has refuted. */
  get reading(): Reading {
    return this.readings[0];
  }

  /** How many readings came before the one that holds. */
  get refuted(): number {
    return this.allReadings.indexOf(this.readings[0]);
  }

  /** Whether a cell could be read in two ways, and neither another cell nor an option says which. */
  get isInDoubt(): boolean {
    const { decimalMark, dateOrder } = this.file.options;
    return !!this.evidence.doubt && !this.evidence.isProven && !(this.reading.mark ? decimalMark : dateOrder);
  }

  /** Whether any part of the file can now be read alone by `reading`, given that this reader has seen all of it. */
  get isSure(): boolean {
    return !this.isInDoubt && (this.revision === 0 || this.evidence.isProven);
  }

  /** The decimal mark that the column's cells prove, if they do. */
  get provenMark(): DecimalMark | undefined {
    return this.evidence.isProven ? this.readings[0].mark : undefined;
  }

  /** The column's rows in a block. */
  read(block: Block): Chunk {
    this.markers.blankChosen(block, this.column);
    for (;;) {
      const chunk = block.workspace.scratch.scoped(() => this.convert(block));
      if (!chunk) continue;
      if (this.declared?.nullable === false) this.refuseNulls(block, chunk);
      return chunk;
    }
  }

  /** Decides what only the whole file can, given the decimal marks that all of its columns prove. */
  settle(provenMarks: ReadonlySet<DecimalMark | undefined>): void {
    const { hasValues, doubt } = this.evidence;
    if (this.dictionary && !this.dictionary.isRepetitive) return this.dropDictionary();
    if (!hasValues && !this.declared) return this.narrowTo(({ type }) => type.kind === "string");
    if (!doubt || !this.isInDoubt) return;

    const { mark } = this.readings[0];
    const likely = mark && this.likelyMark(doubt.text, provenMarks);
    if (mark && likely === mark) return;
    if (this.declared && !this.readings.some((reading) => likely && reading.mark === likely)) {
      const option = mark ? `'decimalMark' to "." or ","` : `'dateOrder' to "dmy" or "mdy"`;
      throw new SheafError(
        "AMBIGUOUS_CSV_VALUE",
        `${quote(doubt.text)} at ${this.file.place(doubt.line, this.column)} can be read in two ways, and no ` +
          `other cell settles it. Set the option ${option}.`,
      );
    }
    this.narrowTo((reading) => reading.type.kind === "string" || (!!likely && reading.mark === likely));
  }

  /** Completes the chunks of the last revision. */
  finish(chunks: readonly Chunk[]): readonly Chunk[] {
    return this.dictionary?.finish(chunks) ?? chunks;
  }

  /** The decimal mark of a column that has only cells such as `1,234` or `1.234`. */
  private likelyMark(cell: string, proven: ReadonlySet<DecimalMark | undefined>): DecimalMark | undefined {
    const { delimiter } = this.file.layout;
    const [point, comma] = [proven.has("."), proven.has(",")];
    if (point && !comma) return ".";
    // Beside a comma as the delimiter, "1,2" may as well be a list.
    if (comma && !point) return delimiter === "," && cell.includes(".") ? undefined : ",";
    if (this.declared && isIntegral(this.declared) && !cell.includes(".")) return ".";
    // Semicolons are the delimiter where the comma is the decimal mark.
    return cell.includes(".") && delimiter !== ";" ? "." : undefined;
  }

  /** A chunk, or undefined after a change of mind. */
  private convert(block: Block): Chunk | undefined {
    const { column, markers, evidence, type } = this;
    if (type.kind !== "string" && type.kind !== "binary") {
      const tolerate = (cell: string, row: number): boolean => this.tolerate(cell, block.line(row));
      const chunk = readValues({ block, column, reading: this.readings[0], markers, evidence, tolerate });
      if (!chunk) this.revise(this.readings.slice(1));
      return chunk;
    }
    if (this.isPlainText || type.kind === "binary") return readText(block, column);
    this.dictionary ??= new TextDictionary(block.workspace);
    const chunk = this.dictionary.encode(block, column);
    if (!this.dictionary.isHopeless) return chunk;
    this.dropDictionary();
    return undefined;
  }

  /** Whether a cell that the reading cannot take is NULL. If not, the next reading gets its turn. */
  private tolerate(cell: string, line: number): boolean {
    const { declared, readings } = this;
    if (!declared || (!this.evidence.isProven && readings[1]?.parse(cell))) return false;
    if (this.file.options.lenient && declared.nullable) return true;
    throw new SheafError(
      "CAST_INVALID_INPUT",
      `Cannot read ${quote(cell)} as ${typeName(declared)} at ${this.file.place(line, this.column)}. Mend the cell, ` +
        `list it in the option 'nullValues', or declare "${typeName(declared)}?" and set 'lenient' to read such cells as NULL.`,
    );
  }

  private refuseNulls(block: Block, chunk: Chunk): void {
    const row = firstNull(chunk.validity, chunk.length);
    if (row < 0) return;
    throw new SheafError(
      "NOT_NULL_ASSERT_VIOLATION",
      `There is no value at ${this.file.place(block.line(row), this.column)}, which is declared ` +
        `"${formatType(this.type)}". Declare "${typeName(this.type)}?" to allow NULL.`,
    );
  }

  private narrowTo(test: (reading: Reading) => boolean): void {
    const readings = this.readings.filter(test);
    if (readings[0] !== this.readings[0]) this.revise(readings);
  }

  private dropDictionary(): void {
    this.dictionary?.free();
    this.dictionary = undefined;
    this.isPlainText = true;
    this.revision++;
  }

  private revise(readings: readonly Reading[]): void {
    this.readings = readings;
    this.evidence = { hasValues: false, isProven: false };
    this.revision++;
  }
}
