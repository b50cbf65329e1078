// The kernels as WebAssembly modules, compiled on first use.
import { Kernels, KERNELS_BASE64, SHARED_IMPORT } from "./generated/module.js";

let compiled: WebAssembly.Module | undefined;
let compiledShared: WebAssembly.Module | undefined;

/** The kernels, for a memory of one thread's own. */
export function compiledKernels(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(decodeBase64(KERNELS_BASE64)));
}

/** Uses the kernels that another thread compiled, and so shares the work of optimizing them. */
export function adoptKernels(module: WebAssembly.Module): void {
  compiled = module;
}

/** The same kernels for a shared memory. The two modules differ only in how they declare it. */
export function compiledSharedKernels(): WebAssembly.Module {
  if (compiledShared) return compiledShared;
  const own = decodeBase64(KERNELS_BASE64);
  const { start, end, bytes } = SHARED_IMPORT;
  const shared = new Uint8Array(own.length - (end - start) + bytes.length);
  shared.set(own.subarray(0, start));
  shared.set(bytes, start);
  shared.set(own.subarray(end), start + bytes.length);
  return (compiledShared = new WebAssembly.Module(shared));
}

/** The kernels of a module, at work on a memory. */
export function instantiateKernels(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  return new Kernels(new WebAssembly.Instance(module, { env: { memory } }));
}

function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  if (globalThis.Buffer) return Buffer.from(text, "base64");
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
