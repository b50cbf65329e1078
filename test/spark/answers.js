// Sheaf's answer to a case, in the form of the recordings: { type, values } or { error }.
import { Buffer } from "node:buffer";
import * as sheaf from "../../src/index.js";
import { onThreads } from "../threads.js";

function input(value) {
  if (value?.months !== undefined) return new sheaf.YearMonthInterval(value.months);
  return value?.microseconds === undefined ? value : new sheaf.DayTimeInterval(value.microseconds);
}

/** The frames of a query's tables. */
export function framesOf({ tables, settings = {} }) {
  const frame = ({ schema, rows }) => {
    const all = typeof rows === "function" ? rows() : rows;
    const columns = Object.keys(schema).map((name, i) => [name, all.map((row) => input(row[i]))]);
    return sheaf.DataFrame.fromColumns(Object.fromEntries(columns), { schema }).withOptions(settings);
  };
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, frame(table)]));
}

/** A value as it is recorded: times in microseconds, 64-bit integers and decimals as text, structs as arrays. */
export function recorded(value) {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)))
    return String(value);
  if (value === null || typeof value !== "object") return value;
  if (value instanceof Date) return String(BigInt(value.getTime()) * 1000n);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex").toUpperCase();
  if (value instanceof sheaf.YearMonthInterval) return value.months;
  if (value instanceof sheaf.DayTimeInterval) return String(value.microseconds);
  if ("toFixed" in value) return value.toFixed();
  return (value instanceof Map ? [...value] : Object.values(value)).map(recorded);
}

/** The ways of asking Sheaf a case. A case of SQL alone has no builders. */
export const ROUTES = {
  builders: (query, frames, column) => query.build(frames, column.build(sheaf).as("answer"), sheaf),
  threads(query, frames, column) {
    const divided = Object.entries(frames).map(([name, frame]) => [name, frame.withOptions(onThreads(2))]);
    return ROUTES.builders(query, Object.fromEntries(divided), column);
  },
  SQL(query, frames, column) {
    const session = new sheaf.SqlSession(query.settings);
    for (const [name, frame] of Object.entries(frames)) session.register(name, frame);
    return session.sql(query.sql.replace("$columns", () => column.sql));
  },
  toSql(query, frames, column) {
    const text = ROUTES[query.build ? "builders" : "SQL"](query, frames, column).toSql({ tables: frames });
    return ROUTES.SQL({ ...query, sql: "$columns" }, frames, { sql: text });
  },
};

/** Runs one case by one route. */
export function answerOf(query, frames, column, route) {
  try {
    const frame = ROUTES[route](query, frames, column);
    const type = frame.dtypes.at(-1)[1].replaceAll("?", "");
    return { type, values: frame.toTuples({ bigint: true }).map((row) => recorded(row.at(-1))) };
  } catch (error) {
    if (!(error instanceof sheaf.SheafError)) throw error;
    return { error: error.code };
  }
}
