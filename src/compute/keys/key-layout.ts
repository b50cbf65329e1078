// Frame-of-reference bit packing. A component is stored as its distance from a base, in the bits that its range needs:
//
//     component    range           base    bits    shift
//     NULL flag    0 to 0          0       0       0
//     year         2020 to 2025    2019    3       0
//     NULL flag    0 to 1          0       1       3
//     month        1 to 12         -1      4       4
//
// No component straddles two 64-bit words. A NULL's value is stored as 0, so equal keys have equal bits.

/** The least and the greatest of some integers. */
export interface Range {
  readonly least: bigint;
  readonly greatest: bigint;
}

/** The smallest range that takes in both. Undefined stands for no values. */
export function spanning(a: Range | undefined, b: Range | undefined): Range | undefined {
  if (!a || !b || (a.least <= b.least && a.greatest >= b.greatest)) return a ?? b;
  return {
    least: a.least < b.least ? a.least : b.least,
    greatest: a.greatest > b.greatest ? a.greatest : b.greatest,
  };
}

/** What a layout must know of one integer component of a key. */
export interface ComponentShape {
  /** If not, it is an Int32. */
  readonly isInt64: boolean;
  /** Whether its values count up from 0, so that it needs no room below. */
  readonly startsAtZero: boolean;
  /** Undefined until it has held a value. */
  readonly range: Range | undefined;
}

/** Stores `value - base` in `bits` bits. */
interface Encoding {
  readonly base: bigint;
  readonly bits: number;
}

/** Where a component lies in a packed key: in which 64-bit word, and from which bit of it. */
export interface ComponentPlace extends Encoding {
  readonly word: number;
  readonly shift: number;
}

/** A component looks for room only in this many of the last words, so that a very wide key is laid out in linear time. */
const OPEN_WORDS = 16;

/** The place of each component in a packed key. It never changes: wider ranges get a new layout. */
export class KeyLayout {
  readonly places: readonly ComponentPlace[];
  /** The bytes in a packed key. */
  readonly keyBytes: number;
  readonly totalBits: number;

  /** Components that still fit keep their encoding from `earlier`. The others gain at least `growth` bits. */
  constructor(shapes: readonly ComponentShape[], earlier?: KeyLayout, growth: number = 1) {
    const usedBits = [0];
    this.places = shapes.map((shape, i) => {
      const { base, bits } = encodingFor(shape, earlier?.places[i], growth);
      let word = Math.max(0, usedBits.length - OPEN_WORDS);
      while (word < usedBits.length && usedBits[word] + bits > 64) word++;
      if (word === usedBits.length) usedBits.push(0);
      usedBits[word] += bits;
      return { base, bits, word, shift: usedBits[word] - bits };
    });
    this.keyBytes = 8 * usedBits.length;
    this.totalBits = usedBits.reduce((total, used) => total + used);
  }

  /** Whether every value in the components' ranges can be packed. */
  covers(shapes: readonly ComponentShape[]): boolean {
    return shapes.every(({ range }, i) => fits(range, this.places[i]));
  }
}

function fits(range: Range | undefined, { base, bits }: Encoding): boolean {
  return !range || (range.least >= base && range.greatest - base < 1n << BigInt(bits));
}

function encodingFor(
  { isInt64, startsAtZero, range }: ComponentShape,
  earlier: Encoding | undefined,
  growth: number,
): Encoding {
  if (earlier && fits(range, earlier)) return earlier;
  if (!range) return { base: 0n, bits: 0 };
  const spread = range.greatest - range.least;
  const bits = Math.max(
    spread === 0n ? 0 : spread.toString(2).length,
    earlier?.bits ? earlier.bits + growth : 0,
  );
  const fullBits = isInt64 ? 64 : 32;
  if (bits >= fullBits) return { base: -(1n << BigInt(fullBits - 1)), bits: fullBits };
  // Spare codes go on both sides, since the next new value may come on either.
  const spare = (1n << BigInt(bits)) - 1n - spread;
  return { base: startsAtZero ? 0n : range.least - spare / 2n, bits };
}
