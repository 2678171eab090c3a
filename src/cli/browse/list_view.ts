import { counted, shortTime } from "../../base/units.ts";
import { isBucketList, uriOf } from "../../store/location.ts";
import { type Entry, isArchiveClass } from "../../store/store.ts";
import { fitted, highlighted, wrapWords } from "../render/fit.ts";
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
  paneWidth,
  selected,
  type SessionState,
  shownLocation,
} from "./state.ts";

const TYPE_WIDTH = 7;
const MIN_NAME_WIDTH = 20;
const MAX_KEYWORD_WIDTH = 28;
const BAR_WIDTH = 10;
/** From an eighth of a cell to a whole one. */
const BAR_BLOCKS = "▏▎▍▌▋▊▉█";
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
    ...height < bodyHeight(state) ? [{ line: titleLine(state, grid) }] : [],
    ...rows.length > 0
      ? entries
      : indented(emptyLines(state, grid.width - 3)).map((line) => ({ line })),
  ];
  if (paneWidth(state) === 0) return list;
  const pane = paneLines(state, paneWidth(state));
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
  const width = state.screen.width - (paneWidth(state) && paneWidth(state) + 2);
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

/** A bar whose length shows a share from 0 to 1. Anything above nothing shows. */
function barOf(share: number): string {
  const eighths = Math.ceil(share * BAR_WIDTH * 8);
  const whole = BAR_BLOCKS.charAt(7).repeat(Math.floor(eighths / 8));
  return whole + BAR_BLOCKS.charAt(eighths % 8 - 1);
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
    grid.fullBar > 0 ? barOf((bytesOf(state, entry) ?? 0) / grid.fullBar) : "",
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

/** Why an entry is not previewed, if there is a reason. */
export function whyNoPreview(state: SessionState, { storageClass }: Entry): string | undefined {
  if (isBucketList(shownLocation(state))) return "This is a bucket. Enter opens it.";
  if (state.folder.requesterPays) {
    return "There is no preview, because each request to this bucket is billed. Press p to peek.";
  }
  if (isArchiveClass(storageClass)) {
    return `There is no preview, because the object is archived (${storageClass}).`;
  }
}

/** What has been counted of the folder under the cursor, as words. */
export function countOfSelected(state: SessionState): string | undefined {
  const entry = selected(state);
  const total = entry && sizeOf(state, entry);
  if (!total) return;
  const words = `${counted(total.objects, "object")}, ${totalSize(total)}`;
  return total.state === "done" ? words : `Counting… ${words} so far`;
}

function paneLines(state: SessionState, width: number): Line[] {
  const entry = selected(state);
  if (!entry) return [];
  const name = wrapWords(span(entry.key.slice(nameStart(state)), "title"), width).slice(0, 2);
  const note = whyNoPreview(state, entry);
  const preview = state.previews.get(uriOf(objectOf(state, entry)));
  return [...name, ...note || !preview ? wrapWords(span(note ?? "…", "dim"), width) : preview];
}
