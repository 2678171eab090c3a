import { counted, grouped } from "../../base/units.ts";
import { labelOf, uriOf } from "../../store/location.ts";
import { ellipsis, fitted, highlighted, sliceLine, wrapWords } from "../render/fit.ts";
import { blanks, dotted, type Line, span, textOfLine, widthOf } from "../render/line.ts";
import { hasHeaders, readsColumns } from "./keyword_columns.ts";
import { countOfSelected, hiddenKeywords, listRows } from "./list_view.ts";
import type { Row } from "./prompt.ts";
import { shareRows } from "./share_box.ts";
import {
  bodyHeight,
  isLoading,
  nameStart,
  type Pager,
  placeOf,
  type SessionState,
  type ShareBox,
} from "./state.ts";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";

/** The parts of a screen. Hints are `key words`, the most needed first. */
interface Parts {
  title: Line;
  corner: Line;
  body: Row[];
  /** The status line, where there is no message. */
  remark: Line;
  isTyping?: boolean;
  hints: string[];
}

/** The whole screen for a state: as many rows as it is high, none wider than it is. */
export function view(state: SessionState): Row[] {
  const { overlay, status, screen: { width, height } } = state;
  const parts = !overlay
    ? listParts(state)
    : overlay.kind === "pager"
    ? pagerParts(state, overlay)
    : shareParts(state, overlay);
  if (overlay?.kind === "share" && overlay.showsQr && parts.body.length > bodyHeight(state)) {
    return wholeScreen(parts, width, height);
  }
  const corner = [blanks(2), ...parts.corner, blanks(1)];
  const title = [blanks(1), ...fitted(parts.title, width - 1 - widthOf(corner), 0), ...corner];
  const typed = [
    ...ellipsis([...parts.remark, span("▏", "heading")], width - 1, 0),
    span(status ? ` ${status.text}` : "", "warning"),
  ];
  // A long message grows upwards over the body, until the next key.
  const message = status &&
    wrapWords(status, width - 2).slice(0, Math.max(1, Math.min(4, height - 5)));
  const bottom = parts.isTyping ? [typed] : message ?? [parts.remark];
  const body = Array.from(
    { length: height - 2 - bottom.length },
    (_, index) => parts.body[index] ?? { line: [] },
  );
  const footer = [...bottom, hintLine(parts.hints, width - 1)].map((line) => ({
    line: [blanks(1), ...line],
  }));
  return [{ line: title }, ...body, ...footer].slice(0, height)
    .map((row) => ({ ...row, line: ellipsis(row.line, width) }));
}

/** A QR code that needs every row has its hints beside it. */
function wholeScreen({ body, hints }: Parts, width: number, height: number): Row[] {
  return Array.from({ length: height }, (_, index) => {
    const hint = hints.slice(index - 1, index).flatMap((
      text,
    ) => [blanks(2), ...hintLine([text], width)]);
    return { line: ellipsis([...body[index]?.line ?? [], ...hint], width) };
  });
}

function spinner({ tick }: SessionState): Line {
  return [span(`${SPINNER.charAt(tick % SPINNER.length)} `, "heading")];
}

/** As many hints as fit. The last one stays, as it leads to the help or out. */
function hintLine(hints: string[], width: number): Line {
  const line = hints.flatMap((hint, index) => {
    const [key = "", ...words] = hint.split(" ");
    return [span(index > 0 ? "  " : ""), span(key, "key"), span(` ${words.join(" ")}`, "dim")];
  });
  return widthOf(line) <= width || hints.length < 2
    ? line
    : hintLine(hints.toSpliced(-2, 1), width);
}

function listParts(state: SessionState): Parts {
  const { folder, rows, cursor, filter, input, prefix } = state;
  const uri = uriOf(placeOf(state));
  const own = /[^/]*\/?$/.exec(uri === "s3://" ? "" : uri)?.[0] ?? "";
  const title = [
    span(uri.slice(0, uri.length - own.length), own ? "dim" : "heading"),
    span(own + (prefix.length > nameStart(state) ? "*" : ""), "heading"),
  ];
  const loaded = grouped(folder.entries.length) + (folder.isComplete ? "" : "+");
  const count = `${grouped(Math.min(cursor + 1, rows.length))}/${
    filter ? `${grouped(rows.length)} of ` : ""
  }${loaded}`;
  const corner = [...isLoading(folder) ? spinner(state) : [], span(count, "dim")];
  const frame = { title, corner, body: listRows(state) };
  if (input?.kind === "goto") {
    const remark = [span("Go to: ", "heading"), span(input.text)];
    return {
      ...frame,
      remark,
      isTyping: true,
      hints: ["Enter go to this prefix, URI or URL", "Esc cancel"],
    };
  }
  if (input?.kind === "keywords") {
    const remark = [span("Keywords: ", "heading"), span(input.text)];
    return {
      ...frame,
      remark,
      isTyping: true,
      hints: ["Enter show them as columns", "Ctrl-U clear", "Esc cancel"],
    };
  }
  const query = [span("/", "heading"), span(filter)];
  if (input) {
    return {
      ...frame,
      remark: query,
      isTyping: true,
      hints: ["Enter open", "Tab keep", "↑↓ move", "Esc clear"],
    };
  }
  const remark = [
    ...filter ? [...query, span("  Esc clears  ", "dim")] : [],
    ...folder.isComplete ? toolsOf(state) : progressOf(state),
  ];
  const hints = [
    "Enter open",
    "/ filter",
    "q quit",
    "s share",
    "p peek",
    "← up",
    "g go to",
    "c copy",
    "o sort",
    "K columns",
    "d size",
    "Space mark",
    "v preview",
    "? help",
  ];
  return { ...frame, remark, hints };
}

/** What the marks, a folder's count and the keyword columns have to say. */
function toolsOf(state: SessionState): Line {
  const { marks, columns, folder, sortColumn, rows } = state;
  const count = countOfSelected(state);
  const hidden = hiddenKeywords(state);
  const unread = sortColumn === undefined
    ? 0
    : rows.filter((entry) => !folder.cells.has(entry.key) && hasHeaders(entry)).length;
  return dotted([
    marks.size > 0 && span(`${grouped(marks.size)} marked: c copies URIs, s links`, "key"),
    !!count && span(count, "dim"),
    unread > 0 && span(`${grouped(unread)} not read yet, so sorted last`, "warning"),
    hidden.length > 0 && span(`No room for ${hidden.join(", ")}`, "warning"),
    columns.keywords.length > 0 && !readsColumns(state) &&
    span("Each read here is billed: K and Enter fill the columns", "warning"),
  ]);
}

/** Says that a list is incomplete, and why. */
function progressOf({ folder }: SessionState): Line {
  const count = grouped(folder.entries.length);
  if (folder.error) return [span(`Incomplete: ${folder.error}`, "error")];
  if (isLoading(folder)) return [span(`Loading… ${count} so far`, "dim")];
  return [span(`Incomplete: stopped at ${count}. m loads more; g goes to a prefix.`, "warning")];
}

function pagerParts(state: SessionState, pager: Pager): Parts {
  const { layout: { lines, parts: headings }, top, left, search, object, loading, isTyping } =
    pager;
  const shown = lines.slice(top, top + bodyHeight(state));
  const body = shown.map((line) => ({
    line: sliceLine(highlighted(line, placesOf(search, line)), left, left + state.screen.width + 1),
  }));
  const heading = lines[headings.findLast((line) => line <= top) ?? -1];
  const remark = search || isTyping ? [span("/", "heading"), span(search)] : dotted([
    heading && span(textOfLine(heading), "dim"),
    !!loading && span("Loading…", "dim"),
    !loading && pager.hasMoreParts &&
    span(`${headings.length} HDUs loaded; more load as you go on`, "warning"),
  ]);
  const hints = isTyping ? ["Enter done", "Esc cancel"] : [
    ...headings.length > 0 ? [`][ ${textOfLine(lines[headings[0] ?? 0] ?? []).split(" ")[0]}`] : [],
    "/ search",
    ...search ? ["n next"] : [],
    "↑↓←→ scroll",
    ...object ? ["s share", "c copy"] : [],
    "q back",
  ];
  return {
    title: [...object ? [span(`${labelOf(object)} `, "title")] : [], ...pager.title],
    corner: loading
      ? spinner(state)
      : [span(`${grouped(top + shown.length)}/${grouped(lines.length)}`, "dim")],
    body,
    remark,
    isTyping,
    hints,
  };
}

/** The places of a search's matches in a line, in code points. */
function placesOf(search: string, line: Line): Set<number> {
  const places = new Set<number>();
  if (!search) return places;
  let place = 0;
  for (const before of textOfLine(line).toLowerCase().split(search.toLowerCase()).slice(0, -1)) {
    place += [...before].length;
    for (const _ of search) places.add(place++);
  }
  return places;
}

function shareParts(state: SessionState, box: ShareBox): Parts {
  const rows = shareRows(state, box);
  const [first] = box.objects;
  const hasMore = rows.length > box.top + bodyHeight(state);
  return {
    title: [
      span(box.isViewer ? "Firefly " : "Share ", "heading"),
      span(
        first && box.objects.length === 1 ? labelOf(first) : counted(box.objects.length, "object"),
        "title",
      ),
    ],
    corner: [...box.link ? [] : spinner(state), span(`for ${box.expiry}`, "dim")],
    body: rows.slice(box.top).map((row, index) => index === 0 ? { line: row.line } : row),
    remark: [span(!box.link ? "Signing…" : hasMore ? "↓ for more" : "", "dim")],
    hints: [
      "e expiry",
      ...box.objects.length > 1 ? [] : [box.showsQr ? "r link" : "r QR code"],
      "q back",
    ],
  };
}
