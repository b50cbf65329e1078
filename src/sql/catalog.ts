import { analysisFor } from "../compute/constants.js";
import type { Analysis } from "../functions/definition.js";
import { limitPlan } from "../plan/build.js";
import type { Plan } from "../plan/nodes.js";
import { fieldsOf } from "../plan/tree.js";
import { quote, SheafError } from "../types/errors.js";
import type { Settings } from "../types/options.js";
import { suggest } from "../types/suggestions.js";
import { foldCase } from "../types/type-string.js";
import type { Context } from "./analyze/context.js";
import { oneRowPlan } from "./analyze/inline-tables.js";
import { planNamed, planQuery } from "./analyze/query.js";
import { hasSubquery, Subqueries } from "./analyze/subqueries.js";
import type { SqlParameters } from "./parse/parser.js";
import { parseStatement } from "./parse/statements.js";
import { blaming } from "./places.js";
import type { NamedQuery, Query } from "./syntax.js";

/** How many views may stand one on another. */
const MAX_VIEW_DEPTH = 100;

/** A session's tables, and the running of statements against them. */
export class Catalog {
  /** A view is kept as it was written, so that it follows the tables that it reads when they are replaced. */
  private readonly entries = new Map<string, { name: string; rows: Plan | NamedQuery }>();

  constructor(private readonly settings: Settings) {}

  /** Gives some rows a name, in place of whatever had it. */
  set(name: string, rows: Plan | NamedQuery): void {
    this.entries.set(foldCase(name), { name, rows });
  }

  /** Plans a query. Any other statement takes effect at once, and has no rows. */
  run(text: unknown, parameters: SqlParameters | undefined): Plan {
    const statement = parseStatement(text, parameters, this.settings.timeZone);
    return blaming(statement, () => {
      if (statement.kind === "query") return this.plan(statement);
      if (statement.kind === "createView") this.create(statement.view, statement.replaces);
      else if (!this.entries.delete(foldCase(statement.name)) && !statement.ifExists)
        throw this.notFound(statement.name);
      return limitPlan(oneRowPlan(), 0);
    });
  }

  private plan(query: Query): Plan {
    const context = this.context([]);
    return context.subqueries.join(planQuery(query, context));
  }

  private create(view: NamedQuery, replaces: boolean): void {
    if (!replaces && this.entries.has(foldCase(view.name))) {
      throw new SheafError(
        "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
        `There already is a view named ${quote(view.name)}. Use CREATE OR REPLACE.`,
      );
    }
    const names = fieldsOf(planNamed(view, this.context([foldCase(view.name)]))).map(({ name }) => name);
    const twin = names.find((name, i) => names.indexOf(name) < i);
    if (twin !== undefined)
      throw new SheafError(
        "COLUMN_ALREADY_EXISTS",
        `This view has two columns named ${quote(twin)}. Give one an alias.`,
      );
    this.set(view.name, view);
  }

  /** `open` holds the views that are being planned. */
  private context(open: string[]): Context {
    const plans = new Map<string, Plan>();
    const table = (name: string): Plan => {
      const key = foldCase(name);
      const rows = this.entries.get(key)?.rows;
      if (!rows) throw this.notFound(name);
      if (open.includes(key))
        throw new SheafError(
          "RECURSIVE_VIEW",
          `The view ${quote(name)} would read itself. Give the new one another name.`,
        );
      if (!("query" in rows)) return rows;
      if (open.push(key) > MAX_VIEW_DEPTH)
        throw new SheafError(
          "VIEW_EXCEED_MAX_NESTED_DEPTH",
          `Views may nest ${MAX_VIEW_DEPTH} deep. Register a collected frame part of the way.`,
        );
      if (!plans.has(key)) plans.set(key, planNamed(rows, context));
      open.pop();
      return plans.get(key)!;
    };
    const analysis = this.analysis();
    const context: Context = {
      analysis,
      subqueries: new Subqueries(analysis),
      lateral: [],
      table,
      plan: planQuery,
    };
    return context;
  }

  private analysis(): Analysis {
    const { settings, evaluate } = analysisFor(this.settings);
    return {
      settings,
      evaluate(constant) {
        if (!hasSubquery(constant)) return evaluate(constant);
        throw new SheafError(
          "NON_FOLDABLE_ARGUMENT",
          "A subquery cannot stand for a constant. Run it first, and pass its result as a parameter.",
        );
      },
    };
  }

  private notFound(name: string): SheafError {
    const names = [...this.entries.values()].map((entry) => entry.name);
    const advice = names.length > 0 ? suggest(name, names) : "Give a frame that name with register().";
    return new SheafError("TABLE_OR_VIEW_NOT_FOUND", `No table or view is named ${quote(name)}. ${advice}`);
  }
}
