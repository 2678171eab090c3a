import type { Section } from "../../base/section.ts";
import type { Location } from "../../store/location.ts";
import { type Line, span, textOfLine, widthOf } from "../render/line.ts";
import { layOut } from "../render/sections.ts";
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

/** A pager on some sections, or on an object whose first `loading` HDUs are yet to be read. */
export function newPager(
  title: Line,
  sections: Section[],
  width: number,
  object?: Location,
  loading?: number,
): Pager {
  const place = { top: 0, left: 0, search: "", isTyping: false, isWide: false };
  const layout = layOut(sections, { width });
  return {
    kind: "pager",
    title,
    sections,
    layout,
    object,
    loading,
    hasMoreParts: false,
    stepsOn: false,
    ...place,
  };
}

/** The pager laid out anew for a width, still at the same place in the same part. */
export function refitted(pager: Pager, width: number): Pager {
  const layout = layOut(pager.sections, {
    width: pager.isWide ? Infinity : width,
    remedy: "→ shows all.",
  });
  const [before, after] = [pager.layout.parts, layout.parts];
  const index = before.findLastIndex((line) => line <= pager.top);
  const kept = pager.top + (after[index] ?? 0) - (before[index] ?? 0);
  const top = pager.stepsOn && !pager.loading ? after[index + 1] ?? kept : kept;
  return { ...pager, layout, top: clamp(top, 0, layout.lines.length - 1) };
}

/** The pager with a document that has arrived. */
export function withDocument(
  pager: Pager,
  document: SessionEvent & { type: "document" },
  width: number,
): Pager {
  const { title, sections, hasMoreParts } = document;
  return {
    ...refitted({ ...pager, title, sections, hasMoreParts, loading: undefined }, width),
    stepsOn: false,
  };
}

/** The session after a key in the pager. */
export function pagerKey(state: SessionState, pager: Pager, key: Key): SessionState {
  const height = bodyHeight(state);
  const { lines, parts: headings, isCut } = pager.layout;
  const { width } = state.screen;
  const show = (change: Partial<Pager>) => ({ ...state, overlay: { ...pager, ...change } });
  const more = pager.hasMoreParts ? { loading: pager.loading ?? headings.length * HDU_GROWTH } : {};
  const scroll = (by: number) => {
    const end = Math.max(lines.length - height, 0);
    const top = clamp(pager.top + by, 0, Math.max(end, pager.top));
    return show({ top, ...by > 0 && top >= end && more });
  };
  const find = (search: string, from: number, step: 1 | -1) => {
    const top = search ? findLine(lines, search, from, step) : pager.top;
    if (top !== undefined) return show({ search, top });
    const scope = pager.hasMoreParts ? " in the HDUs loaded so far" : "";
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
      return show(top === undefined ? { ...more, stepsOn: pager.hasMoreParts } : { top });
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
      if (isCut && !pager.isWide) return show(refitted({ ...pager, isWide: true }, width));
      const widest = Math.max(0, ...lines.slice(pager.top, pager.top + height).map(widthOf));
      return pager.left + width < widest ? show({ left: pager.left + SIDEWAYS_STEP }) : state;
    }
    case "left":
    case "h":
      if (pager.left === 0 && pager.isWide) {
        return show(refitted({ ...pager, isWide: false }, width));
      }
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
