import {
  Binary,
  BinaryView,
  Bool,
  type DataType as ArrowType,
  Date_,
  Decimal,
  Dictionary,
  Duration,
  Field,
  FixedSizeBinary,
  FixedSizeList,
  Float,
  Int,
  Interval,
  LargeBinary,
  LargeList,
  LargeUtf8,
  List,
  Map_,
  Null,
  Struct,
  Time,
  Timestamp,
  Type,
  Union,
  Utf8,
  Utf8View,
} from "apache-arrow";

const CLASSES: Partial<Record<Type, { readonly prototype: object }>> = {
  [Type.Null]: Null,
  [Type.Int]: Int,
  [Type.Float]: Float,
  [Type.Binary]: Binary,
  [Type.Utf8]: Utf8,
  [Type.Bool]: Bool,
  [Type.Decimal]: Decimal,
  [Type.Date]: Date_,
  [Type.Time]: Time,
  [Type.Timestamp]: Timestamp,
  [Type.Interval]: Interval,
  [Type.List]: List,
  [Type.Struct]: Struct,
  [Type.Union]: Union,
  [Type.FixedSizeBinary]: FixedSizeBinary,
  [Type.FixedSizeList]: FixedSizeList,
  [Type.Map]: Map_,
  [Type.Duration]: Duration,
  [Type.LargeBinary]: LargeBinary,
  [Type.LargeUtf8]: LargeUtf8,
  [Type.LargeList]: LargeList,
  [Type.BinaryView]: BinaryView,
  [Type.Utf8View]: Utf8View,
};

/** The same type in our copy of apache-arrow, whose IPC writer silently skips the types of any other copy. */
export function localType(type: ArrowType): ArrowType {
  if (type.typeId === Type.Dictionary) {
    const { dictionary, indices, id, isOrdered } = type as Dictionary;
    return new Dictionary(localType(dictionary), localType(indices) as typeof indices, id, isOrdered);
  }
  const local = CLASSES[type.typeId];
  if (!local) return type;
  const children = type.children?.map(
    (field) => new Field(field.name, localType(field.type), field.nullable, field.metadata),
  );
  return Object.assign(Object.create(local.prototype), type, children && { children });
}
