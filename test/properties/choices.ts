import fc from "fast-check";

/**
 * A list of numbers read as decisions, so that a query can depend on its schema and still shrink: fast-check
 * shortens the list and lowers its numbers, and 0, like the end of the list, always picks the simplest option.
 */
export class Choices {
  #read = 0;

  constructor(private readonly numbers: readonly number[]) {}

  below(count) {
    return (this.numbers[this.#read++] ?? 0) % count;
  }

  oneIn(count) {
    return this.below(count) === count - 1;
  }

  pick(options) {
    return options[this.below(options.length)];
  }

  several(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, i) => make(i));
  }
}

/** Lists of numbers for `Choices`. */
export const decisions = (most, least = 0) =>
  fc.noBias(fc.array(fc.nat(0xffff), { minLength: least, maxLength: most, size: "max" }));

/** 64 bits that look random, from any whole number: SplitMix64. */
export function scramble(seed) {
  const step = (bits, shift, factor) => BigInt.asUintN(64, (bits ^ (bits >> shift)) * factor);
  const start = BigInt.asUintN(64, BigInt(seed) * 0x9e3779b97f4a7c15n);
  return step(step(step(start, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n);
}
