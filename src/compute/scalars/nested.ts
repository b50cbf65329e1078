import { bitmapOf, isValid, validityOf } from "../../arrow/layout/bitmap.js";
import type { Bitmap, Chunk, ListChunk, StructChunk } from "../../arrow/layout/chunk.js";
import { concatChunks } from "../../arrow/operations/concat.js";
import { spannedItems } from "../../arrow/layout/slice.js";
import { decodeDictionary, takeRows } from "../../arrow/operations/take.js";
import { zipIntoLists } from "../../arrow/operations/zip.js";
import { constantValue } from "../../expr/bound.js";
import { both } from "../../kernels/vectors/masks.js";
import { storeInt32s } from "../../kernels/vectors/store.js";
import type { AnyVector } from "../../kernels/vectors/vector.js";
import { type DataType, innerTypes, INT, itemType, nullable, type TypeOf } from "../../types/data-type.js";
import { SheafError } from "../../types/errors.js";
import { distinctKeys } from "../../types/js-writer.js";
import type { Scalar } from "../../types/scalar.js";
import type { Query } from "../query.js";
import { RowOrder } from "../row-order.js";
import {
  constant,
  onScalars,
  rowByRow,
  type Rows,
  type ScalarImplementation,
  type Site,
  strict,
} from "./evaluator.js";
import { failRow, spellSite } from "./failures.js";

/** An array or map vector, with the items of all its rows end to end. */
interface Lists {
  readonly offsets: Int32Array;
  readonly items: Chunk;
  readonly validity: Bitmap | undefined;
}

function listsOf(query: Query, vector: AnyVector): Lists {
  const list = decodeDictionary(vector.type, query.store(vector)) as ListChunk;
  return {
    offsets: list.offsets.map((offset) => offset - list.offsets[0]),
    items: spannedItems(list),
    validity: list.validity,
  };
}

/** Member `index` of each struct, NULL where the struct is. */
function memberOf(type: DataType, chunk: Chunk, index: number): Chunk {
  const { members, validity, length } = decodeDictionary(type, chunk) as StructChunk;
  if (!validity) return members[index];
  return takeRows(
    innerTypes(type)[index],
    members[index],
    new Int32Array(length).map((_, row) => (isValid(validity, row) ? row : -1)),
  );
}

function wantedRows({ workspace }: Query, { length, validity, active }: Rows): Uint8Array {
  const mask = both(workspace, validity, active, length);
  return mask ? workspace.bytes.slice(mask, mask + length) : new Uint8Array(length).fill(1);
}

/** For each row, the first of its items that equals its needle, or -1. Equal values are those that sort as ties. */
function findItems(query: Query, offsets: Int32Array, items: Chunk, needles: AnyVector): Int32Array {
  const found = new Int32Array(needles.length).fill(-1);
  if (items.length === 0) return found;
  const all = concatChunks(needles.type, [items, query.store(needles)]);
  const order = new RowOrder(query, all.length).thenBy(() => query.load(nullable(needles.type), all));
  const ranks = storeInt32s(query.workspace, order.ranks(), all.length);
  return found.map((_, row) => {
    for (let item = offsets[row]; item < offsets[row + 1]; item++)
      if (ranks[item] === ranks[items.length + row]) return item;
    return -1;
  });
}

function outOfBounds(site: Site, code: string, index: number, size: number): number {
  failRow(
    site,
    () =>
      new SheafError(
        code,
        `In ${spellSite(site)}, the index ${index} is outside an array of ${size}. Check its size first, or set ansi: false to get NULL.`,
      ),
  );
  return -1;
}

/** Reads a map by key, or an array at the position that `locate` gives, which is -1 for none. */
function lookup(locate: (site: Site, index: number, size: number) => number): ScalarImplementation {
  return strict((site) => ([collection, keys], rows) => {
    const { query, type } = site;
    const { offsets, items } = listsOf(query, collection);
    const wanted = wantedRows(query, rows);
    if (collection.type.kind === "map") {
      const pair = itemType(collection.type);
      const found = findItems(query, offsets, memberOf(pair, items, 0), keys).map((item, row) =>
        wanted[row] ? item : -1,
      );
      return query.load(type, takeRows(type, memberOf(pair, items, 1), found));
    }
    const found = storeInt32s(query.workspace, query.flat(keys).values, rows.length).map((index, row) => {
      const position = wanted[row] ? locate(site, index, offsets[row + 1] - offsets[row]) : -1;
      return position < 0 ? -1 : offsets[row] + position;
    });
    return query.load(type, takeRows(type, items, found));
  });
}

const getItem = lookup((site, index, size) =>
  index >= 0 && index < size ? index : outOfBounds(site, "INVALID_ARRAY_INDEX", index, size),
);

const elementAt = lookup((site, index, size) => {
  if (index === 0)
    throw new SheafError(
      "INVALID_INDEX_OF_ZERO",
      `In ${spellSite(site)}, the index is 0. The first element is 1, and the last is -1.`,
    );
  if (Math.abs(index) > size) return outOfBounds(site, "INVALID_ARRAY_INDEX_IN_ELEMENT_AT", index, size);
  return index > 0 ? index - 1 : size + index;
});

const getField = strict(({ query, type, args }) => {
  const owner = args[0].type;
  const struct = (owner.kind === "array" ? owner.element : owner) as TypeOf<"struct">;
  const index = struct.members.findIndex(({ name }) => name === constantValue(args[1]));
  return ([value], { length }) => {
    if (owner.kind === "struct") return query.load(type, memberOf(struct, query.store(value), index));
    const lists = listsOf(query, value);
    return query.load(type, {
      ...lists,
      layout: "list",
      length,
      items: memberOf(struct, lists.items, index),
    });
  };
});

const array: ScalarImplementation = ({ query, type }, args) => {
  if (args.length === 0) return (batch) => constant(query, type, [])(batch.length);
  const [element] = innerTypes(type);
  return (batch, active) =>
    query.load(
      type,
      zipIntoLists(
        element,
        args.map((arg) => query.store(arg(batch, active))),
      ),
    );
};

const namedStruct: ScalarImplementation = ({ query, type }, args) => {
  const values = args.filter((_, i) => i % 2 === 1);
  return (batch, active) =>
    query.load(type, {
      layout: "struct",
      length: batch.length,
      validity: undefined,
      members: values.map((value) => query.store(value(batch, active))),
    });
};

const map: ScalarImplementation = (site, args) => {
  const operation = rowByRow(site, (...values: Scalar[]) => {
    const pairs = values.flatMap((key, i) => (i % 2 === 0 ? [[key, values[i + 1]]] : []));
    if (pairs.some(([key]) => key === null))
      throw new SheafError(
        "NULL_MAP_KEY",
        `A key of ${spellSite(site)} is NULL. Filter such rows out, or use coalesce.`,
      );
    return distinctKeys(pairs);
  });
  return (batch, active) =>
    operation(
      args.map((arg) => arg(batch, active)),
      { length: batch.length, validity: 0, active },
    );
};

/** A map is already stored as an array of pairs. */
const mapEntries = strict(
  ({ query, type }) =>
    ([maps]) =>
      query.load(type, query.store(maps)),
);

const itemPositions = onScalars(() => (items: Scalar[]) => items.map((_, position) => position));

const arraysZip = onScalars(
  () =>
    (...arrays: Scalar[][]) =>
      Array.from({ length: Math.max(...arrays.map(({ length }) => length)) }, (_, i) =>
        arrays.map((items) => items[i] ?? null),
      ),
);

const size: ScalarImplementation =
  ({ query, type, onFailure }, [collection]) =>
  (batch, active) => {
    const { length } = batch;
    const { offsets, validity } = listsOf(query, collection(batch, active));
    const values = new Int32Array(length).map((_, row) =>
      isValid(validity, row) ? offsets[row + 1] - offsets[row] : -1,
    );
    return query.load(type, {
      layout: "fixed",
      length,
      values,
      validity: onFailure === "legacy" ? undefined : validity,
    });
  };

const arrayContains = strict(({ query, type }) => ([arrays, needles], rows) => {
  const { length } = rows;
  const { offsets, items } = listsOf(query, arrays);
  const [found, wanted] = [findItems(query, offsets, items, needles), wantedRows(query, rows)];
  const isKnown = (row: number): boolean => {
    if (found[row] >= 0) return true;
    for (let item = offsets[row]; item < offsets[row + 1]; item++)
      if (!isValid(items.validity, item)) return false;
    return true;
  };
  return query.load(type, {
    layout: "bits",
    length,
    values: bitmapOf(length, (row) => found[row] >= 0),
    validity: validityOf(length, (row) => wanted[row] !== 0 && isKnown(row)),
  });
});

const sortArray = strict(({ query, type, args }) => {
  const ascending = constantValue(args[1]) !== false;
  const [element] = innerTypes(type);
  return ([arrays], { length }) => {
    const { offsets, items, validity } = listsOf(query, arrays);
    if (items.length === 0) return arrays;
    const owners = new Int32Array(items.length);
    for (let row = 0; row < length; row++) owners.fill(row, offsets[row], offsets[row + 1]);
    const order = new RowOrder(query, items.length)
      .thenBy(() =>
        query.load(INT, { layout: "fixed", length: items.length, validity: undefined, values: owners }),
      )
      .thenBy(() => query.load(element, items), { descending: !ascending, nullsFirst: ascending });
    return query.load(type, {
      layout: "list",
      length,
      validity,
      offsets,
      items: takeRows(element, items, order.toArray()),
    });
  };
});

/** The functions that build and read arrays, structs and maps. */
export const nested: Record<string, ScalarImplementation> = {
  array,
  arrays_zip: arraysZip,
  item_positions: itemPositions,
  map_entries: mapEntries,
  array_contains: arrayContains,
  element_at: elementAt,
  get_field: getField,
  get_item: getItem,
  map,
  named_struct: namedStruct,
  size,
  sort_array: sortArray,
};
