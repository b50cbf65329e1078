// From a frame's columns to the plain values that are drawn.
import { cellFormatter } from "../display/cell-text.js";
import { counted } from "../display/table-content.js";
import type { Expr } from "../expr/expr.js";
import { col } from "../expr/leaves.js";
import { DataFrame } from "../frame/data-frame.js";
import { previewOf } from "../frame/preview.js";
import { type DataType, isDatetime, isNumeric } from "../types/data-type.js";
import { invalidArgument, quote, SheafError } from "../types/errors.js";
import type { Scalar } from "../types/scalar.js";
import { MICROS_PER_MILLI } from "../types/time/calendar.js";
import { typeName } from "../types/type-string.js";

/** The most bars, cells or points in a chart. Past this, an SVG is megabytes long and slow to show. */
const MOST_MARKS = 50_000;

const ROLES = {
  number: ["numbers", isNumeric],
  axis: ["numbers, dates or timestamps", (type: DataType) => isNumeric(type) || isDatetime(type)],
  category: [
    "text, booleans, numbers, dates or timestamps",
    (type: DataType) => ["string", "boolean"].includes(type.kind) || isNumeric(type) || isDatetime(type),
  ],
} as const;

/** A column that a chart has been given. */
export interface Channel {
  readonly name: string;
  readonly type: DataType;
}

/** A frame on its way into one kind of chart. */
export class ChartInput {
  readonly frame: DataFrame;

  constructor(
    private readonly chart: string,
    frame: unknown,
  ) {
    this.frame = new DataFrame(DataFrame.relationOf(frame));
  }

  /** The frame, for a chart with a mark for each row. It is cut short, so that too many are refused quickly. */
  get head(): DataFrame {
    return this.frame.limit(MOST_MARKS + 1);
  }

  /** Checks that an option names a column that can play its role. */
  channel(option: string, name: string | undefined, role: keyof typeof ROLES): Channel {
    const [wanted, accepts] = ROLES[role];
    if (name === undefined)
      throw invalidArgument(`${this.chart} needs the option '${option}': a column of ${wanted}.`);
    const { type } = DataFrame.relationOf(this.frame).field(name);
    if (accepts(type)) return { name, type };
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `The option '${option}' of ${this.chart} is a column of ${wanted}, but ${quote(name)} is of type ${typeName(type)}. Cast it, or choose another.`,
    );
  }

  /** As `channel`, for an option that may be left out. */
  optional(option: string, name: string | undefined, role: keyof typeof ROLES): Channel | undefined {
    return name === undefined ? undefined : this.channel(option, name, role);
  }

  /** Runs a frame that has a row for each mark, or says how to make do with fewer. */
  read(marks: object, advice: string, most: number = MOST_MARKS): Marks {
    const { columns, rows, totalRows, timeZone } = previewOf(DataFrame.relationOf(marks), { rows: most });
    if (totalRows !== rows.length)
      throw invalidArgument(
        `${this.chart} draws at most ${counted(most, "mark")}, and this frame needs more. ${advice}`,
      );
    const indexOf = (name: string): number => columns.findIndex((column) => column.name === name);
    const values = (name: string): Scalar[] => {
      const index = indexOf(name);
      return rows.map((row) => row[index]);
    };
    return {
      length: rows.length,
      numbers: (name) => values(name).map(toNumber),
      labels(name) {
        const format = cellFormatter(columns[indexOf(name)].type, timeZone, Infinity);
        return values(name).map((value) => format(value));
      },
    };
  }
}

/** The columns of a result that is small enough to draw. */
export interface Marks {
  readonly length: number;
  /** A column made by `position`, with times in milliseconds. What cannot be drawn is NaN. */
  numbers(name: string): number[];
  /** A column as a table would spell it. */
  labels(name: string): string[];
}

function toNumber(value: Scalar): number {
  if (typeof value === "bigint") return Number(value) / Number(MICROS_PER_MILLI);
  return typeof value === "number" && Number.isFinite(value) ? value : NaN;
}

/** A column as a place on an axis. A timestamp becomes the clock time in the frame's zone. */
export function position({ name, type }: Channel): Expr<"double?"> {
  return col(name).cast(isDatetime(type) ? "timestamp_ntz" : "double") as never;
}

/** Whether a double is neither NULL, NaN nor infinite. NaN sorts above infinity. */
export function isDrawable(value: Expr<"double?">): Expr<"boolean?"> {
  return value.gt(-Infinity).and(value.lt(Infinity)) as never;
}

/** The labels of a column of categories: text in the order that it comes in, and anything else ascending. */
export function categoriesOf(input: ChartInput, rows: object, name: string, marks: Marks): string[] {
  const { type } = DataFrame.relationOf(rows).field(name);
  return type.kind === "string" ? [...new Set(marks.labels(name))] : ascending(input, rows, name);
}

/** The labels of a column of marks that have been read, in the order of its values. */
export function ascending(input: ChartInput, rows: object, name: string): string[] {
  return [...new Set(input.read((rows as DataFrame).select(name).orderBy(name), "").labels(name))];
}
