// One SELECT. Every clause is first bound over the rows of FROM, with aliases replaced by what they stand for;
// then the nodes are stacked in SQL's order.
import { type Bound, castTo, childrenOf, fieldIdsIn, fingerprint, mapSortKey } from "../../expr/bound.js";
import type { ExprNode, SortKey } from "../../expr/nodes.js";
import { spell } from "../../expr/spelling.js";
import { CONDITION } from "../../functions/accepts.js";
import { coerceArgument } from "../../functions/call-analysis.js";
import { filterPlan, hasAggregate, output, refuseAggregates } from "../../plan/build.js";
import { Grouping } from "../../plan/grouping.js";
import type { Plan } from "../../plan/nodes.js";
import { type NamedColumn, namedColumns, SqlNames } from "../../plan/sql-names.js";
import { isOuterField } from "../../plan/subqueries/outer-fields.js";
import { readsOnly } from "../../plan/traits.js";
import { hasWindow } from "../../plan/windows.js";
import { canCast } from "../../types/castability.js";
import { BOOLEAN } from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { blaming } from "../places.js";
import type { NamesNode, Select } from "../syntax.js";
import { type ClauseNames, resultName, SqlBinder } from "./binder.js";
import { type Context, namedRows } from "./context.js";
import { planFrom } from "./from.js";
import { isGenerator, planGenerator } from "./generators.js";
import { bindKeys, isAll, type Keys, resultAt, writtenKeys } from "./group-by.js";
import { oneRowPlan } from "./inline-tables.js";
import { orderedProjection, qualified } from "./selection.js";
import { QueryTimeWindow } from "./time-window.js";

/** Plans a SELECT with the ORDER BY that follows it, which may read more than is selected. */
export function planSelect(select: Select, orderBy: readonly SortKey[], context: Context): Plan {
  return new SelectPlanner(select, context).plan(orderBy);
}

class SelectPlanner {
  private rows: Plan;
  private readonly names: SqlNames;
  private readonly timeWindow: QueryTimeWindow | undefined;
  private readonly resultNames = new SqlNames([]);
  private readonly results = this.resultNames.columns;
  /** The item that each result came from. */
  private readonly written: ExprNode[] = [];
  private grouping: Grouping | undefined;

  constructor(
    private readonly select: Select,
    private readonly context: Context,
  ) {
    const { from, where, groupBy, items } = select;
    const { plan, columns } = from ? planFrom(from, context) : namedRows(oneRowPlan());
    const binder = new SqlBinder(context, new SqlNames(columns));
    this.rows = where
      ? blaming(where, () => filterPlan(plan, rowCondition("WHERE", binder.bind(where))))
      : plan;
    this.timeWindow = QueryTimeWindow.among(
      [...writtenKeys(groupBy?.elements ?? []), ...items],
      binder,
      context.analysis,
    );
    this.names = new SqlNames(this.timeWindow ? [...columns, this.timeWindow.column] : columns);
    if (!from && items.some(({ kind }) => kind === "star"))
      throw new SheafError(
        "INVALID_USAGE_OF_STAR_OR_REGEX",
        "A star needs a FROM clause to take its columns from.",
      );
    for (const item of items.flatMap((item) => binder.expand(item))) this.addResult(item);
  }

  plan(orderBy: readonly SortKey[]): Plan {
    const { select, results, timeWindow } = this;
    const { keys, sets } = this.bindKeys();
    if (timeWindow) this.rows = timeWindow.planOver(this.rows, keys);
    const isGrouped = select.groupBy || select.having || results.some(({ value }) => hasAggregate(value));
    this.grouping = isGrouped ? new Grouping(this.rows, keys, sets) : undefined;

    const outputs = results.map(({ name, value }, i) =>
      output(name, this.overGroups(value, this.written[i])),
    );
    const having = select.having && this.bindHaving(select.having, keys);
    const qualify = select.qualify && this.overGroups(this.binder().bind(select.qualify), select.qualify);
    const order = this.bindOrder(orderBy);

    const groups = this.grouping?.toPlan() ?? this.rows;
    const selection = { input: having ? filterPlan(groups, having) : groups, outputs, order };
    return orderedProjection(qualify ? qualified(selection, qualify) : selection, select.distinct);
  }

  private binder(clause: ClauseNames = {}): SqlBinder {
    return new SqlBinder(this.context, this.names, {
      results: this.resultNames,
      timeWindow: this.timeWindow,
      ...clause,
    });
  }

  /** An item may read the aliases of those before it. */
  private addResult(item: ExprNode): void {
    const call = item.kind === "alias" ? item.input : item;
    const binder = this.binder();
    let added: readonly NamedColumn[];
    if (isGenerator(call) && !this.select.groupBy) {
      const alias = {
        name: "",
        columns: item.kind === "alias" ? ((item as NamesNode).names ?? [item.name]) : undefined,
      };
      const { plan, fields } = blaming(item, () =>
        planGenerator(this.rows, { call, alias }, binder, this.context.analysis),
      );
      [this.rows, added] = [plan, namedColumns(fields)];
    } else {
      const value = binder.bind(item);
      const isWindow = item.kind === "call" && value === this.timeWindow?.value;
      added = [{ name: isWindow ? item.name : resultName(item), value }];
    }
    for (const column of added) {
      this.resultNames.add(column);
      this.written.push(item);
    }
  }

  private bindKeys(): Keys {
    const { groupBy } = this.select;
    if (!groupBy) return { keys: [] };
    // Of several results with one name, a key is the first.
    const firsts = new SqlNames([
      ...new Map(this.results.toReversed().map((result) => [foldCase(result.name), result])).values(),
    ]);
    const { keys, sets } = blaming(groupBy, () =>
      bindKeys(groupBy, this.results, this.binder({ results: firsts }), this.names),
    );
    const spread = (set: readonly Bound[]): readonly Bound[] => this.timeWindow?.withEdges(set) ?? set;
    return { keys: spread(keys), sets: sets?.map(spread) };
  }

  private overGroups(value: Bound, node: ExprNode): Bound {
    return blaming(node, () => {
      if (this.grouping) return this.grouping.overGroups(value);
      refuseAggregates("A query with no grouping", value);
      return value;
    });
  }

  /** In HAVING a name is first a key, then a result. Any value that casts to a boolean is a condition. */
  private bindHaving(node: ExprNode, keys: readonly Bound[]): Bound {
    const keyFields = fieldIdsIn(keys);
    const keyIds = new Set(keys.map(fingerprint));
    const isGrouped = (value: Bound): boolean =>
      value.kind === "aggregate" ||
      isOuterField(value) ||
      keyIds.has(fingerprint(value)) ||
      (value.kind !== "field" && childrenOf(value).every(isGrouped));
    const overKeys = this.binder({ resultHides: (column) => !readsOnly(column, keyFields) }).bind(node);
    // After `SELECT lower(a) AS a ... GROUP BY lower(a)`, a bare `a` can only be the result.
    const condition = isGrouped(overKeys)
      ? overKeys
      : this.binder({ resultHides: (column) => !isGrouped(column) }).bind(node);
    const truth = canCast(condition.type, BOOLEAN) ? castTo(condition, BOOLEAN) : condition;
    return this.overGroups(
      blaming(node, () => rowCondition("HAVING", truth)),
      node,
    );
  }

  /** In ORDER BY a name is first a result. */
  private bindOrder(keys: readonly SortKey[]): SortKey<Bound>[] {
    const { results, resultNames } = this;
    if (keys.length === 1 && isAll(keys[0].value, resultNames) && isAll(keys[0].value, this.names))
      return results.map(({ value }) => ({ ...keys[0], value: this.overGroups(value, keys[0].value) }));
    const binder = this.binder({ resultHides: () => true });
    const hasWindows = results.some(({ value }) => hasWindow(value));
    return keys.map((key) =>
      mapSortKey(key, (node) => {
        // Spark sorts after the windows, where the groups' rows are gone.
        if (hasWindows) blaming(node, () => refuseWrittenAggregate(node));
        return this.overGroups(
          blaming(node, () => resultAt(node, results, "ORDER") ?? binder.bind(node)),
          node,
        );
      }),
    );
  }
}

function rowCondition(clause: string, condition: Bound): Bound {
  if (!hasWindow(condition)) return coerceArgument(clause, "condition", CONDITION, condition);
  throw new SheafError(
    "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `${clause} runs before the window functions, so it cannot hold one. Use QUALIFY, or a subquery.`,
  );
}

function refuseWrittenAggregate(node: ExprNode): void {
  if (node.kind === "call") node.args.forEach(refuseWrittenAggregate);
  if (node.kind === "cast") refuseWrittenAggregate(node.input);
  if (node.kind !== "aggregate") return;
  throw new SheafError(
    "UNSUPPORTED_EXPR_FOR_OPERATOR",
    `In a query with window functions, ORDER BY cannot compute ${quote(spell(node))}. Select it, and order by its alias.`,
  );
}
