/** The least and the greatest value that a lane has held. */
export interface Range {
  readonly least: bigint;
  readonly greatest: bigint;
}

/** Where one integer lane lies in a packed key: `value - base`, in `bits` bits of a 64-bit word. */
export interface LanePlace {
  readonly base: bigint;
  readonly bits: number;
  readonly word: number;
  readonly shift: number;
}

/** What a layout must know of a lane. */
export interface LaneShape {
  /** Int64 rather than Int32. */
  readonly wide: boolean;
  /** Its values count up from 0, so it needs no room below. */
  readonly dense: boolean;
  /** Undefined until it has held a value. */
  readonly range: Range | undefined;
}

/** A lane looks for room only in this many of the last words, so that a very wide key is laid out in linear time. */
const OPEN_WORDS = 16;

/** How lanes are packed into words. Each takes only the bits that its values so far have needed. */
export class KeyLayout {
  readonly places: readonly LanePlace[];
  /** The bytes in a packed key. */
  readonly keyBytes: number;
  readonly totalBits: number;

  /** Lanes that still fit keep their width from `earlier`. The others gain at least `growth` bits. */
  constructor(lanes: readonly LaneShape[], earlier?: KeyLayout, growth: number = 1) {
    const usedBits = [0];
    this.places = lanes.map((lane, i) => {
      const { base, bits } = spanOf(lane, earlier?.places[i], growth);
      let word = Math.max(0, usedBits.length - OPEN_WORDS);
      while (word < usedBits.length && usedBits[word] + bits > 64) word++;
      if (word === usedBits.length) usedBits.push(0);
      usedBits[word] += bits;
      return { base, bits, word, shift: usedBits[word] - bits };
    });
    this.keyBytes = 8 * usedBits.length;
    this.totalBits = usedBits.reduce((total, used) => total + used);
  }

  /** Whether every value that the lanes have held can be packed. */
  holds(lanes: readonly LaneShape[]): boolean {
    return lanes.every(({ range }, i) => covers(this.places[i], range));
  }
}

type Span = Pick<LanePlace, "base" | "bits">;

function covers({ base, bits }: Span, range: Range | undefined): boolean {
  return !range || (range.least >= base && range.greatest - base < 1n << BigInt(bits));
}

function spanOf({ wide, dense, range }: LaneShape, earlier: Span | undefined, growth: number): Span {
  if (earlier && covers(earlier, range)) return earlier;
  if (!range) return { base: 0n, bits: 0 };
  const spread = range.greatest - range.least;
  const bits = Math.max(
    spread === 0n ? 0 : spread.toString(2).length,
    earlier?.bits ? earlier.bits + growth : 0,
  );
  const fullBits = wide ? 64 : 32;
  if (bits >= fullBits) return { base: -(1n << BigInt(fullBits - 1)), bits: fullBits };
  // Spare codes go on both sides, since the next stray value may come on either.
  const spare = (1n << BigInt(bits)) - 1n - spread;
  return { base: dense ? 0n : range.least - spare / 2n, bits };
}
