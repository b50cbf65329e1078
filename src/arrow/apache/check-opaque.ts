import { type Data, Type, type Union, UnionMode } from "apache-arrow";
import { malformed } from "./arrow-data.js";
import { checkArrowType } from "./check-type.js";
import { checkIndices, filledRows } from "./import-data.js";
import { checkedBoundaries, importBytes } from "./import-spans.js";

/** Checks the buffers of Arrow data that is carried along unread, since copying its rows trusts them. */
export function checkOpaque(whole: Data): void {
  if (whole.typeId === Type.Null) return;
  if (whole.typeId === Type.Union) return checkUnion(whole);
  checkArrowType(whole.type);
  const filled = filledRows(whole);
  if (filled === 0) return whole.children.forEach(checkOpaque);
  const data = filled < whole.length ? whole.slice(0, filled) : whole;
  switch (data.typeId) {
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      importBytes(data);
      break;
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      checkedBoundaries(data, data.children[0].length);
      break;
    case Type.Dictionary:
      if (!data.dictionary) throw malformed("its dictionary is missing");
      checkIndices(data, data.dictionary.length);
      data.dictionary.data.forEach(checkOpaque);
  }
  data.children.forEach(checkOpaque);
}

function checkUnion({ type, length, typeIds, valueOffsets, children }: Data): void {
  const { mode, typeIdToChildIndex } = type as Union;
  for (let row = 0; row < length; row++) {
    const child: Data | undefined = children[typeIdToChildIndex[typeIds?.[row]]];
    const place = mode === UnionMode.Dense ? valueOffsets?.[row] : row;
    if (!child || !(place >= 0 && place < child.length))
      throw malformed("a union points outside its children");
  }
  children.forEach(checkOpaque);
}
