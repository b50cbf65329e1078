import { eastAsianWidth } from "get-east-asian-width";

/** Marks where text or columns are left out. */
export const ELLIPSIS = "…";

const PLAIN = /^[ -~…]*$/;
const EMOJI = /^(?:\p{Emoji_Presentation}|\p{Emoji}(?:\ufe0f|\p{Emoji_Modifier}))/u;
/** Accents, joiners, and the vowels and finals of a Hangul syllable that is spelt in parts. */
const TAKES_NO_ROOM = /[\p{Mn}\p{Me}\p{Default_Ignorable_Code_Point}\u1160-\u11ff]/gu;

/** Made on first use: it is slow to start, and plain text has no need of it. */
let segmenter: Intl.Segmenter | undefined;

/** The terminal cells that text without control codes takes. */
export function textWidth(text: string): number {
  if (PLAIN.test(text)) return text.length;
  let width = 0;
  for (const grapheme of graphemes(text)) width += graphemeWidth(grapheme);
  return width;
}

/** Text of at most `width` cells, which is at least 1. A cut falls between whole characters and is marked. */
export function cutToWidth(text: string, width: number): string {
  if (textWidth(text) <= width) return text;
  if (PLAIN.test(text)) return text.slice(0, width - 1) + ELLIPSIS;
  let kept = "";
  let used = 0;
  for (const grapheme of graphemes(text)) {
    used += graphemeWidth(grapheme);
    if (used >= width) break;
    kept += grapheme;
  }
  return kept + ELLIPSIS;
}

/** `Intl.Segmenter` takes time in proportion to the square of a text's length, so it gets pieces this long. */
const PIECE_LENGTH = 256;

function* graphemes(text: string): Generator<string> {
  segmenter ??= new Intl.Segmenter("en");
  let unfinished = "";
  for (let start = 0; start < text.length;) {
    const splitsPair = (text.codePointAt(start + PIECE_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + PIECE_LENGTH + (splitsPair ? 1 : 0);
    const found = Array.from(
      segmenter.segment(unfinished + text.slice(start, end)),
      ({ segment }) => segment,
    );
    unfinished = found.pop() ?? "";
    yield* found;
    start = end;
  }
  yield unfinished;
}

function graphemeWidth(grapheme: string): number {
  if (EMOJI.test(grapheme)) return 2;
  let width = 0;
  for (const character of grapheme.replace(TAKES_NO_ROOM, "")) {
    width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}
