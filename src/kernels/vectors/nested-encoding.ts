// Arrays, structs and maps as bytes that compare as the values do. Kernels then group, sort and pick them like text.
import { type DataType, innerTypes, itemType } from "../../types/data-type.js";
import type { Scalar } from "../../types/scalar.js";
import { Storage } from "../codes.js";
import { storageOf, widthOf } from "./vector.js";

/** In this order, so that a shorter array comes first, and NULL before any value. */
enum Marker {
  End,
  Null,
  Value,
}

/** Bytes end with two zeros. A zero among them is followed by this instead. */
const ESCAPED_ZERO = 0xff;

const SIGN = 1n << 63n;
const double = new DataView(new ArrayBuffer(8));
const utf8 = { encoder: new TextEncoder(), decoder: new TextDecoder("utf-8", { ignoreBOM: true }) };

/** The bytes of a nested value. With `mergeZeros`, -0.0 becomes 0.0, as comparing and grouping need. */
export function encodeNested(type: DataType, value: Scalar, mergeZeros: boolean): Uint8Array {
  const out: number[] = [];
  const write = (type: DataType, value: Scalar): void => {
    out.push(value === null ? Marker.Null : Marker.Value);
    if (value === null) return;
    if (type.kind === "struct")
      innerTypes(type).forEach((member, i) => write(member, (value as Scalar[])[i]));
    else if (type.kind === "array" || type.kind === "map") {
      const item = itemType(type);
      for (const each of value as Scalar[]) write(item, each);
      out.push(Marker.End);
    } else if (storageOf(type) === Storage.Bytes) writeBytes(value as string | Uint8Array, out);
    else
      writeUnsigned(toUnsigned(type, mergeZeros && value === 0 ? 0 : (value as number)), widthOf(type), out);
  };
  write(type, value);
  return Uint8Array.from(out);
}

function writeBytes(value: string | Uint8Array, out: number[]): void {
  for (const byte of typeof value === "string" ? utf8.encoder.encode(value) : value) {
    out.push(byte);
    if (byte === 0) out.push(ESCAPED_ZERO);
  }
  out.push(0, 0);
}

function writeUnsigned(value: bigint, width: number, out: number[]): void {
  for (let shift = 8 * (width - 1); shift >= 0; shift -= 8)
    out.push(Number((value >> BigInt(shift)) & 0xffn));
}

function bias(type: DataType): bigint {
  return 1n << BigInt(8 * widthOf(type) - 1);
}

function toUnsigned(type: DataType, value: boolean | number | bigint): bigint {
  if (storageOf(type) !== Storage.Float64) return BigInt(value) + bias(type);
  double.setFloat64(0, Number.isNaN(value) ? NaN : (value as number));
  const bits = double.getBigUint64(0);
  return bits & SIGN ? BigInt.asUintN(64, ~bits) : bits | SIGN;
}

function fromUnsigned(type: DataType, unsigned: bigint): Scalar {
  const storage = storageOf(type);
  if (storage === Storage.Float64) {
    double.setBigUint64(0, unsigned & SIGN ? unsigned ^ SIGN : ~unsigned);
    return double.getFloat64(0);
  }
  const signed = unsigned - bias(type);
  return storage === Storage.Bool ? signed !== 0n : storage === Storage.Int32 ? Number(signed) : signed;
}

/** The inverse of `encodeNested`. */
export function decodeNested(type: DataType, bytes: Uint8Array): Scalar {
  let at = 0;
  const readBytes = (): Uint8Array => {
    const plain: number[] = [];
    for (; bytes[at] !== 0 || bytes[at + 1] === ESCAPED_ZERO; at += bytes[at] === 0 ? 2 : 1)
      plain.push(bytes[at]);
    at += 2;
    return Uint8Array.from(plain);
  };
  const read = (type: DataType): Scalar => {
    if (bytes[at++] === Marker.Null) return null;
    if (type.kind === "struct") return innerTypes(type).map(read);
    if (type.kind === "array" || type.kind === "map") {
      const [item, items] = [itemType(type), [] as Scalar[]];
      while (bytes[at] !== Marker.End) items.push(read(item));
      at++;
      return items;
    }
    if (storageOf(type) === Storage.Bytes)
      return type.kind === "string" ? utf8.decoder.decode(readBytes()) : readBytes();
    let unsigned = 0n;
    for (const end = at + widthOf(type); at < end; at++) unsigned = (unsigned << 8n) | BigInt(bytes[at]);
    return fromUnsigned(type, unsigned);
  };
  return read(type);
}
