import { type DataType as ArrowType, Null, Type, type Vector } from "apache-arrow";
import type { TypeOf } from "../../types/data-type.js";
import { validityOf } from "../layout/bitmap.js";
import type { DictionaryChunk } from "../layout/chunk.js";

/** A type is plain data, so this is how a result without a single value still finds its Arrow type. */
const ARROW_TYPES = new Map<string, ArrowType>();

/** The type that carries values of an Arrow type which no kernel knows. */
export function opaqueType(arrowType: ArrowType): TypeOf<"opaque"> {
  const arrowName = String(arrowType).replaceAll("<", "(").replaceAll(">", ")");
  ARROW_TYPES.set(arrowName, arrowType);
  return Object.freeze({ kind: "opaque", arrowName, nullable: false });
}

/** The Arrow type behind an opaque type, or Arrow's Null if no column has had it. */
export function arrowTypeOfOpaque(type: TypeOf<"opaque">): ArrowType {
  return ARROW_TYPES.get(type.arrowName) ?? new Null();
}

/** The rows of a vector, untouched, as a dictionary with an entry for each. */
export function opaqueChunk(vector: Vector): DictionaryChunk {
  const { length } = vector;
  const isDictionary = vector.type.typeId === Type.Dictionary;
  const validity = validityOf(length, (row) =>
    isDictionary ? vector.get(row) !== null : vector.isValid(row),
  );
  const codes = new Int32Array(length);
  for (let row = 0; row < length; row++) codes[row] = row;
  return {
    layout: "dictionary",
    length,
    validity,
    codes,
    dictionary: { layout: "opaque", length, validity, vector },
  };
}
