import { isPlainAscii } from "./escape.ts";
import { blanks, type Line, type Span, textWidth, widthOf } from "./line.ts";

/** Made when first needed, since it loads Unicode's tables. */
let graphemes: Intl.Segmenter | undefined;

/** The cells from `start` up to `end` of a line. Half of a wide character becomes a blank. */
export function sliceLine(line: Line, start: number, end: number): Line {
  const slice: Line = [];
  let column = 0;
  for (const { text, style } of line) {
    if (column >= end) break;
    let kept = "";
    if (isPlainAscii(text)) {
      kept = text.slice(Math.max(0, start - column), end - column);
      column += text.length;
    } else {
      for (const { segment } of (graphemes ??= new Intl.Segmenter()).segment(text)) {
        const next = column + textWidth(segment);
        const shown = Math.min(next, end) - Math.max(column, start);
        kept += column >= start && next <= end ? segment : blanks(shown).text;
        if ((column = next) >= end) break;
      }
    }
    if (kept) slice.push({ text: kept, style });
  }
  return slice;
}

/**
 * A line of at most `width` cells. `headShare` says how much of what is kept comes from its start:
 * 1 cuts the end off, 0 the start, and anything between takes the middle out.
 */
export function ellipsis(line: Line, width: number, headShare = 1): Line {
  const full = widthOf(line);
  if (full <= width) return line;
  if (width <= 0) return [];
  const head = Math.floor((width - 1) * headShare);
  const tail = width - 1 - head;
  return [
    ...sliceLine(line, 0, head),
    { text: "…", style: "dim" },
    ...sliceLine(line, full - tail, full),
  ];
}

/** A line of exactly `width` cells. */
export function fitted(line: Line, width: number, headShare = 1): Line {
  const short = ellipsis(line, width, headShare);
  return [...short, blanks(width - widthOf(short))];
}

/** A span broken into lines between its words. */
export function wrapWords({ text, style }: Span, width: number): Line[] {
  const pieces = text.match(
    new RegExp(`\\S.{0,${Math.max(0, width - 1)}}(?= |$)|\\S{1,${Math.max(1, width)}}`, "gu"),
  );
  return (pieces ?? []).map((piece) => [{ text: piece, style }]);
}

/** A line broken to a width, between words where it can be. Later rows are indented under the first. */
export function wrapLine(line: Line, width: number): Line[] {
  if (width === Infinity || widthOf(line) <= width) return [line];
  const guide = line[0]?.style === "rule"
    ? line[0].text.replace("├─", "│ ").replace("└─", "  ")
    : "";
  const indent: Span = { text: guide.length < width / 2 ? `${guide}  ` : "  ", style: "rule" };
  const rows: Line[] = [];
  let row: Line = [];
  let used = 0;
  const breakRow = () => {
    rows.push(row);
    row = [indent];
    used = indent.text.length;
  };
  for (const { text, style } of line) {
    for (const word of text.match(/ +|[^ ]+/g) ?? []) {
      const isBlank = word.startsWith(" ");
      if (isBlank && used + word.length >= width) {
        used = width;
        continue;
      }
      const size = textWidth(word);
      if (used + size > width && size <= width - indent.text.length) breakRow();
      for (const piece of used + size > width ? word : [word]) {
        if (used + textWidth(piece) > width) breakRow();
        const last = row.at(-1);
        if (last && last.style === style) row[row.length - 1] = { text: last.text + piece, style };
        else row.push({ text: piece, style });
        used += textWidth(piece);
      }
    }
  }
  return [...rows, row];
}

/** A line in which the characters at these places, counted in code points, show as a match. */
export function highlighted(line: Line, places: Set<number>): Line {
  if (places.size === 0) return line;
  const marked: Line = [];
  let place = 0;
  for (const part of line) {
    for (const character of part.text) {
      const style = places.has(place++) ? "match" : part.style;
      const last = marked.at(-1);
      if (last && last.style === style) {
        marked[marked.length - 1] = { text: last.text + character, style };
      } else marked.push({ text: character, style });
    }
  }
  return marked;
}
