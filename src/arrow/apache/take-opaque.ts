import {
  Data,
  type DataType as ArrowType,
  type Dictionary,
  Type,
  type Union,
  UnionMode,
  Vector,
} from "apache-arrow";
import { SheafError } from "../../types/errors.js";
import { bitAt, bitmapOf } from "../layout/bitmap.js";
import { bytesOf } from "../layout/chunk.js";
import { offsetsOf } from "../layout/offsets.js";

/** A row of some Arrow data, or undefined for NULL. */
type Place = { readonly data: Data; readonly row: number } | undefined;

/** What Arrow data holds besides its validity. */
interface Parts {
  readonly offsets?: Int32Array | BigInt64Array;
  readonly values?: ArrayBufferView;
  readonly typeIds?: Int8Array;
  readonly children?: Data[];
  readonly dictionary?: Vector;
  readonly buffers?: Uint8Array[];
}

const VIEW_BYTES = 16;
const INLINE_BYTES = 12;

/** A copy of the chosen rows of Arrow data of any type, whose pieces lie end to end. Row -1 gives NULL. */
export function takeOpaque(type: ArrowType, pieces: readonly Data[], rows: Int32Array): Data {
  const starts = offsetsOf(pieces.length, (i) => pieces[i].length);
  const locate = (row: number): Place => {
    let [low, high] = [0, pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= row) low = middle;
      else high = middle - 1;
    }
    return { data: pieces[low], row: row - starts[low] };
  };
  return copyRows(
    type,
    Array.from(rows, (row) => (row < 0 ? undefined : locate(row))),
  );
}

function copyRows(type: ArrowType, chosen: readonly Place[]): Data {
  const { length } = chosen;
  if (type.typeId === Type.Null) return new Data(type, 0, length, length);
  // A union has no validity of its own: its NULLs are those of its children.
  const isUnion = type.typeId === Type.Union;
  const places = isUnion
    ? chosen
    : chosen.map((place) => (place?.data.getValid(place.row) ? place : undefined));
  const nullCount = isUnion ? 0 : places.filter((place) => !place).length;
  const validity = nullCount > 0 ? bitmapOf(length, (i) => places[i] !== undefined).bytes : undefined;
  const { offsets, values, typeIds, children, dictionary, buffers } = copyParts(type, places);
  const own = [offsets, values, validity, typeIds] as Data["buffers"];
  return new Data(type, 0, length, nullCount, own, children, dictionary, buffers);
}

function copyParts(type: ArrowType, places: readonly Place[]): Parts {
  const { stride } = new Data(type, 0, 0);
  const childAt = (place: Place, index: number, row = place?.row ?? 0): Place =>
    place && { data: place.data.children[index], row };
  switch (type.typeId) {
    case Type.Bool: {
      const isTrue = (place: Place): boolean =>
        place !== undefined && bitAt({ bytes: place.data.values, offset: place.data.offset }, place.row);
      return { values: bitmapOf(places.length, (i) => isTrue(places[i])).bytes };
    }
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary: {
      const offsets = offsetsOf(places.length, (i) => sizeOf(places[i]));
      const values = new Uint8Array(offsets[places.length]);
      places.forEach((place, i) => {
        if (place)
          values.set(place.data.values.subarray(startOf(place), startOf(place) + sizeOf(place)), offsets[i]);
      });
      return { offsets: asWideAs(type, offsets), values };
    }
    case Type.List:
    case Type.LargeList:
    case Type.Map: {
      const offsets = offsetsOf(places.length, (i) => sizeOf(places[i]));
      const items = places.flatMap((place) =>
        Array.from({ length: sizeOf(place) }, (_, i) => childAt(place, 0, startOf(place) + i)),
      );
      return { offsets: asWideAs(type, offsets), children: [copyRows(type.children[0].type, items)] };
    }
    case Type.FixedSizeList: {
      const items = places.flatMap((place) =>
        Array.from({ length: stride }, (_, i) => childAt(place, 0, stride * (place?.row ?? 0) + i)),
      );
      return { children: [copyRows(type.children[0].type, items)] };
    }
    case Type.Struct:
      return {
        children: type.children.map((field, i) =>
          copyRows(
            field.type,
            places.map((place) => childAt(place, i)),
          ),
        ),
      };
    case Type.Union:
      return copyUnion(type as Union, places);
    case Type.Dictionary:
      return copyDictionary(type as Dictionary, places);
    case Type.Utf8View:
    case Type.BinaryView:
      return copyViews(places);
    default:
      return { values: copyFixed(new type.ArrayType(places.length * stride), places) };
  }
}

function startOf(place: Place): number {
  return place ? Number(place.data.valueOffsets[place.row]) : 0;
}

function sizeOf(place: Place): number {
  return place ? Number(place.data.valueOffsets[place.row + 1]) - startOf(place) : 0;
}

function asWideAs(type: ArrowType, offsets: Int32Array): Int32Array | BigInt64Array {
  return type.OffsetArrayType.BYTES_PER_ELEMENT === 8
    ? BigInt64Array.from(offsets, (offset) => BigInt(offset))
    : offsets;
}

function copyFixed<T extends ArrayBufferView>(values: T, places: readonly Place[]): T {
  const bytes = bytesOf(values);
  const width = bytes.length / places.length;
  places.forEach((place, i) => {
    if (place)
      bytes.set(bytesOf(place.data.values).subarray(place.row * width, (place.row + 1) * width), i * width);
  });
  return values;
}

function copyViews(places: readonly Place[]): Parts {
  const values = copyFixed(new Uint8Array(places.length * VIEW_BYTES), places);
  const views = new Int32Array(values.buffer);
  const offsets = offsetsOf(places.length, (i) => (views[4 * i] > INLINE_BYTES ? views[4 * i] : 0));
  const buffer = new Uint8Array(offsets[places.length]);
  places.forEach((place, i) => {
    const [size, , index, start] = views.subarray(4 * i, 4 * i + 4);
    if (!place || size <= INLINE_BYTES) return;
    buffer.set(place.data.variadicBuffers[index].subarray(start, start + size), offsets[i]);
    views.set([0, offsets[i]], 4 * i + 2);
  });
  return { values, buffers: [buffer] };
}

function copyUnion(type: Union, places: readonly Place[]): Parts {
  const typeIds = Int8Array.from(places, (place) =>
    place ? place.data.typeIds[place.row] : type.typeIds[0],
  );
  const isDense = type.mode === UnionMode.Dense;
  const offsets = new Int32Array(places.length);
  const chosen = type.children.map((): Place[] => []);
  places.forEach((place, i) => {
    const index = type.typeIdToChildIndex[typeIds[i]];
    const inner = place && { data: place.data.children[index], row: isDense ? startOf(place) : place.row };
    if (isDense) offsets[i] = chosen[index].push(inner) - 1;
    else chosen.forEach((child, other) => child.push(other === index ? inner : undefined));
  });
  const children = type.children.map((field, i) => copyRows(field.type, chosen[i]));
  return { typeIds, offsets: isDense ? offsets : undefined, children };
}

function copyDictionary(type: Dictionary, places: readonly Place[]): Parts {
  const starts = new Map<Vector | undefined, number>();
  const entries: Place[] = [];
  const values = new type.indices.ArrayType(places.length) as Int32Array | BigInt64Array;
  const capacity = 2 ** (type.indices.bitWidth - Number(type.indices.isSigned));
  places.forEach((place, i) => {
    if (!place) return;
    const { dictionary } = place.data;
    if (!starts.has(dictionary)) {
      starts.set(dictionary, entries.length);
      for (const data of dictionary?.data ?? [])
        for (let row = 0; row < data.length; row++) entries.push({ data, row });
    }
    const code = (starts.get(dictionary) ?? 0) + Number(place.data.values[place.row]);
    if (code >= capacity) {
      throw new SheafError(
        "EXCEED_LIMIT_LENGTH",
        `The dictionaries of a ${String(type)} column together outgrow its indices. Give it wider indices in Arrow.`,
      );
    }
    if (values.BYTES_PER_ELEMENT === 8) (values as BigInt64Array)[i] = BigInt(code);
    else (values as Int32Array)[i] = code;
  });
  return { values, dictionary: new Vector([copyRows(type.dictionary, entries)]) };
}
