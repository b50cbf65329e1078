import { fieldIdsIn } from "../../expr/bound.js";
import type { Address } from "../../kernels/memory/heap.js";
import { complement, type Selection, selectionOf, trueRows } from "../../kernels/vectors/masks.js";
import { gather, sequence } from "../../kernels/vectors/vector.js";
import { type Batch, inSteps, keptRows, nullBatch, selectRows, withColumns } from "../batch.js";
import type { Query } from "../query.js";
import { compile } from "../scalars/compile.js";
import type { Evaluator } from "../scalars/evaluator.js";
import type { Flow, Pause } from "../task.js";
import { BandSearch } from "./bands.js";
import type { HashJoin, LoneRows } from "./join.js";
import type { Matches } from "./table-access.js";
import type { TableReader } from "./table-reader.js";

/** Some rows of a batch, and the Int32 row of the table that each is paired with. */
interface Pairs extends Selection {
  readonly tableRows: Address;
}

/** Streams batches past a table. */
export class Prober {
  private readonly condition: Evaluator | undefined;
  private readonly search: BandSearch | undefined;
  private readonly buildIds: ReadonlySet<number>;

  constructor(
    private readonly query: Query,
    private readonly join: HashJoin,
    private readonly reader: TableReader,
  ) {
    this.condition = join.condition && compile(join.condition, query);
    const { bandKeys } = reader.table;
    this.search = bandKeys && new BandSearch(query, join.band!, bandKeys, reader.access);
    this.buildIds = fieldIdsIn(join.build.fields);
  }

  /** What the join gives for a batch of the probe side. The table's rows that it matches are marked. */
  probe(batch: Batch): Iterable<Batch | Pause> {
    const { join, reader } = this;
    const matches = reader.find(batch, join.probe.keys);
    if (this.condition) return this.underCondition(batch, matches, this.condition);
    // With no condition, the rows of one key fare alike, so the mark is the key's.
    if (join.build.loneRows) reader.access.mark(reader.table.marks, matches.ids, matches.count);
    if (join.givesPairs) return this.allPairs(batch, matches);
    if (join.probe.loneRows === "matched") return keptRows(this.query, batch, matches);
    return join.probe.loneRows ? this.loneProbeRows(batch, this.maskOf(matches, batch.length)) : [];
  }

  /** The table's rows from `start` on that come out by themselves, once every batch has been probed. */
  loneBuildRows(start: number, length: number): Flow<Batch> {
    const { query } = this;
    return inSteps(query, length, query.settings.tuning.batchRows, (first, count) =>
      this.loneRowsAt(start + first, count),
    );
  }

  private loneRowsAt(start: number, length: number): Batch | undefined {
    const { query, join } = this;
    const { workspace } = query;
    const { access, table } = this.reader;
    const all = sequence(workspace, length, start);
    const marked = access.gather(
      1,
      table.marks,
      join.condition ? all : access.gather(4, table.ids, all, length),
      length,
    );
    const { rows, count } = this.loneAmong(marked, length, join.build.loneRows);
    if (count === 0) return undefined;
    const own = this.reader.rows(gather(workspace, 4, all, rows, count), count);
    return withColumns(nullBatch(query, count), this.buildIds, own);
  }

  private *allPairs(batch: Batch, matches: Matches): Flow<Batch> {
    const { query } = this;
    const keepsAll = this.join.probe.loneRows !== undefined && matches.count < batch.length;
    const isLookup = !this.reader.table.offsets;
    for (const { rows, count, tableRows } of this.pairs(
      batch,
      matches,
      keepsAll ? batch.length : undefined,
    )) {
      // Where every row comes out exactly once, its own columns need no copy.
      const own = isLookup && count === batch.length ? batch : selectRows(query, batch, { rows, count });
      yield withColumns(own, this.buildIds, this.reader.rows(tableRows, count, keepsAll));
    }
  }

  private *underCondition(batch: Batch, matches: Matches, condition: Evaluator): Flow<Batch> {
    const { query, join, reader } = this;
    const { workspace, kernels } = query;
    const matched = workspace.filled(batch.length, 1, 0);
    for (const { rows, count, tableRows } of this.pairs(batch, matches)) {
      const pairs = withColumns(
        selectRows(query, batch, { rows, count }),
        this.buildIds,
        reader.rows(tableRows, count),
      );
      const kept = selectionOf(workspace, trueRows(workspace, query.flat(condition(pairs, 0))), count);
      const keptOf = (all: Address): Address => gather(workspace, 4, all, kept.rows, kept.count);
      if (join.build.loneRows) reader.access.mark(reader.table.marks, keptOf(tableRows), kept.count);
      if (join.probe.loneRows)
        kernels.scatter({
          width: 1,
          values: workspace.filled(kept.count, 1, 1),
          rows: keptOf(rows),
          count: kept.count,
          out: matched,
        });
      if (join.givesPairs) yield* keptRows(this.query, pairs, kept);
      yield;
    }
    if (join.probe.loneRows) yield* this.loneProbeRows(batch, matched);
  }

  /** The pairs with equal keys, a batch at a time. With `allRows`, each of that many rows that has none is paired with -1. */
  private *pairs(batch: Batch, matches: Matches, allRows?: number): Generator<Pairs> {
    const { query, reader } = this;
    const { workspace, kernels } = query;
    const { offsets } = reader.table;
    const spread = (values: Address, byte: number): Address => {
      if (allRows === undefined) return values;
      const all = workspace.filled(allRows, 4, byte);
      kernels.scatter({ width: 4, values, rows: matches.rows, count: matches.count, out: all });
      return all;
    };
    const count = allRows ?? matches.count;
    if (count === 0) return;
    const rows = allRows === undefined ? matches.rows : sequence(workspace, count);
    if (!offsets)
      return yield { rows, count, tableRows: spread(reader.membersAt(matches.ids, matches.count), 0xff) };
    const starts = spread(reader.access.gather(4, offsets, matches.ids, matches.count), 0xff);
    const ends = spread(reader.access.gather(4, offsets + 4, matches.ids, matches.count), 0);
    this.search?.narrow(selectRows(query, batch, matches), starts, ends);
    const { batchRows } = query.settings.tuning;
    const { scratch } = workspace;
    const [progress, paired, positions] = [
      workspace.filled(1, 4, 0),
      scratch.take(batchRows, 4),
      scratch.take(batchRows, 4),
    ];
    for (const mark = scratch.mark(); ; scratch.release(mark)) {
      const size = kernels.pairSpans({
        rows,
        starts,
        ends,
        count,
        progress,
        room: batchRows,
        pairedRows: paired,
        positions,
      });
      if (size === 0) return;
      yield { rows: paired, count: size, tableRows: reader.membersAt(positions, size) };
    }
  }

  private loneProbeRows(batch: Batch, matched: Address): Batch[] {
    const lone = keptRows(this.query, batch, this.loneAmong(matched, batch.length, this.join.probe.loneRows));
    return lone.map((rows) => withColumns(rows, this.buildIds, nullBatch(this.query, rows.length)));
  }

  private loneAmong(matched: Address, length: number, wanted: LoneRows): Selection {
    const { workspace } = this.query;
    return selectionOf(
      workspace,
      wanted === "matched" ? matched : complement(workspace, matched, length),
      length,
    );
  }

  private maskOf({ rows, count }: Selection, length: number): Address {
    const { workspace, kernels } = this.query;
    const mask = workspace.filled(length, 1, 0);
    kernels.scatter({ width: 1, values: workspace.filled(count, 1, 1), rows, count, out: mask });
    return mask;
  }
}
