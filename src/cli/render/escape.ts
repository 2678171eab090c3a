// Controls, line separators, bidirectional marks and lone surrogates: all that a terminal would
// obey, or that would let a name pass for another.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Whether text is printable ASCII alone, which needs no escaping and is as wide as it is long. */
export function isPlainAscii(text: string): boolean {
  return !/[^ -~]/.test(text);
}

/** Text that is safe to show on one line of a terminal. */
export function escapeText(text: string): string {
  if (isPlainAscii(text)) return text;
  return text.replace(UNSAFE, (character) => {
    return NAMED[character] ?? unicodeEscape(character).replace("\\u00", "\\x");
  });
}

/** Like {@link escapeText}, but lines and tabs stay as they are. */
export function escapeLines(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/[^\n\t]+/g, escapeText);
}

/** JSON or YAML with `\u` escapes for the unsafe characters that its writer left in strings. */
export function escapeQuoted(document: string): string {
  if (!/[^\n -~]/.test(document)) return document;
  return document.replace(UNSAFE, (found) => found === "\n" ? found : unicodeEscape(found));
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
