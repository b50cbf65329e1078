// A case is plain data: `{ table, layouts, cuts, steps, ansi, threads, tuning, parts? }`.
import fc from "fast-check";
import { TYPE_NAMES } from "../reference/types.js";
import { applyStep, columnsOf } from "../reference/verbs.js";
import { pickLayout } from "./arrow.js";
import { Choices, decisions, scramble } from "./choices.js";
import { threadCounts, tunings } from "./machines.js";
import { ExpressionMaker } from "./expressions.js";
import { pickPart } from "./parts.js";
import { pickSpread } from "./values.js";

/** Few names, so that steps often reuse one for something else. */
const NAMES = ["a", "b", "c", "d", "e", "f"];
const MOST_COLUMNS = 5;

const named = (prefix, values) => Object.fromEntries(values.map((value, i) => [prefix + i, value]));
const outputsOf = (make) =>
  Object.fromEntries(make.choices.several(1, 3, () => [make.choices.pick(NAMES), make.expression()]));

/** Where the order of rows is open, only a sort by every column gives one right answer. */
const tieBreakers = (make, table) =>
  table.unordered ? Object.values(columnsOf(table)).map((column) => make.sortKey(column)) : [];

/** For each verb, how to make a step's arguments, or `undefined` if it does not suit the table. */
const STEPS = {
  select: (make) => ({ outputs: outputsOf(make) }),
  withColumns: (make) => ({ outputs: outputsOf(make) }),
  filter: (make) => ({ condition: make.expression("boolean") }),
  drop: (make) => (make.columns.length > 1 ? { name: make.column().column } : undefined),
  rename(make, { schema }) {
    const to = NAMES.find((name) => !(name in schema));
    return to && { from: make.column().column, to };
  },
  distinct: () => ({}),
  limit: (make, table) =>
    table.unordered ? undefined : { count: make.choices.pick([1, 0, 2, 5, 7, 20, 4097]) },
  orderBy: (make, table) => ({
    keys: [...make.choices.several(1, 3, () => make.sortKey(make.expression())), ...tieBreakers(make, table)],
  }),
  agg(make, _, isLast) {
    const { choices } = make;
    const keys = named(
      "k",
      choices.several(0, 4, () => (choices.oneIn(3) ? make.expression() : make.column())),
    );
    const calls = choices.several(1, 4, () => make.aggregate());
    const isCombined = choices.oneIn(4);
    // Nothing can be computed from a rounded value and still have one right answer.
    const aggregates = named("v", isLast && !isCombined ? calls : calls.filter((call) => !call.rounded));
    if (Object.keys(aggregates).length === 0) return undefined;
    if (!isCombined) return { keys, aggregates };
    const over = new ExpressionMaker(
      choices,
      applyStep({ rows: [] }, { verb: "agg", keys: {}, aggregates }),
      2,
    );
    return { keys, aggregates, outputs: named("v", [over.column(), over.expression()]) };
  },
};

export const VERBS = Object.keys(STEPS);

function makeSteps(schema, plan, stepDecisions, depth) {
  let table = { schema, rows: [] };
  return stepDecisions.flatMap((numbers, i) => {
    const choices = new Choices(numbers);
    const verb = choices.pick(plan[i]);
    const parts = STEPS[verb](
      new ExpressionMaker(choices, table, depth),
      table,
      i === stepDecisions.length - 1,
    );
    if (!parts) return [];
    table = applyStep(table, { verb, ...parts });
    return [{ verb, ...parts }];
  });
}

function makeColumn(numbers, i, types) {
  const choices = new Choices(numbers);
  const type = choices.pick(types);
  const [spread, nullsInEight] = [pickSpread(choices, type), choices.pick([0, 0, 0, 1, 1, 2, 4, 7, 8])];
  const valueOf = (n) => (7 - (n % 8) < nullsInEight ? null : spread(n >> 3));
  return { name: NAMES[i], type, valueOf, layout: pickLayout(choices, type) };
}

/** Mostly a few rows that shrink one by one; sometimes enough to fill batches and to grow hash tables. */
const rowDecisions = fc
  .record({
    many: fc.noBias(fc.constantFrom(...Array(22).fill(0), 150, 300, 4500)),
    seed: fc.nat(),
    few: fc.array(decisions(MOST_COLUMNS, MOST_COLUMNS), { maxLength: 40, size: "max" }),
  })
  .map(({ many, seed, few }) => {
    const cell = (row, i) => Number(scramble(seed + row * MOST_COLUMNS + i) & 0xffffn);
    const rowAt = (_, row) => Array.from({ length: MOST_COLUMNS }, (_, i) => cell(row, i));
    return [...few, ...Array.from({ length: many }, rowAt)];
  });

const ANY_TYPE = ["int", "string", "double", ...TYPE_NAMES];

/**
 * Cases whose nth step is one of the verbs in `plan[n]`. Steps past the first `least` may be missing.
 * With `inParts`, the table comes in parts whose encodings differ.
 */
export function cases(
  plan,
  { depth = 2, least = plan.length, types = ANY_TYPE, width = MOST_COLUMNS, inParts = false } = {},
) {
  return fc
    .record({
      stepDecisions: fc.array(decisions(400), { minLength: least, maxLength: plan.length }),
      rowDecisions,
      columns: fc.array(decisions(14, 14), { minLength: 1, maxLength: width }),
      cuts: decisions(3),
      parts: inParts ? fc.array(decisions(60, 60), { minLength: 2, maxLength: 6 }) : fc.constant(undefined),
      ansi: fc.boolean(),
      threads: threadCounts,
      tuning: tunings,
    })
    .map(({ stepDecisions, rowDecisions, cuts, ansi, threads, tuning, ...drawn }) => {
      const columns = drawn.columns.map((numbers, i) => makeColumn(numbers, i, types));
      const byName = (valueOf) =>
        Object.fromEntries(columns.map((column, i) => [column.name, valueOf(column, i)]));
      const schema = byName((column) => column.type);
      const rows = rowDecisions.map((numbers) => byName((column, i) => column.valueOf(numbers[i])));
      const parts = drawn.parts?.map((numbers) => pickPart(new Choices(numbers), schema, rows.length));
      return {
        steps: makeSteps(schema, plan, stepDecisions, depth),
        ansi,
        threads,
        tuning,
        ...(parts
          ? { parts: parts.sort((a, b) => a.end - b.end) }
          : {
              layouts: byName((column) => column.layout),
              cuts: cuts.map((cut) => cut % (rows.length + 1)).sort((a, b) => a - b),
            }),
        table: { schema, rows },
      };
    });
}
