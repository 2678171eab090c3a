/** As a delimiter, this stands for any run of blanks and tabs. */
export const BLANKS = " ";

/** The cells of a record, trimmed. */
export interface Split {
  cells: string[];
  /** Whether the text ends inside quotes. */
  isOpen?: boolean;
  /** Whether it has a quote where none belongs. */
  isMalformed?: boolean;
}

/** The cells of some text in which quotes mean nothing. */
export function splitPlainly(text: string, delimiter: string): string[] {
  if (delimiter === BLANKS) return text.trim().split(/\s+/);
  return text.split(delimiter).map((cell) => cell.trim());
}

/** The cells of a record. A quote within quotes is doubled, or has a backslash before it as in Spark. */
export function splitRecord(text: string, delimiter: string): Split {
  if (!text.includes('"') && !(delimiter === BLANKS && text.includes("'"))) {
    return { cells: splitPlainly(text, delimiter) };
  }
  const usual = splitQuoted(text, delimiter, false);
  if (!text.includes('\\"') || !(usual.isMalformed || usual.isOpen)) return usual;
  const escaped = splitQuoted(text, delimiter, true);
  return !escaped.isMalformed && (usual.isMalformed || !escaped.isOpen) ? escaped : usual;
}

function splitQuoted(whole: string, delimiter: string, hasEscapes: boolean): Split {
  const isBlanks = delimiter === BLANKS;
  const text = isBlanks ? whole.trim() : whole;
  const split: Split = { cells: [] };
  for (let start = 0; start <= text.length;) {
    while (text[start] === " " || (text[start] === "\t" && delimiter !== "\t")) start++;
    const quote = text[start] === '"' || (isBlanks && text[start] === "'")
      ? text[start]
      : undefined;
    const close = quote ? closingQuote(text, start, hasEscapes) : -1;
    if (quote === '"' && close < 0) return { ...split, isOpen: true };
    const end = endOfCell(text, Math.max(start, close), delimiter);
    const cell = text.slice(start, end).trimEnd();
    if (start + cell.length - 1 === close && quote) {
      const inner = cell.slice(1, -1);
      split.cells.push(inner.replace(hasEscapes ? /\\(["\\])/g : /"(")/g, "$1").trim());
    } else {
      split.isMalformed ||= cell.includes('"');
      split.cells.push(cell);
    }
    start = end + 1;
  }
  return split;
}

/** Where the quote at `start` is closed, or -1. An apostrophe closes only at the end of a word. */
function closingQuote(text: string, start: number, hasEscapes: boolean): number {
  const quote = text[start];
  for (let at = start + 1; at < text.length; at++) {
    if (hasEscapes && text[at] === "\\") at++;
    else if (text[at] !== quote) continue;
    else if (quote === "'") return /\S/.test(text.charAt(at + 1)) ? -1 : at;
    else if (text[at + 1] === quote && !hasEscapes) at++;
    else return at;
  }
  return -1;
}

function endOfCell(text: string, from: number, delimiter: string): number {
  let at = from;
  while (at < text.length && text[at] !== delimiter) {
    if (delimiter === BLANKS && text[at] === "\t") break;
    at++;
  }
  return at;
}
