import { parseExpiry } from "../../config/expiry.ts";
import { wrapWords } from "../render/fit.ts";
import { type Line, span, widthOf } from "../render/line.ts";
import { qrLines } from "../render/qr.ts";
import { stepOf } from "./keys.ts";
import type { Row } from "./screen_parts.ts";
import { bodyHeight, clamp, type Key, type SessionState, type ShareBox } from "./state.ts";

const EXPIRIES = ["1h", "6h", "1d", "3d", "7d"];

/** The session after a key on a link. */
export function shareKey(state: SessionState, box: ShareBox, key: Key): SessionState {
  const show = (change: Partial<ShareBox>) => ({ ...state, overlay: { ...box, ...change } });
  const height = bodyHeight(state);
  const step = stepOf(key, height);
  if (step !== undefined && !box.showsQr) {
    return show({ top: clamp(box.top + step, 0, shareRows(state, box).length - height) });
  }
  if (key.name === "r" && box.objects.length === 1) return show({ showsQr: !box.showsQr, top: 0 });
  if (key.name === "enter" || key.name === "left") return { ...state, overlay: box.under };
  if (key.name !== "e") return state;
  const seconds = (expiry: string) => parseExpiry(expiry, "the expiry");
  const longer = EXPIRIES.find((expiry) => seconds(expiry) > seconds(box.expiry));
  return show({ expiry: longer ?? EXPIRIES[0], link: undefined, top: 0 });
}

/** The link and what its sender should know, or its QR code. */
export function shareRows(state: SessionState, { link, showsQr }: ShareBox): Row[] {
  if (!link) return [];
  const { width } = state.screen;
  const rows = (lines: Line[]) => lines.map((line) => ({ line }));
  if (showsQr) return rows(qrOrWhyNot(link.url, state.screen));
  // No margin, and rows that run on, so that selecting the link gives it in one piece.
  const pieces = link.url.split("\n").flatMap((url) =>
    (url.match(new RegExp(`.{1,${Math.max(1, width)}}`, "g")) ?? []).map((piece, index) => ({
      line: [span(piece, "key")],
      runsOn: index > 0,
    }))
  );
  const notes = [
    span(link.lifetime),
    span(link.copied, "dim"),
    ...link.warnings.map((text) => span(text, "warning")),
  ];
  const gap = state.screen.height >= 14 ? rows([[]]) : [];
  const said = rows(notes.flatMap((note) => wrapWords(note, width)));
  // Many links would push what is said about them off the screen.
  return link.url.includes("\n")
    ? [...gap, ...said, ...gap, ...pieces]
    : [...gap, ...pieces, ...gap, ...said];
}

/** A code may take the whole screen, and its margin may shrink to one module. */
function qrOrWhyNot(url: string, { width, height }: SessionState["screen"]): Line[] {
  const codes = [2, 1].map((margin) => qrLines(url, margin)).filter((code) => code !== null);
  const sideOf = (code: Line[]) => widthOf(code[0] ?? []);
  const fitting = codes.find((code) => sideOf(code) <= width && code.length <= height);
  if (fitting) return fitting;
  const smallest = codes.at(-1);
  const why = smallest
    ? `The QR code needs a window of ${
      sideOf(smallest)
    } × ${smallest.length}, and this one is ${width} × ${height}. Enlarge it, or use s3peek share --qr.`
    : "The link is too long for a QR code.";
  return wrapWords(span(why, "warning"), width);
}
