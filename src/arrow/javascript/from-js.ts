import { describeValue, invalidArgument, quote } from "../../types/errors.js";
import {
  declaredProperty,
  HIDDEN_STATE,
  hidesItsState,
  isTypedArray,
  jsKindOf,
} from "../../types/js-kinds.js";
import { checkWidth } from "../../types/width.js";
import { columnOfVector, isArrowVector } from "../apache/from-arrow.js";
import { columnOfValues } from "./js-column.js";
import { checkDeclaredNames, type Declared, type NamedTable, namedTable } from "../layout/named-table.js";

/**
 * A copy of rows as a table. Its columns are the rows' own keys in order of appearance, and any getters that are
 * declared. A missing key is NULL.
 */
export function tableFromRows(rows: Iterable<object>, declared: Declared): NamedTable {
  if (typeof rows !== "object" || typeof rows?.[Symbol.iterator] !== "function") {
    throw invalidArgument(
      `Rows are an array or another iterable of objects, not ${describeValue(rows)}. ` +
        "For an object of arrays, use fromColumns.",
    );
  }
  const { length, cells } = transpose(rows, [...declared.keys()]);
  const required = [...declared].filter(([, type]) => !type.nullable && length > 0).map(([name]) => name);
  checkDeclaredNames(required, [...cells.keys()]);
  for (const name of declared.keys()) if (!cells.has(name)) cells.set(name, []);
  const columns = Array.from(cells, ([name, values]) => {
    values.length = length;
    return columnOfValues(name, values, declared.get(name));
  });
  return namedTable([...cells.keys()], columns, length);
}

/** Reads each row as it arrives, since an iterator may hand out one object again and again. */
function transpose(
  rows: Iterable<unknown>,
  declared: readonly string[],
): { length: number; cells: Map<string, unknown[]> } {
  const expected = Array.isArray(rows) ? rows.length : 0;
  const cells = new Map<string, unknown[]>();
  // Rows mostly have the keys of the row before, which saves looking each one up.
  const lastKeys: string[] = [];
  const lastCells: unknown[][] = [];
  let length = 0;
  for (const row of rows) {
    checkRow(row, length, declared);
    let position = 0;
    for (const key in row) {
      if (!Object.prototype.hasOwnProperty.call(row, key)) continue;
      if (lastKeys[position] !== key) {
        lastKeys[position] = key;
        cells.set(key, (lastCells[position] = cells.get(key) ?? new Array<unknown>(expected)));
        checkWidth(cells.size);
      }
      lastCells[position++][length] = row[key];
    }
    if (declared.length > 0 && row.constructor !== Object) readGetters(row, length, declared, cells);
    length++;
  }
  return { length, cells };
}

function readGetters(
  row: object,
  index: number,
  declared: readonly string[],
  cells: Map<string, unknown[]>,
): void {
  for (const name of declared) {
    if (!(name in row) || Object.prototype.propertyIsEnumerable.call(row, name)) continue;
    const value = declaredProperty(row, name);
    if (!cells.has(name)) cells.set(name, []);
    cells.get(name)![index] = value;
  }
}

/** Refuses a row that is not an object, or that has nothing to read, the `declared` columns included. */
export function checkRow(
  row: unknown,
  index: number,
  declared: readonly string[],
): asserts row is Record<string, unknown> {
  if (typeof row === "object" && row !== null) {
    if (row.constructor === Object) return;
    // Objects with a tag of their own, such as the rows of an Arrow table, are fine if they have keys.
    const kind = jsKindOf(row);
    if (kind === "object" && hidesItsState(row, declared))
      throw invalidArgument(`Row ${index} is ${describeValue(row)}, and ${HIDDEN_STATE}.`);
    if (kind === "object" || (kind === "other" && Object.keys(row).length > 0)) return;
  }
  throw invalidArgument(`Each row is an object such as { a: 1 }, but row ${index} is ${describeValue(row)}.`);
}

/** An object of columns as a table. Arrays and typed arrays are copied, and Arrow vectors are read in place. */
export function tableFromColumns(columns: object, declared: Declared): NamedTable {
  if (jsKindOf(columns) !== "object" || hidesItsState(columns)) {
    throw invalidArgument(
      `Columns are an object such as { a: [1, 2] }, not ${describeValue(columns)}. ` +
        "For an array of objects, use fromRows.",
    );
  }
  const names = Object.keys(columns);
  checkWidth(names.length);
  checkDeclaredNames(declared.keys(), names);
  const sources = Object.values(columns).map((source: unknown, i) => {
    if (Array.isArray(source) || isTypedArray(source) || isArrowVector(source)) return source;
    throw invalidArgument(
      `Column ${quote(names[i])} is ${describeValue(source)}. Give an array, a typed array or an Arrow vector.`,
    );
  });
  const length = sources[0]?.length ?? 0;
  const uneven = sources.findIndex((source) => source.length !== length);
  if (uneven >= 0) {
    throw invalidArgument(
      `Columns must be of equal length, but ${quote(names[0])} has ${length} values and ` +
        `${quote(names[uneven])} has ${sources[uneven].length}.`,
    );
  }
  const converted = sources.map((source, i) =>
    isArrowVector(source)
      ? columnOfVector({ name: names[i], nullable: false }, source, declared.get(names[i]))
      : columnOfValues(names[i], source, declared.get(names[i])),
  );
  return namedTable(names, converted, length);
}
