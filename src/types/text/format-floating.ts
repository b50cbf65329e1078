/** Nine digits tell any two floats apart. */
const FLOAT_DIGITS = 9;

/** Java's spelling of a double: `100.0`, `1.0E10`, `1.0E-4`. Before version 19, Java adds digits to a few. */
export function formatDouble(value: number): string {
  return spellAsJava(value, value);
}

/** Java's spelling of a float, with only the digits that a float needs. */
export function formatFloat(value: number): string {
  return spellAsJava(value, shortestFloat(value));
}

/** The number with the fewest digits that rounds to this float: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  if (value < 0) return -shortestFloat(-value);
  const [mantissa, exponent] = value.toExponential(2 * FLOAT_DIGITS).split("e");
  const digits = mantissa.replace(".", "");
  for (let length = 1; length <= FLOAT_DIGITS; length++) {
    const below = Number(digits.slice(0, length));
    const rest = Number(`0.${digits.slice(length)}`);
    const roundsUp = rest > 0.5 || (rest === 0.5 && below % 2 === 1);
    // At a power of two the gaps on either side differ, so the farther neighbour may be the one that fits.
    for (const neighbour of roundsUp ? [below + 1, below] : [below, below + 1]) {
      const candidate = Number(`${neighbour}e${Number(exponent) - length + 1}`);
      if (Math.fround(candidate) === value) return candidate;
    }
  }
  return value;
}

function spellAsJava(exact: number, shortest: number): string {
  if (!Number.isFinite(exact)) return String(exact);
  if (exact === 0) return Object.is(exact, -0) ? "-0.0" : "0.0";
  const size = Math.abs(shortest);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(shortest) ? `${shortest}.0` : String(shortest);
  const scientific = shortest.toExponential();
  // Java always writes two digits and makes the second one count: 4.9E-324, not 5.0E-324.
  return (scientific.includes(".") ? scientific : exact.toExponential(1)).replace(/e\+?/, "E");
}
