// Exact percentiles of large groups from few of their values. It is a bet, which is lost where the values drift from
// the first rows to the last; the aggregate is then run again, and keeps them all.
import { Storage } from "../../kernels/codes.js";
import { Growable } from "../../kernels/memory/growable.js";
import type { Address } from "../../kernels/memory/heap.js";
import { selectionOf } from "../../kernels/vectors/masks.js";
import { type AnyVector, gather } from "../../kernels/vectors/vector.js";
import { BINARY, type DataType } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import type { Query } from "../query.js";
import { OrderStatistics } from "./order-statistics.js";
import { recordsAsColumn, recordsOfColumn, recordType } from "./state-lists.js";

const MISSED = "PERCENTILE_OUTSIDE_BRACKET";

/** The brackets are drawn closer each time that the rows have grown this many times. */
const GROWTH = 4;
const BRACKET_BYTES = 32;

/** Whether an error says that the bet was lost. */
export function missedBracket(error: unknown): boolean {
  return error instanceof SheafError && error.code === MISSED;
}

/** Keeps the values near one ascending fraction of each group, and counts the others. */
export class BracketedValues extends OrderStatistics {
  static override readonly keepsRows = false;
  readonly stateTypes = [recordType(BRACKET_BYTES), BINARY];
  private readonly brackets: Growable;
  private rows = 0;
  private rowsWhenNarrowed = 0;
  private isSettled = false;

  constructor(
    query: Query,
    types: readonly DataType[],
    private readonly fraction: number,
  ) {
    super(query, types);
    this.brackets = new Growable(query.workspace, BRACKET_BYTES);
  }

  override resize(groupCount: number): void {
    super.resize(groupCount);
    this.brackets.resize(groupCount);
  }

  override expectRows(): void {}

  override update(inputs: readonly AnyVector[], groups: Address, length: number): void {
    super.update(inputs, groups, length);
    this.rows += length;
    if (this.rows < GROWTH * this.rowsWhenNarrowed) return;
    this.rowsWhenNarrowed = this.rows;
    this.query.workspace.scratch.scoped(() => this.narrow());
  }

  override merge(source: this, into: Address): void {
    this.query.kernels.combineBrackets({
      brackets: this.brackets.address,
      source: source.brackets.address,
      into,
      count: source.groupCount,
    });
    super.merge(source, into);
  }

  saveState(): AnyVector[] {
    this.query.workspace.scratch.scoped(() => this.narrow());
    const values = this.toColumn();
    return [recordsAsColumn(this.query, this.brackets), values];
  }

  mergeState([brackets, values]: readonly AnyVector[], into: Address, length: number): void {
    const { query } = this;
    query.kernels.combineBrackets({
      brackets: this.brackets.address,
      source: recordsOfColumn(query, brackets, BRACKET_BYTES),
      into,
      count: length,
    });
    this.addColumn(values, into);
  }

  override bucket(): Address {
    if (!this.isSettled) this.dropOutsiders();
    this.isSettled = true;
    return this.checked(super.bucket());
  }

  protected override get leftOut(): Address {
    return this.brackets.address;
  }

  protected override log(storage: Storage, values: Address, groups: Address, length: number): void {
    const { workspace, kernels } = this.query;
    const inside = workspace.scratch.take(length, 1);
    kernels.markInBrackets({ storage, brackets: this.leftOut, values, groups, count: length, inside });
    const { rows, count } = selectionOf(workspace, inside, length);
    const kept = gather(workspace, storage === Storage.Int32 ? 4 : 8, values, rows, count);
    super.log(storage, kept, gather(workspace, 4, groups, rows, count), count);
  }

  private narrow(): void {
    const { workspace, kernels } = this.query;
    const { ordinals, owners, groupCount } = this;
    this.dropOutsiders();
    const offsets = workspace.scratch.take(groupCount + 1, 4);
    kernels.groupOffsets({ owners: owners.address, count: owners.length, groupCount, offsets });
    const cursors = workspace.copyIn(workspace.view(Int32Array, this.checked(offsets), groupCount).slice());
    const byGroup = workspace.scratch.take(owners.length, 8);
    kernels.bucketOrdinals({
      ordinals: ordinals.address,
      owners: owners.address,
      count: owners.length,
      cursors,
      out: byGroup,
    });
    kernels.narrowBrackets({
      brackets: this.leftOut,
      ordinals: byGroup,
      offsets,
      groupCount,
      fraction: this.fraction,
    });
    this.dropOutsiders();
  }

  private dropOutsiders(): void {
    const { ordinals, owners } = this;
    const { length } = owners;
    ordinals.length = owners.length = 0;
    this.log(Storage.Int64, ordinals.address, owners.address, length);
  }

  private checked(offsets: Address): Address {
    if (
      this.query.kernels.bracketsHold({
        brackets: this.leftOut,
        offsets,
        groupCount: this.groupCount,
        fraction: this.fraction,
      })
    )
      return offsets;
    throw new SheafError(MISSED, "A percentile lies outside the values that were kept for it.");
  }
}
