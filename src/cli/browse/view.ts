import { counted } from "../../base/units.ts";
import { labelOf, type Location } from "../../store/location.ts";
import { ellipsis, fitted, wrapWords } from "../render/fit.ts";
import { blanks, type Line, span, widthOf } from "../render/line.ts";
import { listParts } from "./list_parts.ts";
import { openMenuRows } from "./open_menu.ts";
import { pagerParts } from "./pager_view.ts";
import { type Row, type ScreenParts, spinner } from "./screen_parts.ts";
import { shareRows } from "./share_box.ts";
import { bodyHeight, type OpenMenu, type SessionState, type ShareBox } from "./state.ts";

/** The whole screen for a state: as many rows as it is high, none wider than it is. */
export function view(state: SessionState): Row[] {
  const { overlay, status, screen: { width, height } } = state;
  const parts = !overlay
    ? listParts(state)
    : overlay.kind === "pager"
    ? pagerParts(state, overlay)
    : overlay.kind === "open"
    ? openMenuParts(state, overlay)
    : shareParts(state, overlay);
  if (overlay?.kind === "share" && overlay.showsQr && parts.body.length > bodyHeight(state)) {
    return wholeScreen(parts, width, height);
  }
  const corner = [blanks(2), ...parts.corner, blanks(1)];
  const title = [blanks(1), ...fitted(parts.title, width - 1 - widthOf(corner), 0), ...corner];
  const typed = ellipsis([...parts.remark, span("▏", "heading")], width - 1, 0);
  // A long message grows upwards over the body, until the next key.
  const message = status &&
    wrapWords(status, width - 2).slice(0, Math.max(1, Math.min(4, height - 5)));
  const bottom = parts.isTyping ? [...message ?? [], typed] : message ?? [parts.remark];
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
function wholeScreen({ body, hints }: ScreenParts, width: number, height: number): Row[] {
  return Array.from({ length: height }, (_, index) => {
    const hint = hints.slice(index - 1, index).flatMap((
      text,
    ) => [blanks(2), ...hintLine([text], width)]);
    return { line: ellipsis([...body[index]?.line ?? [], ...hint], width) };
  });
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

function shareParts(state: SessionState, box: ShareBox): ScreenParts {
  const rows = shareRows(state, box);
  // An unsigned link never expires, and which kind it is shows only once it is made.
  const lasts = typeof box.link?.expiresAt === "number";
  const hasMore = rows.length > box.top + bodyHeight(state);
  return {
    title: titleFor(box.isViewer ? "Firefly" : "Share", box.objects),
    corner: [...box.link ? [] : spinner(state), span(lasts ? `for ${box.expiry}` : "", "dim")],
    body: rows.slice(box.top).map((row, index) => index === 0 ? { line: row.line } : row),
    remark: [span(!box.link ? "Signing…" : hasMore ? "↓ for more" : "", "dim")],
    hints: [
      ...box.link?.expiresAt === null ? [] : ["e expiry"],
      ...box.objects.length > 1 ? [] : [box.showsQr ? "r link" : "r QR code"],
      "q back",
    ],
  };
}

function openMenuParts(state: SessionState, menu: OpenMenu): ScreenParts {
  return {
    title: titleFor("Open", menu.objects),
    corner: [],
    body: openMenuRows(state, menu),
    remark: [span("Add your own programs under [open] in config.toml.", "dim")],
    hints: ["Enter run", "t run in this terminal", "↑↓ choose", "q back"],
  };
}

function titleFor(verb: string, objects: Location[]): Line {
  const [first] = objects;
  const what = first && objects.length === 1 ? labelOf(first) : counted(objects.length, "object");
  return [span(`${verb} `, "heading"), span(what, "title")];
}
