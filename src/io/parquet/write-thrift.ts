// Structs to bytes. It stands apart from their layouts so that reading does not load the writer's library.
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { serializeTCompactProtocol, ThriftStruct } from "hyparquet-writer/src/thrift.js";
import type { Layout, Shape, Struct } from "./thrift.js";

/** Thrift's numbers for its types. A boolean's value is its type. */
const TYPES = { true: 1, false: 2, i8: 3, i32: 5, i64: 6, text: 8, bytes: 8, list: 9, struct: 12 } as const;

type Field = ConstructorParameters<typeof ThriftStruct>[0][number];

/** A struct in Thrift's compact protocol. */
export function writeStruct<L extends Layout>(layout: L, struct: Struct<L>): Uint8Array {
  const writer = new ByteWriter();
  serializeTCompactProtocol(writer, numbered(layout, struct) as Record<`field_${number}`, unknown>);
  return writer.getBytes();
}

function numbered(shape: Shape, value: unknown): unknown {
  if (typeof shape === "string") return shape === "i64" ? BigInt(value as number) : value;
  if (Array.isArray(shape)) return (value as unknown[]).map((item) => numbered(shape[0], item));
  const fields = Object.entries(shape as Layout).flatMap(([name, [id, inner]]) => {
    const field = (value as Record<string, unknown>)[name];
    if (field === undefined) return [];
    const type =
      inner === "bool"
        ? field
          ? "true"
          : "false"
        : typeof inner === "string"
          ? inner
          : Array.isArray(inner)
            ? "list"
            : "struct";
    return [[id, TYPES[type], numbered(inner, field)] as Field];
  });
  return new ThriftStruct(fields);
}
