/** What could move a cursor, break a line or reorder the text around it, and halves of surrogate pairs. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Cs}\u2028\u2029\u206a-\u206f]/gu;

const SHORT_ESCAPES: Readonly<Partial<Record<string, string>>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** Spells out control and bidirectional codes as JavaScript escapes, so that data cannot steer a terminal. */
export function escapeControls(text: string): string {
  return text.replace(
    UNSAFE,
    (code) => SHORT_ESCAPES[code] ?? `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A JavaScript string literal that is safe to print. */
export function stringLiteral(text: string): string {
  return `"${escapeControls(text.replace(/["\\]/g, "\\$&"))}"`;
}

/** Makes text safe between the tags, or in a quoted attribute, of HTML and XML. */
export function escapeMarkup(text: string): string {
  // XML has no way to spell these two.
  return escapeControls(text)
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"']/g, (mark) => ENTITIES[mark]);
}
