// Writes a call once, for both SQL and the builders.

const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

function argumentSql(value) {
  if (Array.isArray(value)) return `array(${value.map(argumentSql).join(", ")})`;
  if (typeof value === "number" && !Number.isInteger(value)) return `${value}D`;
  return typeof value === "string" && !/^\w+$/.test(value) ? `'${value}'` : String(value);
}

/** A function by its SQL name. A string argument names a column if it is a word, and is text otherwise. */
export const call = (name, ...args) => ({
  sql: `${name}(${args.map(argumentSql).join(", ")})`,
  build: (sheaf) => sheaf[camelCase(name)](...args),
});

/** The aggregate over distinct values. */
export const distinct = ({ sql, build }) => ({
  sql: sql.replace("(", "(DISTINCT "),
  build: (sheaf) => build(sheaf).distinct(),
});

/** The aggregate over the rows where `column` is above `bound`. */
export const above = ({ sql, build }, column, bound) => ({
  sql: `${sql} FILTER (WHERE ${column} > ${bound})`,
  build: (sheaf) => build(sheaf).filter(sheaf.col(column).gt(bound)),
});

/** The aggregate with an ordering. */
export const within = ({ sql, build }, column, direction = "asc") => ({
  sql: `${sql} WITHIN GROUP (ORDER BY ${column} ${direction.toUpperCase()})`,
  build: (sheaf) => build(sheaf).withinGroup(sheaf[direction](column)),
});

/** Aggregates the table `t` by its column `g`. */
export const GROUPED = {
  sql: "SELECT g, $columns FROM t GROUP BY g ORDER BY g",
  build: ({ t }, column) => t.groupBy("g").agg(column).orderBy("g"),
};

/** Aggregates the whole table `t`. */
export const UNGROUPED = { sql: "SELECT $columns FROM t", build: ({ t }, column) => t.agg(column) };
