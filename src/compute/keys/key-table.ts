// Gives each different key a dense id: 0, 1, 2 and so on. Grouping, DISTINCT and IN all rest on it.
//
// A key goes through three steps, a batch at a time:
//
// 1. Each column becomes integer components (`KeyColumn`): a NULL flag, then the value. Text is numbered first.
// 2. The components are bit-packed (`KeyLayout`), each as its distance from a base, in as few bits as have been needed.
// 3. The packed key is looked up (`PackedKeys`): in an array if it has few bits, and else in a hash table.
//
//     city    year      components       packed: 1 bit of city, 2 of year - 2023      id
//     Oslo    2024      0 0   0 2024     0 01                                         0
//     Rome    2026      0 1   0 2026     1 11                                         1
//     Oslo    2024      0 0   0 2024     0 01                                         0
//
// One column that has taken every value of a range can skip the last two steps: see `CompleteRange`.
//
// Invariants:
// - All NULLs are one key, all NaNs are one, and so are the two zeros.
// - Ids follow the order in which keys first appear. Only `renumberIfComplete` changes an id.
// - `packed` holds every key under its id, whichever way that id was found.
// - The layout covers each component's range. Before a batch would break that, every key is packed again.
import type { Address } from "../../kernels/memory/heap.js";
import { both, onlyIds } from "../../kernels/vectors/masks.js";
import { type AnyVector, type Mask, sequence } from "../../kernels/vectors/vector.js";
import type { DataType } from "../../types/data-type.js";
import type { Query } from "../query.js";
import { CompleteRange } from "./complete-range.js";
import { type Component, KeyColumn } from "./key-column.js";
import { type ComponentShape, KeyLayout, type Range, spanning } from "./key-layout.js";
import { measureRange } from "./measure-range.js";
import { PackedKeys } from "./packed-keys.js";

/** Past this many hashed keys, repacking them all costs enough that a component grows by several bits at once. */
const MANY_KEYS = 1 << 18;
const GROWTH_WITH_MANY_KEYS = 6;

const REPACK_ROWS = 4096;

const EMPTY_RANGE: Range = { least: 1n, greatest: 0n };

/** The different keys of some columns, and the id of each. */
export class KeyTable {
  private readonly columns: readonly KeyColumn[];
  /** Of every column's components in turn. Their ranges grow as rows come. */
  private readonly shapes: { -readonly [K in keyof ComponentShape]: ComponentShape[K] }[];
  /** Where each column's components start among `shapes`. */
  private readonly firstComponents: number[] = [0];
  private packed: PackedKeys;
  /** Set from a renumbering until the first key outside the range. */
  private complete: CompleteRange | undefined;
  /** A renumbering makes the owner move all its state, so there is at most one. */
  private wasRenumbered = false;

  constructor(
    private readonly query: Query,
    types: readonly DataType[],
  ) {
    this.columns = types.map((type) => new KeyColumn(query, type));
    this.shapes = this.columns.flatMap((column) => column.shapes.map((shape) => ({ ...shape })));
    this.columns.forEach(({ shapes }, i) =>
      this.firstComponents.push(this.firstComponents[i] + shapes.length),
    );
    this.packed = new PackedKeys(query, this.shapes, new KeyLayout(this.shapes));
  }

  /** How many different keys there are. */
  get size(): number {
    return this.packed.size;
  }

  /** Each row's Int32 id, adding the keys that are new. */
  insert(keys: readonly AnyVector[], length: number): Address {
    if (this.complete) {
      const ids = this.idsInRange(this.complete, keys[0], length);
      if (ids) return ids;
      this.complete = undefined;
    }
    return this.insertComponents(this.encode(keys, true), length);
  }

  /** As `insert`, but with no ids, which needs less memory. A table takes only one of the two. */
  add(keys: readonly AnyVector[], length: number): void {
    const components = this.encode(keys, true);
    this.makeRoom(components, length);
    this.packed.add(components, length);
  }

  /** Each row's Int32 id, or -1 if its key is not here. */
  find(keys: readonly AnyVector[], length: number): Address {
    const { workspace, kernels } = this.query;
    if (this.size === 0) return workspace.filled(length, 4, 0xff);
    const components = this.encode(keys, false);
    // A value outside its component's range cannot be packed, and is in no key. Such rows are masked out.
    const inRange: Mask = workspace.filled(length, 1, 1);
    components.forEach(({ values, validity }, i) => {
      const { isInt64, range = EMPTY_RANGE } = this.shapes[i];
      if (values)
        kernels.keepInRange({
          wide: isInt64,
          values,
          validity,
          least: range.least,
          greatest: range.greatest,
          count: length,
          mask: inRange,
        });
    });
    const packable = components.map(({ values, validity }) => ({
      values,
      validity: both(workspace, validity, inRange, length),
    }));
    return onlyIds(workspace, this.packed.find(packable, length), inRange, length);
  }

  /**
   * If the keys are a complete range, numbers them in its order, so that later rows need no lookup. Returns the new
   * Int32 id of each old one, or 0 if nothing changed.
   */
  renumberIfComplete(): Address {
    const { query, shapes, packed: old, size } = this;
    const complete = this.wasRenumbered ? undefined : CompleteRange.of(query, shapes, size);
    if (!complete) return 0;
    const inOrder = complete.keysInOrder(size);
    this.packed = new PackedKeys(query, shapes, old.layout);
    this.packed.insert([this.columns[0].nullFlags(inOrder.validity, size), inOrder], size);
    [this.complete, this.wasRenumbered] = [complete, true];
    const newIds = this.packed.insert(this.componentsOf(old, 0, size), size);
    old.free();
    return newIds;
  }

  /** One column of the keys, from id `start` on. */
  column(index: number, start: number = 0, length: number = this.size): AnyVector {
    const first = this.firstComponents[index];
    // The NULL flag takes no bit until a row has needed one.
    const mayBeNull = this.packed.layout.places[first].bits > 0;
    const unpacked = this.columns[index].shapes.map((_, i) =>
      i > 0 || mayBeNull ? this.packed.unpack(first + i, start, length) : 0,
    );
    return this.columns[index].decode(unpacked, length, mayBeNull);
  }

  /** Gives the memory back. The table must not be used again. */
  free(): void {
    this.packed.free();
    for (const column of this.columns) column.free();
  }

  private encode(keys: readonly AnyVector[], addsText: boolean): Component[] {
    return this.columns.flatMap((column, i) => column.encode(keys[i], addsText));
  }

  private insertComponents(components: readonly Component[], length: number): Address {
    this.makeRoom(components, length);
    return this.packed.insert(components, length);
  }

  /** The ids of some rows, or 0 if one of them lies outside the range. */
  private idsInRange(complete: CompleteRange, key: AnyVector, length: number): Address {
    const [column] = this.columns;
    // A dictionary is numbered whole, so an earlier one may have left numbers that are no row's key.
    const isEveryTextAKey = column.textCount === complete.valueCount(this.size);
    const [value] = column.valueComponents(key, true);
    // Plain text is numbered as it comes, so each new number is some row's key, and only lengthens the range.
    if (value.range && isEveryTextAKey && !key.dictionary) this.addTextsUpTo(value.range, complete);
    return complete.idsOf(value, length, this.size);
  }

  /** Makes a key of each number at the top of a range of text that is not one yet. */
  private addTextsUpTo(range: Range, complete: CompleteRange): void {
    const first = complete.valueCount(this.size);
    const count = Number(range.greatest) + 1 - first;
    if (count <= 0) return;
    const values = sequence(this.query.workspace, count, first);
    this.insertComponents([this.columns[0].nullFlags(0, count), { values, validity: 0, range }], count);
  }

  /** Widens each range to take in these rows, and the layout if it no longer covers them. */
  private makeRoom(components: readonly Component[], length: number): void {
    const ranges = components.map(
      ({ range, values, validity }, i) =>
        range ?? measureRange(this.query, { wide: this.shapes[i].isInt64, values, validity }, length),
    );
    this.shapes.forEach((shape, i) => (shape.range = spanning(shape.range, ranges[i])));
    if (!this.packed.layout.covers(this.shapes)) this.repack();
  }

  /** Keys are entered in the order of their ids, and so keep them. */
  private repack(): void {
    const { query, shapes, packed: old } = this;
    const isCostly = old.size > MANY_KEYS && !old.isDirect;
    const layout = new KeyLayout(shapes, old.layout, isCostly ? GROWTH_WITH_MANY_KEYS : 1);
    this.packed = new PackedKeys(query, shapes, layout, old.size);
    for (let start = 0; start < old.size; start += REPACK_ROWS) {
      const length = Math.min(REPACK_ROWS, old.size - start);
      query.workspace.scratch.scoped(() => this.packed.insert(this.componentsOf(old, start, length), length));
    }
    old.free();
  }

  /** Some packed keys, fit to be packed again. */
  private componentsOf(packed: PackedKeys, start: number, length: number): Component[] {
    return this.columns.flatMap((column, i) => {
      const unpacked = column.shapes.map((_, j) => packed.unpack(this.firstComponents[i] + j, start, length));
      return column.asComponents(unpacked, length);
    });
  }
}
