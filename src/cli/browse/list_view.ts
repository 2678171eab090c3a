import { counted, shortTime } from "../../base/units.ts";
import { isBucketList, uriOf } from "../../store/location.ts";
import { isArchiveClass } from "../../store/store.ts";
import { fitted, highlighted, wrapWords } from "../render/fit.ts";
import { barSpan } from "../render/glyphs.ts";
import {
  blanks,
  indented,
  type Line,
  type Span,
  span,
  textWidth,
  widthOf,
} from "../render/line.ts";
import { typeLabel } from "../render/listing.ts";
import { keywordSpan } from "../render/scan.ts";
import { entrySize, SIZE_WIDTH, totalSize } from "../render/sizes.ts";
import { matchedPlaces } from "./filter.ts";
import { bytesOf, largestBytes, sizeOf } from "./folder_size.ts";
import { columnTitles, hasHeaders, readsColumns, valueIn } from "./keyword_columns.ts";
import { paneLines } from "./pane.ts";
import type { Row } from "./screen_parts.ts";
import { warningsOf } from "./search.ts";
import {
  bodyHeight,
  isDescending,
  isLoading,
  type ListEntry,
  listHeight,
  nameStart,
  objectOf,
  paneOf,
  selected,
  type SessionState,
  shownLocation,
  titleRows,
} from "./state.ts";

const TYPE_WIDTH = 7;
const MIN_NAME_WIDTH = 20;
const MAX_KEYWORD_WIDTH = 28;
const BAR_WIDTH = 10;
/** Archive names differ at the end, so a long one keeps more of that. */
const NAME_HEAD_SHARE = 0.4;

/** The list's width, and that of each keyword's column that has room in it. */
interface Grid {
  width: number;
  keywords: number[];
  /** False for a search's matches, whose paths and values need the room of the size and the date. */
  hasFacts: boolean;
  /** The bytes that fill a bar. Zero where no bars are shown. */
  fullBar: number;
}

/** The entries in columns, with the preview pane beside them where it is on. */
export function listRows(state: SessionState): Row[] {
  const grid = gridOf(state);
  const { top, cursor, rows } = state;
  const height = listHeight(state);
  const entries = rows.slice(top, top + height).map((entry, index): Row => ({
    line: entryLine(state, entry, top + index === cursor, grid),
    cursorWidth: top + index === cursor ? grid.width : undefined,
  }));
  const list: Row[] = [
    ...titleRows(state) > 0 ? [{ line: titleLine(state, grid) }] : [],
    ...rows.length > 0
      ? entries
      : indented(emptyLines(state, grid.width - 3)).map((line) => ({ line })),
  ];
  const room = paneOf(state);
  if (!room) return list;
  const pane = paneLines(state);
  if (room.y > 0) {
    return [
      ...Array.from({ length: room.y }, (_, index) => list[index] ?? { line: [] }),
      { line: [span("─".repeat(grid.width), "rule")] },
      ...pane.map((line) => ({ line: [blanks(1), ...line] })),
    ];
  }
  return Array.from({ length: bodyHeight(state) }, (_, index) => ({
    ...list[index],
    line: [
      ...fitted(list[index]?.line ?? [], grid.width),
      span("│ ", "rule"),
      ...pane[index] ?? [],
    ],
  }));
}

/** The keywords whose columns have no room. */
export function hiddenKeywords(state: SessionState): string[] {
  return columnTitles(state).slice(gridOf(state).keywords.length);
}

function gridOf(state: SessionState): Grid {
  const width = paneOf(state)?.x || state.screen.width;
  const inView = state.rows.slice(state.top, state.top + listHeight(state)).map((entry) =>
    keywordSpans(state, entry)
  );
  const hasFacts = !state.search;
  let room = width - MIN_NAME_WIDTH - (hasFacts ? SIZE_WIDTH : 0) - 4;
  const keywords = columnTitles(state).map((keyword, at) => {
    const widest = Math.max(
      textWidth(span(keyword).text) + 2,
      ...inView.map((cells) => textWidth(cells[at]?.text ?? "")),
    );
    return Math.min(widest, MAX_KEYWORD_WIDTH);
  }).filter((own) => (room -= own + 2) >= 0);
  return {
    width,
    keywords,
    hasFacts,
    fullBar: hasFacts && room > BAR_WIDTH ? largestBytes(state) : 0,
  };
}

function keywordSpans(state: SessionState, entry: ListEntry): Span[] {
  const isFailed = entry.match?.error !== undefined ||
    state.folder.cells.get(entry.key) === "failed";
  const isAwaited = hasHeaders(entry) && readsColumns(state);
  return columnTitles(state).map((title, at) => {
    const value = valueIn(state, entry, title);
    if (isFailed && at === 0) return span("error", "error");
    if (value !== undefined) return keywordSpan(title, value, 2 * MAX_KEYWORD_WIDTH, 1);
    return span(isAwaited && !isFailed ? "…" : "", "dim");
  });
}

/** Lays out a row. A narrow list gives up the time, then the type, then the date. */
function columns(
  mark: Line,
  name: Line,
  cells: Span[],
  [size = "", date = "", type = "", bar = ""]: string[],
  { width, keywords, hasFacts, fullBar }: Grid,
): Line {
  const chosen = keywords.flatMap((
    own,
    at,
  ) => [blanks(2), ...fitted(cells.slice(at, at + 1), own)]);
  const bars = fullBar > 0 ? [span(` ${bar.padEnd(BAR_WIDTH)}`, "folder")] : [];
  const room = width - widthOf([...chosen, ...bars]) - (keywords.length > 0 ? 16 : 0);
  const dateWidth = room >= 78 ? 16 : 10;
  const own = [
    span(size.padStart(SIZE_WIDTH), "dim"),
    ...bars,
    ...room >= 48 ? [span(`  ${date.slice(0, dateWidth).padEnd(dateWidth)}`, "dim")] : [],
    ...room >= 64 ? [span(`  ${type.padEnd(TYPE_WIDTH)}`, "dim")] : [],
  ];
  const facts = [...chosen, ...hasFacts ? own : [], blanks(1)];
  return [
    ...mark,
    ...fitted(name, width - widthOf(mark) - widthOf(facts), NAME_HEAD_SHARE),
    ...facts,
  ];
}

function titleLine(state: SessionState, grid: Grid): Line {
  const arrow = isDescending(state) ? " ↓" : " ↑";
  const title = (text: string, key: string) =>
    text + (state.sortColumn === undefined && key === state.sort ? arrow : "");
  return columns(
    [blanks(2)],
    [span(title("Name", "name"), "dim")],
    columnTitles(state).map((text) => span(text + (text === state.sortColumn ? arrow : ""), "dim")),
    [title("Size", "size"), title("Modified", "date"), "Type"],
    grid,
  );
}

function entryLine(state: SessionState, entry: ListEntry, isCursor: boolean, grid: Grid): Line {
  const { key, isFolder, modified, storageClass } = entry;
  const { word, style } = typeLabel(shownLocation(state), entry);
  const uri = uriOf(objectOf(state, entry));
  const name = span(key.slice(nameStart(state)), style);
  const total = sizeOf(state, entry);
  const folderSize = total ? totalSize(total) + (total.state === "done" ? "" : "+") : "";
  const facts = [
    isFolder ? folderSize : entrySize(entry),
    modified === null ? "" : shortTime(modified),
    isArchiveClass(storageClass) ? "glacier" : word,
    grid.fullBar > 0 ? barSpan(bytesOf(state, entry) ?? 0, grid.fullBar, BAR_WIDTH).text : "",
  ];
  const marked = state.filter
    ? highlighted([name], matchedPlaces(name.text, state.filter))
    : [name];
  const lead = [
    span(isCursor ? "❯" : " ", "heading"),
    state.marks.has(uri) ? span("*", "good") : blanks(1),
  ];
  return columns(lead, marked, keywordSpans(state, entry), facts, grid);
}

function emptyLines(state: SessionState, width: number): Line[] {
  const { folder, filter, prefix, search, glob } = state;
  const say = (text: string) => wrapWords(span(text, "dim"), width);
  if (folder.error) {
    const advice = isBucketList(shownLocation(state))
      ? "Press g and type a bucket's name."
      : "Press Backspace to go up, or r to try again.";
    return say(`This cannot be listed. ${advice}`);
  }
  if (filter && folder.entries.length > 0) return say("No name matches.");
  if (search?.error) return wrapWords(span(search.error, "error"), width);
  if (search) {
    // The notes often say why, as when no file has the keyword.
    const sentence = search.state === "done" ? "No file matches." : "No file has matched so far.";
    const notes = warningsOf(search).flatMap((
      note,
    ) => [[], ...wrapWords(span(note, "warning"), width)]);
    return [...say(sentence), ...notes];
  }
  if (isLoading(folder)) return say("Loading…");
  if (glob) return say("No key matches this glob.");
  return say(prefix.length > nameStart(state) ? "No name starts this way." : "Nothing is here.");
}

/** What has been counted of the folder under the cursor, as words. */
export function countOfSelected(state: SessionState): string | undefined {
  const entry = selected(state);
  const total = entry && sizeOf(state, entry);
  if (!total) return;
  const words = `${counted(total.objects, "object")}, ${totalSize(total)}`;
  return total.state === "done" ? words : `Counting… ${words} so far`;
}
