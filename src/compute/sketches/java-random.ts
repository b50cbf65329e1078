const MULTIPLIER = 0x5deece66dn;

/** The generator that java.util.Random specifies. Spark's sketches draw from it, so ours must too. */
export class JavaRandom {
  private state: bigint;

  constructor(seed: bigint) {
    this.state = BigInt.asUintN(48, seed ^ MULTIPLIER);
  }

  /** That many random bits, at most 31. */
  bits(count: number): number {
    this.state = BigInt.asUintN(48, this.state * MULTIPLIER + 11n);
    return Number(this.state >> BigInt(48 - count));
  }

  /** A double from 0 up to 1. */
  fraction(): number {
    return (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  }
}
