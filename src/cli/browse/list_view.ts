import { counted, shortTime } from "../../base/units.ts";
import { isBucketList, uriOf } from "../../store/location.ts";
import { type Entry, isArchiveClass, locationOf } from "../../store/store.ts";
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
import { matchedPlaces } from "./filter.ts";
import { hasHeaders, readsColumns } from "./keyword_columns.ts";
import type { Row } from "./prompt.ts";
import {
  bodyHeight,
  isDescending,
  isLoading,
  listHeight,
  nameStart,
  paneWidth,
  placeOf,
  selected,
  type SessionState,
} from "./state.ts";
import { entrySize, totalSize } from "../render/sizes.ts";

const SIZE_WIDTH = 11;
const TYPE_WIDTH = 7;
const MIN_NAME_WIDTH = 20;
const MAX_KEYWORD_WIDTH = 23;
/** Archive names differ at the end, so a long one keeps more of that. */
const NAME_HEAD_SHARE = 0.4;

/** The list's width, and that of each keyword's column that has room in it. */
interface Grid {
  width: number;
  keywords: number[];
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
  return state.columns.keywords.slice(gridOf(state).keywords.length);
}

function gridOf(state: SessionState): Grid {
  const width = state.screen.width - (paneWidth(state) && paneWidth(state) + 2);
  const inView = state.rows.slice(state.top, state.top + listHeight(state)).map((entry) =>
    keywordSpans(state, entry)
  );
  let room = width - MIN_NAME_WIDTH - SIZE_WIDTH - 4;
  const keywords = state.columns.keywords.map((keyword, at) => {
    const widest = Math.max(
      textWidth(span(keyword).text) + 2,
      ...inView.map((cells) => textWidth(cells[at]?.text ?? "")),
    );
    return Math.min(widest, MAX_KEYWORD_WIDTH);
  }).filter((own) => (room -= own + 2) >= 0);
  return { width, keywords };
}

function keywordSpans(state: SessionState, entry: Entry): Span[] {
  const cells = state.folder.cells.get(entry.key);
  if (Array.isArray(cells)) {
    const { keywords } = state.columns;
    return cells.map((value, at) =>
      keywordSpan(keywords[at] ?? "", value, 2 * MAX_KEYWORD_WIDTH, 1)
    );
  }
  if (cells) return [span("error", "error")];
  return hasHeaders(entry) && readsColumns(state) ? [span("…", "dim")] : [];
}

/** Lays out a row. A narrow list gives up the time, then the type, then the date. */
function columns(
  mark: Line,
  name: Line,
  cells: Span[],
  [size = "", date = "", type = ""]: string[],
  { width, keywords }: Grid,
): Line {
  const chosen = keywords.flatMap((
    own,
    at,
  ) => [blanks(2), ...fitted(cells.slice(at, at + 1), own)]);
  const room = width - widthOf(chosen) - (keywords.length > 0 ? 16 : 0);
  const dateWidth = room >= 78 ? 16 : 10;
  const facts = [
    ...chosen,
    span(size.padStart(SIZE_WIDTH), "dim"),
    ...room >= 48 ? [span(`  ${date.slice(0, dateWidth).padEnd(dateWidth)}`, "dim")] : [],
    ...room >= 64 ? [span(`  ${type.padEnd(TYPE_WIDTH)}`, "dim")] : [],
    blanks(1),
  ];
  return [
    ...mark,
    ...fitted(name, width - widthOf(mark) - widthOf(facts), NAME_HEAD_SHARE),
    ...facts,
  ];
}

function titleLine(state: SessionState, grid: Grid): Line {
  const arrow = isDescending(state) ? " ↓" : " ↑";
  const title = (text: string, key: string | number) =>
    text + (key === (state.sortColumn ?? state.sort) ? arrow : "");
  return columns(
    [blanks(2)],
    [span(title("Name", "name"), "dim")],
    state.columns.keywords.map((keyword, at) => span(title(keyword, at), "dim")),
    [title("Size", "size"), title("Modified", "date"), "Type"],
    grid,
  );
}

function entryLine(state: SessionState, entry: Entry, isCursor: boolean, grid: Grid): Line {
  const { key, isFolder, modified, storageClass } = entry;
  const { word, style } = typeLabel(placeOf(state), entry);
  const uri = uriOf(locationOf(placeOf(state), entry));
  const name = span(key.slice(nameStart(state)), style);
  const total = state.sizes.get(uri);
  const folderSize = total ? totalSize(total) + (total.state === "done" ? "" : "+") : "";
  const facts = [
    isFolder ? folderSize : entrySize(entry),
    modified === null ? "" : shortTime(modified),
    isArchiveClass(storageClass) ? "glacier" : word,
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
  const { folder, filter, prefix } = state;
  const say = (text: string) => wrapWords(span(text, "dim"), width);
  if (folder.error) {
    const place = isBucketList(placeOf(state))
      ? "Press g and type a bucket's name."
      : "Backspace goes up; r tries again.";
    return say(`This cannot be listed. ${place}`);
  }
  if (filter && folder.entries.length > 0) return say("No name matches.");
  if (isLoading(folder)) return say("Loading…");
  return say(prefix.length > nameStart(state) ? "No name starts this way." : "Nothing is here.");
}

/** Why an entry is not previewed, if there is a reason. */
export function whyNoPreview(state: SessionState, { storageClass }: Entry): string | undefined {
  if (isBucketList(placeOf(state))) return "Enter opens it.";
  if (state.folder.requesterPays) {
    return "No preview: each request to this bucket is billed. p peeks.";
  }
  if (isArchiveClass(storageClass)) return `No preview: the object is archived (${storageClass}).`;
}

/** What has been counted of the folder under the cursor, as words. */
export function countOfSelected(state: SessionState): string | undefined {
  const entry = selected(state);
  const total = entry && state.sizes.get(uriOf(locationOf(placeOf(state), entry)));
  if (!total) return;
  const words = `${counted(total.objects, "object")}, ${totalSize(total)}`;
  return total.state === "done" ? words : `Counting… ${words} so far`;
}

function paneLines(state: SessionState, width: number): Line[] {
  const entry = selected(state);
  if (!entry) return [];
  const name = wrapWords(span(entry.key.slice(nameStart(state)), "title"), width).slice(0, 2);
  const note = whyNoPreview(state, entry);
  const preview = state.previews.get(uriOf(locationOf(placeOf(state), entry)));
  return [...name, ...note || !preview ? wrapWords(span(note ?? "…", "dim"), width) : preview];
}
