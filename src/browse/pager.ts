import { type Line, span, textOfLine, widthOf } from "../render/line.ts";
import type { Location } from "../store/location.ts";
import { edited, stepOf } from "./keys.ts";
import {
  bodyHeight,
  clamp,
  type Key,
  type Pager,
  type SessionEvent,
  type SessionState,
} from "./state.ts";

const SIDEWAYS_STEP = 20;
/** Each load reads this many times the HDUs of the last, so that all loads together cost little more than one. */
const HDU_GROWTH = 4;

/** A pager on some lines, or on an object whose first `loading` HDUs are yet to be read. */
export function newPager(title: Line, lines: Line[], object?: Location, loading?: number): Pager {
  const place = { top: 0, left: 0, search: "", isTyping: false };
  return {
    kind: "pager",
    title,
    lines,
    object,
    loading,
    hasMoreHdus: false,
    stepsOn: false,
    ...place,
  };
}

const headingCache = new WeakMap<Line[], number[]>();

/** The lines that open an HDU. */
export function headingsOf(lines: Line[]): number[] {
  const headings = headingCache.get(lines) ??
    lines.flatMap(([first], index) =>
      first?.style === "heading" && first.text.startsWith("HDU") ? [index] : []
    );
  headingCache.set(lines, headings);
  return headings;
}

/** The pager with a document that has arrived, still at the same place in the same HDU. */
export function withDocument(pager: Pager, document: SessionEvent & { type: "document" }): Pager {
  const { title, lines, hasMoreHdus } = document;
  const [before, after] = [headingsOf(pager.lines), headingsOf(lines)];
  const index = before.findLastIndex((line) => line <= pager.top);
  const kept = pager.top + (after[index] ?? 0) - (before[index] ?? 0);
  const top = pager.stepsOn ? after[index + 1] ?? kept : kept;
  return { ...pager, title, lines, hasMoreHdus, top, loading: undefined, stepsOn: false };
}

/** The session after a key in the pager. */
export function pagerKey(state: SessionState, pager: Pager, key: Key): SessionState {
  const height = bodyHeight(state);
  const headings = headingsOf(pager.lines);
  const show = (change: Partial<Pager>) => ({ ...state, overlay: { ...pager, ...change } });
  const more = pager.hasMoreHdus ? { loading: pager.loading ?? headings.length * HDU_GROWTH } : {};
  const scroll = (by: number) => {
    const end = Math.max(pager.lines.length - height, 0);
    const top = clamp(pager.top + by, 0, Math.max(end, pager.top));
    return show({ top, ...by > 0 && top >= end && more });
  };
  const find = (search: string, from: number, step: 1 | -1) => {
    const top = search ? findLine(pager.lines, search, from, step) : pager.top;
    if (top !== undefined) return show({ search, top });
    const scope = pager.hasMoreHdus ? " in the HDUs loaded so far" : "";
    return { ...show({ search }), status: span(`No match${scope}`, "warning") };
  };
  if (pager.isTyping) {
    const search = edited(pager.search, key);
    if (search !== undefined) return find(search, pager.top, 1);
    if (key.name === "enter") return show({ isTyping: false });
    if (key.name === "escape" || key.name === "backspace") {
      return show({ isTyping: false, search: "" });
    }
  }
  const step = stepOf(key, height) ?? { " ": height, b: -height, g: -Infinity, enter: 1 }[key.name];
  if (step !== undefined) return scroll(step);
  switch (key.name) {
    case "]":
    case "tab": {
      const top = headings.find((line) => line > pager.top);
      return show(top === undefined ? { ...more, stepsOn: pager.hasMoreHdus } : { top });
    }
    case "[":
    case "shift-tab":
      return show({ top: headings.findLast((line) => line < pager.top) ?? 0 });
    case "/":
      return show({ isTyping: true, search: "" });
    case "n":
      return find(pager.search, pager.top + 1, 1);
    case "N":
      return find(pager.search, pager.top - 1, -1);
    case "right":
    case "l": {
      const widest = Math.max(0, ...pager.lines.slice(pager.top, pager.top + height).map(widthOf));
      return pager.left + state.screen.width < widest
        ? show({ left: pager.left + SIDEWAYS_STEP })
        : state;
    }
    case "left":
    case "h":
      return pager.left > 0
        ? show({ left: pager.left - SIDEWAYS_STEP })
        : { ...state, overlay: undefined };
    default:
      return state;
  }
}

/** The next line that holds the text, ignoring case, and going round at the ends. */
function findLine(lines: Line[], search: string, from: number, step: 1 | -1): number | undefined {
  const wanted = search.toLowerCase();
  for (let tried = 0; tried < lines.length; tried++) {
    const index = (from + tried * step + lines.length) % lines.length;
    if (textOfLine(lines[index] ?? []).toLowerCase().includes(wanted)) return index;
  }
}
