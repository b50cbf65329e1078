const SPACE = 0x20;
const DELETE = 0x7f;

/** Strips what Spark ignores around most values: spaces and ASCII control codes, but no other white space. */
export function trimBlanks(text: string): string {
  return trimWhile(text, (code) => code <= SPACE || code === DELETE);
}

/** Java's `String.trim`, which Spark uses around fractional numbers. It differs in keeping DEL. */
export function trimAsJava(text: string): string {
  return trimWhile(text, (code) => code <= SPACE);
}

function trimWhile(text: string, isBlank: (code: number) => boolean): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (start < end && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}
