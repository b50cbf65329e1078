import type { Address } from "../../kernels/memory/heap.js";
import { both, onlyIds } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, sequence } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { KeyColumn, type Lane } from "./key-column.js";
import { KeyLayout, type LaneShape, type Range } from "./key-layout.js";
import { PackedKeys } from "./packed-keys.js";

/** Past this many keys, repacking them all is dear enough that a lane grows by several bits at once. */
const MANY_KEYS = 1 << 18;
const GROWTH_WITH_MANY_KEYS = 6;

const REPACK_ROWS = 4096;

/**
 * Gives the different keys dense ids, in the order that they first appear. All NULLs are one key,
 * all NaNs are one, and so are the two zeros. Grouping, DISTINCT and IN all rest on it.
 *
 * It learns each lane's range from the rows as they come, and repacks its keys when one outgrows its bits.
 */
export class KeyTable {
  private readonly columns: readonly KeyColumn[];
  private readonly shapes: { -readonly [K in keyof LaneShape]: LaneShape[K] }[];
  /** Where each column's lanes start among `shapes`. */
  private readonly firstLanes: number[] = [0];
  private packed: PackedKeys;
  /** Once the keys are renumbered, the ids count NULL, if it is a key, and then from `least` up. A stray key ends that. */
  private counting: { least: number; hasNull: boolean } | "not yet" | "no more" = "not yet";

  constructor(
    private readonly query: Query,
    types: readonly DataType[],
  ) {
    this.columns = types.map((type) => new KeyColumn(query, type));
    this.shapes = this.columns.flatMap((column) => column.shapes.map((shape) => ({ ...shape })));
    this.columns.forEach(({ shapes }, i) => this.firstLanes.push(this.firstLanes[i] + shapes.length));
    this.packed = new PackedKeys(query, this.shapes, new KeyLayout(this.shapes));
  }

  /** How many different keys there are. */
  get size(): number {
    return this.packed.size;
  }

  /** Each row's Int32 id, adding the keys that are new. */
  insert(keys: readonly AnyVector[], length: number): Address {
    const counted = this.countedIds(keys[0], length);
    if (counted) return counted;
    const lanes = this.columns.flatMap((column, i) => column.encode(keys[i], true));
    this.makeRoom(lanes, length);
    return this.packed.idsOf(lanes, length, true);
  }

  /** As `insert`, but with no ids, which needs less memory. A table takes only one of the two. */
  add(keys: readonly AnyVector[], length: number): void {
    const lanes = this.columns.flatMap((column, i) => column.encode(keys[i], true));
    this.makeRoom(lanes, length);
    this.packed.add(lanes, length);
  }

  /** Makes room for about that many keys in all. */
  expect(size: number): void {
    this.packed.expect(size);
  }

  /**
   * If a lone key has come to take every value in a range, numbers them in that order, so that later rows need
   * no lookup. Returns the new Int32 id of each old one, or 0 if nothing changed.
   */
  renumberIfComplete(): Address {
    const { query, shapes, packed: old } = this;
    if (this.counting !== "not yet" || shapes.length !== 2 || shapes[1].wide || !shapes[1].range) return 0;
    const [least, greatest] = [Number(shapes[1].range.least), Number(shapes[1].range.greatest)];
    const hasNull = shapes[0].range?.greatest === 1n;
    if (old.size !== greatest - least + 1 + Number(hasNull)) return 0;
    const validity = hasNull ? query.workspace.filled(old.size, 1, 1) : 0;
    if (hasNull) query.workspace.bytes[validity] = 0;
    const inOrder = { values: sequence(query.workspace, old.size, least - Number(hasNull)), validity };
    this.packed = new PackedKeys(query, shapes, old.layout);
    this.packed.idsOf([this.columns[0].nullLane(validity, old.size), inOrder], old.size, true);
    this.counting = { least, hasNull };
    const newIds = this.packed.idsOf(this.lanesOf(old, 0, old.size), old.size, true);
    old.free();
    return newIds;
  }

  /** Each row's Int32 id, or -1 if its key is not here. */
  find(keys: readonly AnyVector[], length: number): Address {
    const { workspace, kernels } = this.query;
    if (this.size === 0) return workspace.filled(length, 4, 0xff);
    const lanes = this.columns.flatMap((column, i) => column.encode(keys[i], false));
    const possible: Mask = workspace.filled(length, 1, 1);
    lanes.forEach(({ values, validity }, i) => {
      const { wide, range = { least: 1n, greatest: 0n } } = this.shapes[i];
      if (values) kernels.keepInRange(wide, values, validity, range.least, range.greatest, length, possible);
    });
    const packable = lanes.map(({ values, validity }) => ({
      values,
      validity: both(workspace, validity, possible, length),
    }));
    return onlyIds(workspace, this.packed.idsOf(packable, length, false), possible, length);
  }

  /** One column of the keys, from id `start` on. */
  column(index: number, start: number = 0, length: number = this.size): AnyVector {
    const first = this.firstLanes[index];
    const mayBeNull = this.packed.layout.places[first].bits > 0;
    const lanes = this.columns[index].shapes.map((_, i) =>
      i > 0 || mayBeNull ? this.packed.unpack(first + i, start, length) : 0,
    );
    return this.columns[index].decode(lanes, length, mayBeNull);
  }

  /** Gives the memory back. The table must not be used again. */
  free(): void {
    this.packed.free();
    for (const column of this.columns) column.free();
  }

  /** The ids of some rows, if the keys have been renumbered and these are all among them. Otherwise 0. */
  private countedIds(key: AnyVector, length: number): Address {
    if (typeof this.counting === "string") return 0;
    const { workspace, kernels } = this.query;
    const { least, hasNull } = this.counting;
    // A dictionary is numbered whole, so an earlier one may have left numbers that no row has.
    const allAreKeys = this.columns[0].numbered === this.size - Number(hasNull);
    const [{ values, validity, range }] = this.columns[0].valueLanes(key, true);
    // Plain text is numbered as it comes, so what is new in it only lengthens the range.
    if (range && allAreKeys && !key.dictionary)
      this.countUpTo(Number(range.greatest) + 1 + Number(hasNull), range);
    const size = this.size - Number(hasNull);
    if (range && range.greatest < size && !validity && !hasNull) return values;
    const ids = workspace.scratch.take(length, 4);
    const fits =
      (hasNull || !validity) &&
      kernels.countFrom(values, validity, least, size, Number(hasNull), length, ids);
    if (fits) return ids;
    this.counting = "no more";
    return 0;
  }

  /** Adds the keys at the top of a range of text, until there are that many in all. */
  private countUpTo(size: number, range: Range): void {
    const count = size - this.size;
    if (count <= 0) return;
    const values = sequence(this.query.workspace, count, Number(range.greatest) + 1 - count);
    const lanes = [this.columns[0].nullLane(0, count), { values, validity: 0, range }];
    this.makeRoom(lanes, count);
    this.packed.idsOf(lanes, count, true);
  }

  /** Some of a table's keys, fit to be packed again. */
  private lanesOf(packed: PackedKeys, start: number, length: number): Lane[] {
    let lane = 0;
    return this.columns.flatMap((column) =>
      column.relane(
        column.shapes.map(() => packed.unpack(lane++, start, length)),
        length,
      ),
    );
  }

  private makeRoom(lanes: readonly Lane[], length: number): void {
    const grown = lanes.map((lane, i) =>
      widest(this.shapes[i].range, lane.range ?? this.measure(lane, this.shapes[i], length)),
    );
    grown.forEach((range, i) => (this.shapes[i].range = range));
    if (!this.packed.layout.holds(this.shapes)) this.repack();
  }

  private measure({ values, validity }: Lane, { wide }: LaneShape, length: number): Range | undefined {
    const { workspace, kernels } = this.query;
    const out = workspace.scratch.take(4, 8);
    kernels.laneRange(wide, values, validity, length, out);
    const [least, greatest] = workspace.view(BigInt64Array, out, 2);
    return least <= greatest ? { least, greatest } : undefined;
  }

  private repack(): void {
    const { query, shapes, packed: old } = this;
    const layout = new KeyLayout(shapes, old.layout, old.size > MANY_KEYS ? GROWTH_WITH_MANY_KEYS : 1);
    this.packed = new PackedKeys(query, shapes, layout);
    for (let start = 0; start < old.size; start += REPACK_ROWS) {
      const length = Math.min(REPACK_ROWS, old.size - start);
      query.workspace.scratch.scoped(() => this.packed.idsOf(this.lanesOf(old, start, length), length, true));
    }
    old.free();
  }
}

function widest(a: Range | undefined, b: Range | undefined): Range | undefined {
  if (!a || !b || (a.least <= b.least && a.greatest >= b.greatest)) return a ?? b;
  return {
    least: a.least < b.least ? a.least : b.least,
    greatest: a.greatest > b.greatest ? a.greatest : b.greatest,
  };
}
