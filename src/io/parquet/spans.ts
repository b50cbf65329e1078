// Stretches of a page in kernel memory.
import type { Address } from "../../kernels/memory/heap.js";
import type { Workspace } from "../../kernels/memory/workspace.js";
import { Runs } from "../../kernels/parquet-codes.js";
import { demand } from "./thrift.js";

/** Some bytes of kernel memory. */
export interface Span {
  readonly at: Address;
  readonly end: Address;
}

/** Unpacking reads a whole group of eight values where the last is cut short, and a vector 16 rows past its end. */
const OVERREAD_BYTES = 128;

/** Scratch memory for `size` bytes, which a decoder may read past. */
export function newSpan(workspace: Workspace, size: number): Span {
  const at = workspace.scratch.take(size + OVERREAD_BYTES, 1);
  return { at, end: at + size };
}

/** A copy of bytes in scratch memory. */
export function loadSpan(workspace: Workspace, bytes: Uint8Array): Span {
  const span = newSpan(workspace, bytes.length);
  workspace.bytes.set(bytes, span.at);
  return span;
}

/** The bytes after a 32-bit length, of which there are that many. */
export function sizedSpan(workspace: Workspace, { at, end }: Span): Span {
  const size = new DataView(workspace.bytes.buffer).getUint32(at, true);
  demand(at + 4 + size <= end, "a page is cut short");
  return { at: at + 4, end: at + 4 + size };
}

/** How many bits the numbers up to `largest` take. */
export function bitWidth(largest: number): number {
  return 32 - Math.clz32(largest);
}

/** What `parquetRuns` takes to read runs of values of that many bits. */
export function runsIn(workspace: Workspace, { at, end }: Span, bits: number): Address {
  const runs = workspace.scratch.take(Runs.Size, 4);
  const words = workspace.view(Uint32Array, runs, Runs.Size);
  words[Runs.Start] = words[Runs.At] = at;
  words[Runs.End] = end;
  words[Runs.Bits] = bits;
  words[Runs.Passed] = 0;
  return runs;
}
