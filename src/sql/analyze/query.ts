import { type Bound, mapSortKey } from "../../expr/bound.js";
import type { ExprNode, LiteralNode, SortKey } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { toConstant } from "../../functions/call-analysis.js";
import { limitPlan, sortPlan } from "../../plan/build.js";
import { distinctPlan } from "../../plan/grouping.js";
import type { Plan } from "../../plan/nodes.js";
import { setPlan, unionPlan } from "../../plan/sets.js";
import { checkSize } from "../../plan/size.js";
import { namedColumns, SqlNames } from "../../plan/sql-names.js";
import { fieldsOf } from "../../plan/tree.js";
import { isIntegral } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { blaming } from "../places.js";
import type { NamedQuery, Query, QueryBody } from "../syntax.js";
import { SqlBinder } from "./binder.js";
import { type Context, renamedPlan } from "./context.js";
import { isAll, resultAt } from "./group-by.js";
import { planSelect } from "./select.js";

/** Plans a query. Its subqueries are not yet joined. */
export function planQuery(query: Query, outer: Context): Plan {
  return blaming(query, () => {
    const { named, body, orderBy, limit, offset } = query;
    const context = withNamed(named, outer);
    const sorted =
      body.kind === "select"
        ? blaming(body, () => planSelect(body, orderBy, context))
        : planOrder(planBody(body, context), orderBy, context);
    if (!limit && !offset) return checkSize(sorted);
    return checkSize(
      limitPlan(
        sorted,
        limit ? rowCount("LIMIT", limit, context) : Infinity,
        offset && rowCount("OFFSET", offset, context),
      ),
    );
  });
}

/** Plans a view or an entry of WITH. */
export function planNamed(named: NamedQuery, context: Context): Plan {
  const plan = planQuery(named.query, context);
  return named.columns ? blaming(named, () => renamedPlan(plan, named.columns)) : plan;
}

/** Each entry of WITH sees those before it. */
function withNamed(entries: readonly NamedQuery[], outer: Context): Context {
  if (entries.length === 0) return outer;
  const plans = new Map<string, Plan>();
  const context = { ...outer, table: (name: string): Plan => plans.get(foldCase(name)) ?? outer.table(name) };
  for (const entry of entries) {
    blaming(entry, () => {
      if (!plans.has(foldCase(entry.name))) return plans.set(foldCase(entry.name), planNamed(entry, context));
      throw new SheafError("DUPLICATED_CTE_NAMES", `WITH defines ${quote(entry.name)} twice. Rename one.`);
    });
  }
  return context;
}

function planBody(body: QueryBody, context: Context): Plan {
  if (body.kind === "query") return planQuery(body, context);
  if (body.kind === "select") return blaming(body, () => planSelect(body, [], context));
  return body.steps.reduce(
    (left, step, i) =>
      blaming(step, () => {
        const right = planBody(step.right, context);
        if (step.verb !== "union")
          return checkSize(setPlan(step.verb, left, right, step.all, context.analysis));
        // The last of a run of UNIONs removes the duplicates of them all.
        const next = body.steps.at(i + 1);
        const waits = step.all || (next?.verb === "union" && !next.all);
        return checkSize(waits ? unionPlan(left, right) : distinctPlan(unionPlan(left, right)));
      }),
    planBody(body.first, context),
  );
}

function planOrder(plan: Plan, keys: readonly SortKey[], context: Context): Plan {
  if (keys.length === 0) return plan;
  const columns = namedColumns(fieldsOf(plan));
  const names = new SqlNames(columns);
  if (keys.length === 1 && isAll(keys[0].value, names))
    return sortPlan(
      plan,
      columns.map(({ value }) => ({ ...keys[0], value })),
    );
  const binder = new SqlBinder(context, names);
  const bind = (node: ExprNode): Bound =>
    blaming(node, () => resultAt(node, columns, "ORDER") ?? binder.bind(node));
  return sortPlan(
    plan,
    keys.map((key) => mapSortKey(key, bind)),
  );
}

function rowCount(clause: string, node: ExprNode, context: Context): number {
  return blaming(node, () => {
    const bound = new SqlBinder(context, new SqlNames([])).bind(node);
    const { value, type, flexible } = toConstant(clause, "count", bound, context.analysis) as LiteralNode;
    const count = value !== null && (flexible || isIntegral(type)) ? Number(value) : NaN;
    if (Number.isInteger(count) && count >= 0) return count;
    throw new SheafError(
      "INVALID_LIMIT_LIKE_EXPRESSION",
      `${clause} takes a whole number, at least 0, not ${quote(spell(bound))}.`,
    );
  });
}
