import { cell, pairs, type Section } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import { LOAD_CAP, PREVIEW_FROM } from "./state.ts";

const SECTIONS: Record<string, [keys: string, does: string][]> = {
  "In a folder": [
    ["↑ ↓  k j", "move; also PgUp, PgDn, Home, End, the wheel"],
    ["Enter  →", "open a folder, or peek an object"],
    ["Backspace  ←", "go up"],
    ["p", "peek the whole header, or a dataset"],
    ["s", "share a link"],
    ["c", "copy the URI"],
    ["f", "open in Firefly"],
    ["Space  a", "mark one or all, for s and c; Esc unmarks"],
    ["/", "filter; Tab keeps it, Esc clears it"],
    ["g", "go to a prefix or URI"],
    ["K", "show header keywords as columns"],
    ["d  D", "count one folder's size, or all; Esc stops"],
    ["o  O", "sort by name, size, date or keyword; reverse"],
    ["r", "reload"],
    ["m", `load ${grouped(LOAD_CAP)} more entries`],
    ["v", `toggle the preview (${PREVIEW_FROM} columns up)`],
    ["q  Ctrl-C", "quit"],
  ],
  "In a header": [
    ["↑ ↓", "scroll; also Space, b, g, G, the wheel"],
    ["→ ←", "show what was cut to fit, and scroll sideways"],
    ["]  [", "next and previous HDU or table"],
    ["/  n  N", "search; next and previous match"],
    ["q  Esc", "go back"],
  ],
  "In a link": [
    ["e", "change the expiry"],
    ["r", "show or hide the QR code"],
  ],
};

/** The browser's keys. */
export function helpSections(): Section[] {
  return Object.entries(SECTIONS).map(([title, rows]) =>
    pairs(rows.map(([keys, does]) => [cell(`  ${keys}`.padEnd(14), "key"), cell(does)]), title)
  );
}
