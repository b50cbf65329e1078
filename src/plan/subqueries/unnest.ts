// Computes a correlated plan for all the values of its parameters at once (Neumann and Kemper, "Unnesting arbitrary
// queries", 2015). Each row gains a column for each parameter, its binding, and every node above keeps the rows of
// different values apart: the bindings join an aggregate's keys, a window's partitioning and a join's keys.
//
// Bindings come from the domain, the different values that the outer rows hold, which is joined in where a node first
// reads a parameter. Where equalities already say what the parameters are, the domain is left out:
//
//     max(v) of t WHERE k < p   becomes   max(v) of t JOIN domain ON k < domain.p, grouped by domain.p
//     max(v) of t WHERE k = p   becomes   max(v) of t, grouped by k
//
// The result has all the fields of the plan, under the same ids, and reads no parameter. For any values in the domain,
// its rows whose bindings match them are exactly the plan's rows for those values. It may hold rows for other values.
import { type Bound, type Field, literal, mapSortKey, newField } from "../../expr/bound.js";
import { analyzeCall } from "../../functions/call-analysis.js";
import { analyzeWindow } from "../../functions/windows/analysis.js";
import { BIGINT, INT, nullable, sameType } from "../../types/data-type.js";
import { internalError } from "../../types/errors.js";
import { appendPlan, keepFields, output } from "../build.js";
import { equalityOf, joinPlan } from "../joins.js";
import type { Aggregate, Join, Limit, Output, Plan, Union } from "../nodes.js";
import { canFail, conjunctsOf } from "../traits.js";
import { expressionsOf, fieldsOf, mapExpressions, mapInputs } from "../tree.js";
import { extractWindows, plainCall } from "../windows.js";
import { filtered, splitConditions } from "./conditions.js";
import { type Binding, type Correlation, overBindings, type Unnested } from "./correlation.js";
import { groupedJoin } from "./grouped-join.js";

/** A plan's rows for all the values of its parameters. */
export function unnest(plan: Plan, correlation: Correlation): Unnested {
  if (!correlation.reaches(plan)) return { plan, bindings: new Map() };
  switch (plan.kind) {
    case "filter":
      return restricted(unnest(plan.input, correlation), conjunctsOf(plan.condition), correlation);
    case "project": {
      const { plan: node, bindings } = overUnnestedInput(plan, correlation);
      const carried = carry(bindings);
      const outputs = [...node.outputs, ...carried.outputs];
      return { plan: Object.freeze({ ...node, outputs }), bindings: carried.bindings };
    }
    case "aggregate":
      return plan.keys.length > 0 ? unnestGroups(plan, correlation) : unnestTotal(plan, correlation);
    case "window": {
      const { plan: node, bindings } = overUnnestedInput(plan, correlation);
      const outputs = node.outputs.map(({ field, value }) => ({
        field,
        value: { ...value, partitionBy: [...columnsOf(bindings), ...value.partitionBy] },
      }));
      return { plan: Object.freeze({ ...node, outputs }), bindings };
    }
    case "limit":
      return unnestLimit(plan, correlation);
    case "join":
      return unnestJoin(plan, correlation);
    case "union":
      return unnestUnion(plan, correlation);
    case "sort":
    case "expand":
    case "explode":
      return overUnnestedInput(plan, correlation);
    default:
      throw internalError(`A ${plan.kind} node reads an outer field`);
  }
}

/** An aggregate with the bindings among its keys. Values for which it has no input then have no row. */
export function unnestGroups(plan: Aggregate, correlation: Correlation): Unnested & { plan: Aggregate } {
  const { plan: node, bindings } = overUnnestedInput(plan, correlation);
  const carried = carry(bindings);
  const keys = [...carried.outputs, ...node.keys];
  return { plan: Object.freeze({ ...node, keys }), bindings: carried.bindings };
}

/** The node over its unnested input, reading bindings in place of parameters. */
function overUnnestedInput<Node extends Plan & { input: Plan }>(
  node: Node,
  correlation: Correlation,
): Unnested & { plan: Node } {
  const needed = correlation.parametersIn(expressionsOf(node));
  const input = binding(needed, unnest(node.input, correlation), correlation);
  const plan = mapExpressions(
    mapInputs(node, () => input.plan),
    (value) => overBindings(value, input),
  );
  return { plan: plan as Node, bindings: input.bindings };
}

/** The rows with a binding for each of these parameters. */
function binding(needed: readonly number[], rows: Unnested, correlation: Correlation): Unnested {
  return needed.every((id) => rows.bindings.has(id)) ? rows : joinDomain(rows, [], correlation);
}

/** The rows with the domain's bindings, which cover every parameter, where they meet some conditions. */
function joinDomain(rows: Unnested, conditions: readonly Bound[], correlation: Correlation): Unnested {
  const domain = correlation.domain();
  const all = [...correlation.matches(rows), ...conditions].map((value) => overBindings(value, domain));
  return { plan: joinPlan(rows.plan, domain.plan, "inner", all), bindings: domain.bindings };
}

function columnsOf(bindings: Unnested["bindings"]): Field[] {
  return [...bindings.values()].map(({ field }) => field);
}

/** Passes bindings through a node that lists its columns. They take new fields, as a join's sides may be one plan. */
function carry(bindings: Unnested["bindings"]): Pick<Unnested, "bindings"> & { outputs: Output[] } {
  const outputs = columnsOf(bindings).map((field) => output(field.name, field));
  const carried = [...bindings].map(([id, old], i) => [id, { ...old, field: outputs[i].field }] as const);
  return { outputs, bindings: new Map(carried) };
}

/** The rows that meet some conditions. Equalities become the bindings if they cover every parameter that lacks one. */
function restricted(rows: Unnested, conditions: readonly Bound[], correlation: Correlation): Unnested {
  const bindings = new Map(rows.bindings);
  const computed: Output[] = [];
  const others = conditions.filter((condition) => {
    const equality = equalityToParameter(condition, correlation);
    if (!equality || bindings.has(equality.id)) return true;
    const { id, value, nullSafe } = equality;
    if (value.kind !== "field") computed.push(output("key", value));
    bindings.set(id, { field: value.kind === "field" ? value : computed.at(-1)!.field, nullSafe });
    return false;
  });
  if (correlation.parametersIn(others).every((id) => bindings.has(id))) {
    const input = computed.length > 0 ? appendPlan(rows.plan, computed) : rows.plan;
    const rest = others.map((value) => overBindings(value, { bindings }));
    return { plan: filtered(input, rest), bindings };
  }
  const [early, late] = splitConditions(conditions, (value) => correlation.isReadBy(value));
  return joinDomain({ ...rows, plan: filtered(rows.plan, early) }, late, correlation);
}

/** A condition as `value = parameter`, if the value can be computed for every row without any parameter. */
function equalityToParameter(
  condition: Bound,
  correlation: Correlation,
): { id: number; value: Bound; nullSafe: boolean } | undefined {
  if (condition.kind !== "call" || (condition.name !== "=" && condition.name !== "<=>")) return undefined;
  for (const [parameter, value] of [condition.args, condition.args.toReversed()]) {
    if (parameter.kind !== "field" || !correlation.isReadBy(parameter)) continue;
    if (!correlation.isReadBy(value) && !canFail(value) && sameType(parameter.type, value.type))
      return { id: parameter.id, value, nullSafe: condition.name === "<=>" };
  }
  return undefined;
}

/** An aggregate with no keys has one row for each value of the domain. */
function unnestTotal(plan: Aggregate, correlation: Correlation): Unnested {
  const groups = unnestGroups(plan, correlation);
  const domain = correlation.domain();
  const conditions = correlation.matches(groups).map((value) => overBindings(value, domain));
  const { plan: input, results } = groupedJoin(domain.plan, groups.plan, conditions, correlation.analysis);
  const outputs = [
    ...plan.aggregates.map(({ field }) => ({ field, value: results.get(field.id)! })),
    ...keepFields(input, columnsOf(domain.bindings)).outputs,
  ];
  return { plan: Object.freeze({ kind: "project", input, outputs }), bindings: domain.bindings };
}

/** A limit numbers the rows of each value, in the order of the sort below it. */
function unnestLimit(limit: Limit, correlation: Correlation): Unnested {
  const { input, count, offset = 0 } = limit;
  if (input.kind === "project")
    return unnest({ ...input, input: { ...limit, input: input.input } }, correlation);
  const { analysis } = correlation;
  const sort = input.kind === "sort" ? input : undefined;
  const needed = correlation.parametersIn(sort ? expressionsOf(sort) : []);
  const rows = binding(needed, unnest(sort?.input ?? input, correlation), correlation);
  const keys = sort?.keys.map((key) => mapSortKey(key, (value) => overBindings(value, rows)));
  const numbering = analyzeWindow(
    {
      kind: "window",
      call: plainCall("row_number", []),
      partitionBy: columnsOf(rows.bindings),
      orderBy: keys ?? [{ value: literal(1, INT), descending: false, nullsFirst: true }],
      frame: undefined,
    },
    analysis,
  );
  const { plan: numbered, values } = extractWindows(rows.plan, [numbering]);
  const compared = (name: string, row: number): Bound =>
    analyzeCall(
      name,
      [values[0], row < 2 ** 31 ? literal(row, INT) : literal(BigInt(row), BIGINT)],
      analysis,
    );
  const kept = filtered(numbered, [
    ...(count === Infinity ? [] : [compared("<=", offset + count)]),
    ...(offset > 0 ? [compared(">", offset)] : []),
  ]);
  return { ...rows, plan: keys ? Object.freeze({ kind: "sort", input: kept, keys }) : kept };
}

/** The rows of two sides pair only where their bindings agree. */
function agreement(left: Unnested, right: Unnested): Bound[] {
  return [...left.bindings].flatMap(([id, ours]) => {
    const theirs = right.bindings.get(id);
    if (!theirs) return [];
    return equalityOf({ left: ours.field, right: theirs.field, nullSafe: ours.nullSafe && theirs.nullSafe });
  });
}

function unnestJoin(join: Join, correlation: Correlation): Unnested {
  const sides = join.inputs.map((input) => unnest(input, correlation));
  const conditions = [...join.keys.map(equalityOf), ...(join.condition ? conjunctsOf(join.condition) : [])];
  const joined = ([left, right]: Unnested[], own: readonly Bound[]): Join =>
    joinPlan(left.plan, right.plan, join.how, [...agreement(left, right), ...own]);
  if (join.how === "inner") {
    const [early, late] = splitConditions(conditions, (value) => correlation.isReadBy(value));
    const bindings = new Map([...sides[1].bindings, ...sides[0].bindings]);
    return restricted({ plan: joined(sides, early), bindings }, late, correlation);
  }
  // A side whose rows stay without a match must hold them for every value that could decide a match.
  const kept = join.how === "right" ? 1 : 0;
  const needed = [...sides[1 - kept].bindings.keys(), ...correlation.parametersIn(conditions)];
  const bound = sides.map((side, i) => {
    if (join.how === "full") return joinDomain(side, [], correlation);
    return i === kept ? binding(needed, side, correlation) : side;
  });
  const own = conditions.map((value) => overBindings(value, bound[kept]));
  const plan = joined(bound, own);
  if (join.how !== "full") return { plan, bindings: bound[kept].bindings };
  const [left, right] = bound.map(({ bindings }) =>
    columnsOf(bindings).map((field) => ({ ...field, type: nullable(field.type) })),
  );
  const merged = left.map((field, i) =>
    output(field.name, analyzeCall("coalesce", [field, right[i]], correlation.analysis)),
  );
  const bindings = [...bound[0].bindings.keys()].map((id, i): [number, Binding] => [
    id,
    { field: merged[i].field, nullSafe: true },
  ]);
  return { plan: appendPlan(plan, merged), bindings: new Map(bindings) };
}

/** Every input needs the same bindings. Unless they already agree, all take the domain's. */
function unnestUnion(union: Union, correlation: Correlation): Unnested {
  const given = union.inputs.map((input) => unnest(input, correlation));
  const isLikeFirst = ({ bindings }: Unnested): boolean =>
    bindings.size === given[0].bindings.size &&
    [...bindings].every(([id, { nullSafe }]) => given[0].bindings.get(id)?.nullSafe === nullSafe);
  const parts = given.every(isLikeFirst) ? given : given.map((part) => joinDomain(part, [], correlation));
  const bindings = new Map(
    [...parts[0].bindings].map(([id, { field, nullSafe }]): [number, Binding] => [
      id,
      { field: newField(field.name, nullable(field.type)), nullSafe },
    ]),
  );
  const inputs = parts.map((part, i): Plan => {
    const added = [...bindings.keys()].map((id) => part.bindings.get(id)!.field);
    const outputs = [...fieldsOf(union.inputs[i]), ...added].map((field) => output(field.name, field));
    return Object.freeze({ kind: "project", input: part.plan, outputs });
  });
  const fields = [...union.fields, ...columnsOf(bindings)];
  return { plan: Object.freeze({ kind: "union", inputs, fields }), bindings };
}
