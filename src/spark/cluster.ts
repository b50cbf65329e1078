import type { Table } from "../arrow/layout/chunk.js";
import { distinctNames } from "../arrow/layout/named-table.js";
import { executeAsync, type RunControl } from "../exec/execute-async.js";
import { checkSignal, unlessAborted } from "../exec/runtime/pacing.js";
import type { Plan } from "../plan/nodes.js";
import { fieldsOf } from "../plan/tree.js";
import type { Member } from "../types/data-type.js";
import { DEFAULT_SETTINGS, type Settings } from "../types/options.js";
import { membersOf } from "./columns.js";
import type { PlanMessage, RelationMessage } from "./protocol/messages.js";
import { Session } from "./protocol/session.js";
import type { Transport } from "./protocol/transport.js";
import { resultsOf } from "./results.js";
import type { Runner, Shipped } from "./sources.js";
import { Statement } from "./statement.js";
import { positionalName, Uploads } from "./upload.js";

/** What the SQL that Sheaf writes relies on, whatever the cluster's own defaults are. */
const FIXED_SETTINGS = {
  "spark.sql.variable.substitute": false,
  "spark.sql.parser.escapedStringLiterals": false,
  "spark.sql.parser.quotedRegexColumnNames": false,
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.decimalOperations.allowPrecisionLoss": true,
  "spark.sql.mapKeyDedupPolicy": "EXCEPTION",
  "spark.sql.legacy.sizeOfNull": true,
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",
  // Spark takes a round for each step of a query, and gives up after 100.
  "spark.sql.analyzer.maxIterations": 100_000,
};

const FIRST_CONTACT_MS = 1000;

/** A session, and what has been done in it or is under way. */
interface Seat {
  readonly session: Session;
  readonly steps: WeakMap<object, Promise<unknown>>;
  /** The views that hold the frames of `from`. */
  readonly shipped: Uploads;
}

/** Runs plans on one server. Settings belong to a session there, so each pair of `ansi` and `timeZone` has its own. */
export class Cluster implements Runner {
  private readonly seats = new Map<string, Seat>();

  constructor(
    private readonly transport: Transport,
    private readonly patienceMs: number,
  ) {}

  /** Fails unless the server is there and takes the caller. */
  async open(signal: AbortSignal | undefined): Promise<void> {
    await this.seatFor(DEFAULT_SETTINGS, signal, FIRST_CONTACT_MS);
  }

  /** The columns of a table or of files. */
  async describe(root: RelationMessage, signal: AbortSignal | undefined): Promise<Member[]> {
    const { session } = await this.seatFor(DEFAULT_SETTINGS, signal);
    const { schema } = await session.ask("AnalyzePlan", { schema: { plan: { root } } }, signal);
    return membersOf(schema?.schema ?? {});
  }

  /** Sends rows to the session for some settings, unless it has them. */
  async ship(rows: Shipped, settings: Settings, signal: AbortSignal | undefined): Promise<void> {
    const seat = await this.seatFor(settings, signal);
    // Other queries may wait for the same rows, so no one signal stops the upload.
    await unlessAborted(
      once(seat, rows, () => seat.shipped.add(rows.view, rows.table, undefined)),
      signal,
    );
  }

  async *run(plan: Plan, settings: Settings, control: RunControl): AsyncGenerator<Table, void> {
    const fields = fieldsOf(plan);
    const statement = new Statement(
      this,
      plan,
      fields.map((_, i) => positionalName(i)),
      settings.ansi,
    );
    yield* this.send(statement, { root: statement.relation }, fields, settings, control);
  }

  /** Runs a plan into a table or files on the cluster. `write` is the command without its input. */
  async write(plan: Plan, write: object, settings: Settings, control: RunControl): Promise<void> {
    const statement = new Statement(this, plan, distinctNames({ columns: fieldsOf(plan) }), settings.ansi);
    const command = { writeOperation: { ...write, input: statement.relation } };
    const tables = this.send(statement, { command }, [], settings, control);
    while (!(await tables.next()).done);
  }

  /** Releases the sessions that this connection made, and takes its queries and its rows out of one that it joined. */
  async close(): Promise<void> {
    const leave = ({ session, shipped }: Seat): Promise<unknown> =>
      session.id === this.transport.address.sessionId
        ? Promise.all([...[...session.operations].map((id) => session.release(id)), shipped.drop()])
        : session.tidy("ReleaseSession", {});
    await Promise.all([...this.seats.values()].map(leave));
    this.transport.close();
  }

  private async *send(
    statement: Statement,
    message: PlanMessage,
    columns: readonly Member[],
    settings: Settings,
    control: RunControl,
  ): AsyncGenerator<Table, void> {
    const { signal } = control;
    const { session } = await this.seatFor(settings, signal);
    const uploads = new Uploads(session);
    try {
      for (const rows of statement.shipped) await this.ship(rows, settings, signal);
      for (const [view, part] of statement.localParts)
        await uploads.add(view, await executeAsync(part, settings, { signal }), signal);
      yield* resultsOf(session, message, columns, control);
    } finally {
      await uploads.drop();
    }
  }

  private async seatFor(
    { ansi, timeZone }: Settings,
    signal: AbortSignal | undefined,
    patienceMs?: number,
  ): Promise<Seat> {
    checkSignal(signal);
    const key = `${ansi} ${timeZone}`;
    if (this.seats.get(key)?.session.isLost ?? true) {
      const isDefault = ansi === DEFAULT_SETTINGS.ansi && timeZone === DEFAULT_SETTINGS.timeZone;
      const id = (isDefault && this.transport.address.sessionId) || crypto.randomUUID();
      const session = new Session(this.transport, id, this.patienceMs);
      this.seats.set(key, { session, steps: new WeakMap(), shipped: new Uploads(session) });
    }
    const seat = this.seats.get(key)!;
    const all = { ...FIXED_SETTINGS, "spark.sql.ansi.enabled": ansi, "spark.sql.session.timeZone": timeZone };
    const pairs = Object.entries(all).map(([key, value]) => ({ key, value: String(value) }));
    const configure = (): Promise<unknown> =>
      seat.session.ask("Config", { operation: { set: { pairs } } }, undefined, patienceMs);
    await unlessAborted(once(seat, FIXED_SETTINGS, configure), signal);
    return seat;
  }
}

/** Takes a step once in a session. One that failed is taken again. */
function once({ steps }: Seat, key: object, take: () => Promise<unknown>): Promise<unknown> {
  if (!steps.has(key)) {
    steps.set(key, take());
    steps.get(key)!.catch(() => steps.delete(key));
  }
  return steps.get(key)!;
}
