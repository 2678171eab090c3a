import { cell, pairs } from "../../base/section.ts";
import { grouped } from "../../base/units.ts";
import { span } from "../render/line.ts";
import { newPager } from "./pager.ts";
import { LOAD_CAP, type Pager, type SessionState } from "./state.ts";

type KeyList = [title: string, keys: [keys: string, does: string][]];

const IN_FOLDER: KeyList = ["In a folder", [
  ["↑ ↓  k j", "move; so do the wheel and a click"],
  ["PgUp  PgDn", "move a page, as do Ctrl-B and Ctrl-F; Ctrl-U and Ctrl-D half"],
  ["Home  End  G", "go to the first or the last entry"],
  ["Enter  →  l", "open a folder, or peek at an object; so does a second click"],
  ["Backspace ← h", "go up"],
  ["S", "show a summary of this folder, with its timeline and map"],
  ["F", "find files by keyword or position, as s3peek scan does"],
  ["/", "filter names; also !not, ^start and end$"],
  ["p", "peek at the whole header, or at a dataset"],
  ["t", "show the first rows of a table, a dataset or a catalog"],
  ["x", "open in ds9, TOPCAT or another program, or save"],
  ["s", "share a link"],
  ["c", "copy the URI"],
  ["f", "open in Firefly"],
  ["Space  a", "mark one or all, for x, s, c and C; Esc unmarks"],
  ["g", "go to a prefix or URI"],
  ["K", "show header keywords as columns"],
  ["d  D", "count the size of one folder or of all; Esc stops"],
  ["o  O", "sort by name, size, date or keyword; reverse"],
  ["r", "reload"],
  ["m", `load ${grouped(LOAD_CAP)} more entries`],
  ["v  ]  [", "show or hide the preview; scroll it down or up"],
  ["Ctrl-Z", "suspend"],
  ["q  Ctrl-C", "quit"],
]];

const IN_MATCHES: KeyList = ["In a search's matches", [
  ["Esc", "stop the search, or go back to the folder"],
  ["Enter", "peek at the HDU that matched"],
  ["F", "change the search; ↑ then brings back earlier ones"],
  ["C", "cut stamps around the position, and open them in ds9"],
  ["i", "show the scan's notes, and the command that does the same"],
]];

const IN_HEADER: KeyList = ["In a header", [
  ["↑ ↓", "scroll; so do Space, b, the paging keys, G and the wheel"],
  ["→ ←  l h", "show what was cut to fit, and scroll sideways"],
  ["]  [", "go to the next or the previous HDU or table"],
  ["g", "go to an HDU by number or name, such as 12 or SCI,4"],
  ["/  n  N", "search all HDUs; go to the next or the previous match"],
  ["t", "show the first rows of the file's table"],
  ["x  s  c  f", "open, share or copy the object, as in a folder"],
  ["q  Esc", "go back"],
]];

const IN_LINK: KeyList = ["In a link", [
  ["e", "change the expiry"],
  ["r", "show or hide the QR code"],
]];

/** Opens the list of keys, with those of the current screen first. */
export function withHelp(state: SessionState, under?: Pager): SessionState {
  const first = under ? IN_HEADER : state.search ? IN_MATCHES : IN_FOLDER;
  const sections = [...new Set([first, IN_FOLDER, IN_MATCHES, IN_HEADER, IN_LINK])].map((
    [title, rows],
  ) => pairs(rows.map(([keys, does]) => [cell(`  ${keys}`.padEnd(15), "key"), cell(does)]), title));
  const help = newPager([span("Keys", "title")], sections, state.screen.width);
  return { ...state, overlay: { ...help, under } };
}
