import * as aq from "arquero";
import { toArrowTable } from "../arrow-table.js";
import { isValid } from "../data.js";
import { NONE } from "../numbers.js";

const asNumber = (value) => (typeof value === "string" ? Number(value.slice(2)) : (value ?? NONE));

/** Arquero reads arrays faster than Arrow vectors, but has a shortcut for grouping by a dictionary. */
function toColumn(column, strings) {
  const { name, values, labels, validity } = column;
  if (labels && strings === "dictionary") return aq.fromArrow(toArrowTable([column], strings)).column(name);
  if (!labels && !validity) return values;
  return Array.from(values, (value, row) => (isValid(column, row) ? (labels?.[value] ?? value) : null));
}

/** Loads an Arquero table. Its verbs are eager, so a timed run is the query itself. */
export function load(columns, { strings }) {
  const table = aq.table(
    Object.fromEntries(columns.map((column) => [column.name, toColumn(column, strings)])),
  );
  return {
    run: (query) => query(table, aq),
    read: (answer) =>
      Object.fromEntries(
        answer.columnNames().map((name) => [name, Float64Array.from(answer.array(name), asNumber)]),
      ),
  };
}
