// Random statements with joins and correlated subqueries, each with a naive way to compute it: nested loops, which run
// a subquery again for every row. Every query has two int columns, `a` and `b`, so that any can stand in any other.
//
// A piece is `{ sql, run }`. `run` takes the rows in scope, by their tables' aliases.
import fc from "fast-check";
import { DataFrame, SqlSession } from "../../src/index.js";
import { Choices, decisions } from "./choices.js";

const cell = fc.option(fc.integer({ min: 0, max: 3 }), { freq: 5 });
const tableRows = fc.array(fc.tuple(cell, cell), { maxLength: 6, size: "max" });

/** The rows of the tables `t0`, `t1` and `t2`. */
export const tableSets = fc.noBias(fc.tuple(tableRows, tableRows, tableRows));

/** Statements whose subqueries nest this deep, as functions of the tables' rows. */
export const statements = (depth) =>
  decisions(400, 150).map((numbers) => (tables) => new Writer(new Choices(numbers), tables).statement(depth));

/** Some rows as a frame. A column may be NULL only if it holds one, so that both kinds of plan are made. */
export function frameOf(rows) {
  const typeOf = (i) => (rows.some((row) => row[i] === null) ? "int?" : "int");
  return DataFrame.fromRows(
    rows.map(([a, b]) => ({ a, b })),
    { schema: { a: typeOf(0), b: typeOf(1) } },
  );
}

/** A session with the frames as `t0`, `t1` and so on. */
export function sessionOf(frames, options = {}) {
  return frames.reduce((session, frame, i) => session.register(`t${i}`, frame), new SqlSession(options));
}

/** Rows as sorted text, to compare in any order. */
export const inAnyOrder = (rows) => rows.map((row) => row.map(String).join()).sort();

const strict = (compute) => (x, y) => (x === null || y === null ? null : compute(x, y));
const and = (truths) => (truths.includes(false) ? false : truths.includes(null) ? null : true);
const not = (truth) => (truth === null ? null : !truth);
const or = (truths) => not(and(truths.map(not)));
const equal = strict((x, y) => x === y);
const COMPARISONS = [
  ["=", equal],
  ["=", equal],
  ["=", equal],
  ["<=>", (x, y) => x === y],
  ["<", strict((x, y) => x < y)],
  ["<>", strict((x, y) => x !== y)],
];
const ARITHMETIC = [
  [(x, y) => `(${x} + ${y})`, strict((x, y) => x + y)],
  [(x, y) => `coalesce(${x}, ${y})`, (x, y) => x ?? y],
];
const ofPresent = (compute) => (values) => (values.length > 0 ? compute(values) : null);
const AGGREGATES = [
  [(x) => `count(${x})`, (values) => values.length],
  [(x) => `max(${x})`, ofPresent((values) => Math.max(...values))],
  [(x) => `sum(${x})`, ofPresent((values) => values.reduce((total, value) => total + value))],
  [(x) => `size(collect_set(${x}))`, (values) => new Set(values).size],
];
const distinct = (rows) => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
const has = (rows, row) => rows.some((other) => JSON.stringify(other) === JSON.stringify(row));
const SETS = [
  ["UNION ALL", (left, right) => [...left, ...right]],
  ["UNION", (left, right) => distinct([...left, ...right])],
  ["INTERSECT", (left, right) => distinct(left.filter((row) => has(right, row)))],
  ["EXCEPT", (left, right) => distinct(left.filter((row) => !has(right, row)))],
];
const ascending = (x, y) => (x[0] ?? -1) - (y[0] ?? -1) || (x[1] ?? -1) - (y[1] ?? -1);

/** In its methods `own` lists the aliases of a query's tables, and `outer` those of the queries around it. */
class Writer {
  #aliases = 0;

  constructor(
    private readonly choices: Choices,
    private readonly tables,
  ) {}

  statement(depth) {
    const { sql, run } = this.select([], depth, true);
    return { sql, rows: run({}) };
  }

  column(aliases) {
    const [alias, i] = [this.choices.pick(aliases), this.choices.below(2)];
    return { sql: `${alias}.${"ab"[i]}`, run: (scope) => scope[alias][i] };
  }

  value(own, outer, depth) {
    const kind = this.choices.below(12);
    if (kind < 7 || (kind > 9 && depth === 0)) return this.column(own);
    if (kind === 7) {
      const number = this.choices.below(4);
      return { sql: `int(${number})`, run: () => number };
    }
    if (kind > 9) return this.scalar([...own, ...outer], depth - 1);
    const [spell, compute] = this.choices.pick(ARITHMETIC);
    const [x, y] = [this.column(own), this.column([...outer, ...own])];
    return { sql: spell(x.sql, y.sql), run: (scope) => compute(x.run(scope), y.run(scope)) };
  }

  scalar(outer, depth) {
    const isTotal = this.choices.below(3) > 0;
    const { sql, run } = isTotal ? this.grouped(outer, depth, false) : this.limited(outer, depth, 1);
    return { sql: `(SELECT b FROM (${sql}))`, run: (scope) => run(scope)[0]?.[1] ?? null };
  }

  comparison(x, y) {
    const [operator, compare] = this.choices.pick(COMPARISONS);
    return { sql: `${x.sql} ${operator} ${y.sql}`, run: (scope) => compare(x.run(scope), y.run(scope)) };
  }

  condition(own, outer, depth, size = 2) {
    const kind = this.choices.below(8);
    if (kind > 5 && size > 0) {
      const [word, combine] = kind === 6 || this.choices.oneIn(3) ? ["AND", and] : ["OR", or];
      const parts = this.choices.several(2, 2, () => this.condition(own, outer, depth, size - 1));
      const sql = `(${parts.map(({ sql }) => sql).join(` ${word} `)})`;
      return { sql, run: (scope) => combine(parts.map(({ run }) => run(scope))) };
    }
    if (kind > 2 && depth > 0) return this.test(own, outer, depth - 1);
    const other =
      outer.length > 0 && !this.choices.oneIn(5) ? this.value(outer, [], 0) : this.value(own, [], 0);
    return this.comparison(this.value(own, outer, depth), other);
  }

  /** EXISTS or IN, perhaps negated. */
  test(own, outer, depth) {
    const query = this.query([...own, ...outer], depth);
    const operands = this.choices.several(0, 2, () => this.value(own, outer, 0));
    const isNegated = this.choices.oneIn(2);
    const columns = ["a", "b"].slice(0, operands.length);
    const sql =
      operands.length === 0
        ? `EXISTS (${query.sql})`
        : `(${operands.map(({ sql }) => sql)}) IN (SELECT ${columns} FROM (${query.sql}))`;
    const holds = (scope) =>
      or(query.run(scope).map((row) => and(operands.map(({ run }, i) => equal(run(scope), row[i])))));
    return isNegated ? { sql: `NOT (${sql})`, run: (scope) => not(holds(scope)) } : { sql, run: holds };
  }

  table(outer, depth) {
    const alias = `r${this.#aliases++}`;
    const i = this.choices.below(3);
    const isDerived = depth > 0 && this.choices.oneIn(4);
    const { sql, run } = isDerived ? this.query(outer, depth - 1) : { run: () => this.tables[i] };
    return {
      sql: `${isDerived ? `(${sql})` : `t${i}`} ${alias}`,
      own: [alias],
      run: (scope) => run(scope).map((row) => ({ ...scope, [alias]: row })),
    };
  }

  joined(left, outer, depth) {
    const right = this.table(outer, Math.max(depth, outer.length > 0 ? 1 : 0));
    const how = this.choices.pick(["INNER", "INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"]);
    const parts = [this.comparison(this.column(left.own), this.column(right.own))];
    // A subquery in ON may read only one side.
    if (this.choices.oneIn(2))
      parts.push(this.condition(this.choices.pick([left, right]).own, outer, depth, 0));
    const missing = ({ own }) => Object.fromEntries(own.map((alias) => [alias, [null, null]]));
    const matches = (pair) => parts.every(({ run }) => run(pair));
    const run = (scope) => {
      const [ours, theirs] = [left.run(scope), right.run(scope)];
      const hasMatch = (row, others) => others.some((other) => matches({ ...row, ...other }));
      if (how === "SEMI" || how === "ANTI")
        return ours.filter((row) => hasMatch(row, theirs) === (how === "SEMI"));
      const unmatched = (rows, others, side) =>
        rows.filter((row) => !hasMatch(row, others)).map((row) => ({ ...row, ...missing(side) }));
      return [
        ...ours.flatMap((row) => theirs.map((other) => ({ ...row, ...other }))).filter(matches),
        ...(how === "LEFT" || how === "FULL" ? unmatched(ours, theirs, right) : []),
        ...(how === "RIGHT" || how === "FULL" ? unmatched(theirs, ours, left) : []),
      ];
    };
    const sql = `${left.sql} ${how} JOIN ${right.sql} ON ${parts.map(({ sql }) => sql).join(" AND ")}`;
    return { sql, own: how === "SEMI" || how === "ANTI" ? left.own : [...left.own, ...right.own], run };
  }

  /** FROM and WHERE. */
  source(outer, depth) {
    let from = this.table(outer, depth);
    for (let joins = 0; joins < 3 && this.choices.oneIn(outer.length > 0 ? 5 : 2); joins++)
      from = this.joined(from, outer, depth);
    if (this.choices.oneIn(6)) return from;
    const where = this.condition(from.own, outer, depth);
    return {
      ...from,
      sql: `${from.sql} WHERE ${where.sql}`,
      run: (scope) => from.run(scope).filter(where.run),
    };
  }

  query(outer, depth) {
    const kind = this.choices.below(10);
    if (kind < 5) return this.select(outer, depth);
    if (kind < 7) return this.grouped(outer, depth, kind === 5);
    if (kind === 7) return this.limited(outer, depth, this.choices.below(3));
    if (kind === 8) return this.windowed(outer, depth);
    const [word, combine] = this.choices.pick(SETS);
    const [left, right] = [this.select(outer, depth), this.select(outer, 0)];
    return {
      sql: `${left.sql} ${word} ${right.sql}`,
      run: (scope) => combine(left.run(scope), right.run(scope)),
    };
  }

  select(outer, depth, isStatement = false) {
    const source = this.source(outer, depth);
    const a = this.value(source.own, outer, 0);
    const b =
      isStatement && this.choices.oneIn(2)
        ? this.truth(source.own, depth)
        : this.value(source.own, outer, depth);
    const isDistinct = this.choices.oneIn(6);
    const rows = (scope) => source.run(scope).map((row) => [a.run(row), b.run(row)]);
    return {
      sql: `SELECT ${isDistinct ? "DISTINCT " : ""}${a.sql} AS a, ${b.sql} AS b FROM ${source.sql}`,
      run: (scope) => (isDistinct ? distinct(rows(scope)) : rows(scope)),
    };
  }

  truth(own, depth) {
    const { sql, run } = this.test(own, [], depth - 1);
    return { sql: `CASE WHEN ${sql} THEN 1 ELSE 0 END`, run: (scope) => (run(scope) ? 1 : 0) };
  }

  aggregate(own) {
    const [[spell, compute], { sql, run }] = [this.choices.pick(AGGREGATES), this.column(own)];
    return {
      sql: `int(${spell(sql)})`,
      run: (rows) => compute(rows.map(run).filter((value) => value !== null)),
    };
  }

  grouped(outer, depth, hasKey) {
    const source = this.source(outer, depth);
    const key = hasKey && this.column(source.own);
    const a = key ? { sql: key.sql, run: (rows) => key.run(rows[0]) } : this.aggregate(source.own);
    const b = this.aggregate(source.own);
    const bound =
      this.choices.oneIn(3) && (outer.length > 0 ? this.column(outer) : { sql: "1", run: () => 1 });
    const [operator, compare] = this.choices.pick(COMPARISONS);
    const clauses = [key && `GROUP BY ${key.sql}`, bound && `HAVING ${b.sql} ${operator} ${bound.sql}`];
    const groupsOf = (rows) =>
      key
        ? [...new Set(rows.map(key.run))].map((value) => rows.filter((row) => key.run(row) === value))
        : [rows];
    return {
      sql: `SELECT ${a.sql} AS a, ${b.sql} AS b FROM ${source.sql} ${clauses.filter(Boolean).join(" ")}`,
      run: (scope) =>
        groupsOf(source.run(scope))
          .filter((rows) => !bound || compare(b.run(rows), bound.run(scope)))
          .map((rows) => [a.run(rows), b.run(rows)]),
    };
  }

  limited(outer, depth, count) {
    const { sql, run } = this.select(outer, depth);
    const offset = this.choices.oneIn(3) ? 1 : 0;
    return {
      sql: `${sql} ORDER BY 1, 2 LIMIT ${count}${offset ? " OFFSET 1" : ""}`,
      run: (scope) =>
        run(scope)
          .sort(ascending)
          .slice(offset, offset + count),
    };
  }

  windowed(outer, depth) {
    const source = this.source(outer, depth);
    const [key, counted] = [this.column(source.own), this.column(source.own)];
    const countAmong = (rows, row) =>
      rows.filter((other) => key.run(other) === key.run(row) && counted.run(other) !== null).length;
    return {
      sql: `SELECT ${key.sql} AS a, int(count(${counted.sql}) OVER (PARTITION BY ${key.sql})) AS b FROM ${source.sql}`,
      run: (scope) => source.run(scope).map((row, _, rows) => [key.run(row), countAmong(rows, row)]),
    };
  }
}
