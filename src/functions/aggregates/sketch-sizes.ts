/** The most counters or registers in one sketch. */
export const MAX_SKETCH_CELLS = 2 ** 24;

/** The bits of a hash that pick a HyperLogLog register, for a relative standard deviation. */
export function registerBits(relativeSD: number): number {
  return Math.ceil((2 * Math.log(1.106 / relativeSD)) / Math.LN2);
}

/** The rows and columns of a count-min sketch. */
export function sketchShape(eps: number, confidence: number): { depth: number; width: number } {
  return { depth: Math.ceil(-Math.log1p(-confidence) / Math.LN2), width: Math.ceil(2 / eps) };
}
