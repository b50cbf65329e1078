// Answers of millions of rows are compared as Float64Arrays: a label such as "id042" is its number.

/** Stands for NULL. */
export const NONE = -1e300;

/** DuckDB's query for the columns of a table as numbers, given its `DESCRIBE`. */
export function numbersSql(table, description) {
  const columns = description.map(({ column_name: name, column_type: type }) => {
    const number = /VARCHAR|ENUM/.test(type) ? `substr("${name}"::VARCHAR, 3)` : `"${name}"`;
    return `coalesce(${number}::DOUBLE, ${NONE}) AS "${name}"`;
  });
  return `SELECT ${columns} FROM ${table}`;
}

function labelNumbers({ values, valueOffsets, length }) {
  const numbers = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    for (let at = valueOffsets[row] + 2; at < valueOffsets[row + 1]; at++)
      numbers[row] = 10 * numbers[row] + values[at] - 48;
  }
  return numbers;
}

function vectorNumbers(vector, dictionaries) {
  const numbers = new Float64Array(vector.length);
  let first = 0;
  for (const data of vector.data) {
    const { dictionary, length } = data;
    if (dictionary && !dictionaries.has(dictionary))
      dictionaries.set(dictionary, vectorNumbers(dictionary, dictionaries));
    const entries = dictionaries.get(dictionary);
    const values = data.valueOffsets ? labelNumbers(data) : data.values;
    const hasNulls = data.nullCount > 0;
    for (let row = 0; row < length; row++)
      numbers[first + row] =
        hasNulls && !data.getValid(row) ? NONE : entries ? entries[values[row]] : Number(values[row]);
    first += length;
  }
  return numbers;
}

/** An Arrow table's columns as numbers, by name. */
export function arrowNumbers(table) {
  const dictionaries = new Map();
  return Object.fromEntries(
    table.schema.fields.map(({ name }) => [name, vectorNumbers(table.getChild(name), dictionaries)]),
  );
}

/** Generated columns without NULLs as numbers, by name. */
export function generatedNumbers(columns) {
  return Object.fromEntries(
    columns.map(({ name, values, labels }) => [
      name,
      Float64Array.from(values, (value) => value + (labels ? 1 : 0)),
    ]),
  );
}
