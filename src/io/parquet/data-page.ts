// One data page in kernel memory. Its levels are decoded when it is opened, and its values a stretch at a time.
import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import type { Mask } from "../../kernels/vectors/vector.js";
import { type ColumnChunk, loadPage, type Page } from "./pages.js";
import { bitWidth, runsIn, type Span } from "./spans.js";
import { demand, Encoding } from "./thrift.js";
import { storedCodes, storedValues, type ValueReader } from "./values.js";

/** Some consecutive levels of a page, with a stored value or a code for each that reaches the leaf. */
export interface Stretch {
  readonly items: Address;
  readonly count: number;
  /** Which levels have an item. */
  readonly validity: Mask;
}

/** A page that has been read and decompressed. It lies in the scratch memory that was in use when it was made. */
export class DataPage {
  /** Whether its items are positions in the chunk's dictionary. */
  readonly isCoded: boolean;
  /** A byte for each level, or 0 where all are the column's greatest. */
  readonly definitions: Address;
  readonly repetitions: Address;
  private readonly maxDefinition: number;
  private readonly readItems: ValueReader | undefined;
  /** How many items come before some level. */
  private counted = { levels: 0, items: 0 };

  constructor(
    private readonly workspace: Workspace,
    chunk: ColumnChunk,
    page: Page,
    dictionarySize: number,
  ) {
    const { leaf } = chunk;
    const { entries, encoding } = page;
    const { definition, repetition, values } = loadPage(workspace, chunk, page);
    this.maxDefinition = leaf.maxDefinition;
    this.definitions = isOneRun(workspace, definition, leaf.maxDefinition, entries)
      ? 0
      : decodeLevels(workspace, definition, leaf.maxDefinition, entries);
    this.repetitions = leaf.maxRepetition && decodeLevels(workspace, repetition, leaf.maxRepetition, entries);
    this.isCoded = dictionarySize > 0 && isCoded(page);
    const count = this.itemsAmong(0, entries);
    if (count === 0) return;
    this.readItems = isCoded(page)
      ? storedCodes(workspace, values, dictionarySize)
      : storedValues(workspace, leaf, encoding, values, count);
  }

  /** The `length` levels from the one at `first`. */
  read(first: number, length: number): Stretch {
    const { workspace, definitions } = this;
    if (!definitions) return { items: this.readItems!(first, length), count: length, validity: 0 };
    const from = this.counted.levels <= first ? this.counted : { levels: 0, items: 0 };
    const before = from.items + this.itemsAmong(from.levels, first - from.levels);
    this.counted = { levels: first, items: before };
    const validity = workspace.scratch.take(length, 1);
    const count = workspace.kernels.parquetLevelMask({
      levels: definitions + first,
      count: length,
      wanted: this.maxDefinition,
      mask: validity,
    });
    return {
      items: count > 0 ? this.readItems!(before, count) : 0,
      count,
      validity: count < length ? validity : 0,
    };
  }

  private itemsAmong(first: number, length: number): number {
    const { workspace, definitions } = this;
    return definitions
      ? workspace.kernels.parquetLevelMask({
          levels: definitions + first,
          count: length,
          wanted: this.maxDefinition,
          mask: 0,
        })
      : length;
  }
}

function isCoded({ encoding }: Page): boolean {
  return encoding === Encoding.Dictionary || encoding === Encoding.PlainDictionary;
}

/** Whether the levels are the greatest one repeated, as most writers say of a page without NULLs. */
function isOneRun({ bytes }: Workspace, { at, end }: Span, maxLevel: number, count: number): boolean {
  if (maxLevel === 0) return true;
  let header = 0;
  for (let factor = 1; at < end && factor < 2 ** 35; factor *= 128) {
    header += (bytes[at] & 0x7f) * factor;
    if (bytes[at++] < 0x80) return header === 2 * count && at < end && bytes[at] === maxLevel;
  }
  return false;
}

function decodeLevels(workspace: Workspace, span: Span, maxLevel: number, count: number): Address {
  const { kernels, scratch } = workspace;
  const [runs, levels] = [runsIn(workspace, span, bitWidth(maxLevel)), scratch.take(count, 1)];
  demand(
    kernels.parquetRuns({ runs, first: 0, count, width: 1, out: levels }) &&
      kernels.parquetLargest({ values: levels, count, width: 1 }) <= maxLevel,
    "a page's levels are malformed",
  );
  return levels;
}
