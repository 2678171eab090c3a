import type { Section } from "../../base/section.ts";
import { hduSelectorIn, selects } from "../../formats/hdu_selector.ts";
import type { Location } from "../../store/location.ts";
import { type Line, textOfLine, widthOf } from "../render/line.ts";
import { layOut } from "../render/sections.ts";
import { edited, stepOf } from "./keys.ts";
import {
  bodyHeight,
  clamp,
  type Document,
  type Key,
  type Pager,
  type PagerGoal,
  type SessionState,
  warned,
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
  const scroll = { top: 0, left: 0, search: "", isWide: false };
  const layout = layOut(sections, { width });
  return {
    kind: "pager",
    title,
    sections,
    layout,
    object,
    loading,
    hasMoreParts: false,
    isPartial: false,
    ...scroll,
  };
}

/** The pager laid out anew for a width, still at the same place in the same part. */
export function refitted(pager: Pager, width: number): Pager {
  const layout = layOut(pager.sections, {
    width: pager.isWide ? Infinity : width,
    remedy: "→ shows all.",
  });
  if (pager.draw) layout.lines = pager.draw(width);
  const [before, after] = [pager.layout.parts, layout.parts];
  const index = before.findLastIndex((line) => line <= pager.top);
  const top = pager.top + (after[index] ?? 0) - (before[index] ?? 0);
  return { ...pager, layout, top: clamp(top, 0, layout.lines.length - 1) };
}

/** The session with a document that has arrived, at the place that the pager was waiting for. */
export function withDocument(state: SessionState, pager: Pager, document: Document): SessionState {
  const { title, sections, draw, hasMoreParts, isPartial } = document;
  const loaded = refitted(
    { ...pager, title, sections, draw, hasMoreParts, isPartial, loading: undefined },
    state.screen.width,
  );
  if (!pager.goal) return { ...state, overlay: loaded };
  // The lines have moved down, since the table of HDUs at the top has grown.
  const goal = pager.goal.kind === "match" ? { ...pager.goal, from: loaded.top + 1 } : pager.goal;
  return seeking(state, loaded, goal);
}

/** The session after a key in the pager. */
export function pagerKey(state: SessionState, pager: Pager, key: Key): SessionState {
  const height = bodyHeight(state);
  const { lines, parts: headings, isCut } = pager.layout;
  const { width } = state.screen;
  const show = (change: Partial<Pager>) => ({ ...state, overlay: { ...pager, ...change } });
  if (pager.typing) {
    const typed = typingKey(state, pager, pager.typing, key);
    if (typed) return typed;
  }
  if (key.name === "g" && headings.length > 0) return show({ typing: { kind: "part", text: "" } });
  const step = stepOf(key, height) ?? { " ": height, b: -height, g: -Infinity, enter: 1 }[key.name];
  if (step !== undefined) {
    const end = Math.max(lines.length - height, 0);
    const top = clamp(pager.top + step, 0, Math.max(end, pager.top));
    const wantsMore = step > 0 && top >= end && pager.hasMoreParts;
    return show({ top, goal: undefined, ...wantsMore && { loading: nextLoad(pager) } });
  }
  switch (key.name) {
    case "]":
    case "tab":
      return seeking(state, pager, { kind: "next part" });
    case "[":
    case "shift-tab":
      return show({ top: headings.findLast((line) => line < pager.top) ?? 0 });
    case "/":
      return show({ typing: { kind: "search" }, search: "", goal: undefined });
    case "n":
      return seeking(state, pager, { kind: "match", from: pager.top + 1 });
    case "N": {
      const top = findLine(lines, pager.search, pager.top - 1, -1);
      return top === undefined ? seeking(state, pager, { kind: "match", from: 0 }) : show({ top });
    }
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
        : { ...state, overlay: pager.under };
    default:
      return state;
  }
}

/** Undefined for a key that does nothing to the line. */
function typingKey(
  state: SessionState,
  pager: Pager,
  typing: NonNullable<Pager["typing"]>,
  key: Key,
): SessionState | undefined {
  const text = edited(typing.kind === "part" ? typing.text : pager.search, key);
  const closed = { ...pager, typing: undefined };
  if (text !== undefined && typing.kind === "part") {
    return { ...state, overlay: { ...pager, typing: { kind: "part", text } } };
  }
  if (text !== undefined) {
    const top = findLine(pager.layout.lines, text, pager.top, 1);
    const shown = { ...state, overlay: { ...pager, search: text, top: top ?? pager.top } };
    if (top !== undefined) return shown;
    const further = "No match so far. Enter searches the HDUs that are not loaded yet.";
    return warned(shown, pager.hasMoreParts ? further : noMatchText(pager));
  }
  if (key.name === "enter") {
    if (typing.kind === "search") return seeking(state, closed, { kind: "match", from: pager.top });
    return typing.text.trim()
      ? seeking(state, closed, { kind: "part", text: typing.text.trim() })
      : { ...state, overlay: { ...closed, top: 0 } };
  }
  if (key.name !== "escape" && key.name !== "backspace") return;
  return { ...state, overlay: typing.kind === "search" ? { ...closed, search: "" } : closed };
}

/** Goes to a goal. If it is not among the parts that are loaded, more are loaded first. */
function seeking(state: SessionState, pager: Pager, goal: PagerGoal): SessionState {
  const top = lineOf(pager, goal);
  const settled = { ...state, overlay: { ...pager, top: top ?? pager.top, goal: undefined } };
  if (top !== undefined) return settled;
  if (pager.hasMoreParts || pager.loading) {
    const index = goal.kind === "part" && /^\d+$/.test(goal.text) ? Number(goal.text) : 0;
    return { ...state, overlay: { ...pager, goal, loading: Math.max(nextLoad(pager), index + 1) } };
  }
  if (goal.kind === "next part") return settled;
  if (goal.kind === "match") return warned(settled, noMatchText(pager));
  const where = pager.isPartial ? "the part of the file that was read" : "this file";
  return warned(settled, `Nothing in ${where} has the number or name ${goal.text}.`);
}

function lineOf(pager: Pager, goal: PagerGoal): number | undefined {
  const { layout: { lines, parts }, sections, search } = pager;
  if (goal.kind === "next part") return parts.find((line) => line > pager.top);
  if (goal.kind === "match") {
    const top = search ? findLine(lines, search, goal.from, 1) : pager.top;
    // A search goes round to the start only once it has seen every part.
    return search && pager.hasMoreParts && (top ?? 0) < goal.from ? undefined : top;
  }
  const selector = hduSelectorIn(goal.text);
  const words = (text = "") => text.toLowerCase().split(/[\s/]+/);
  const at = sections.filter(({ opensPart }) => opensPart).findIndex(({ partName, title }) =>
    partName
      ? selector && selects(selector, partName)
      : words(goal.text).every((word) => words(title).includes(word))
  );
  return parts[at];
}

function nextLoad({ loading, layout }: Pager): number {
  return loading ?? layout.parts.length * HDU_GROWTH;
}

function noMatchText({ isPartial }: Pager): string {
  return isPartial ? "No match in the part of the file that was read." : "No match.";
}

/** The next line that holds the text, ignoring case, and going round at the ends. */
function findLine(lines: Line[], search: string, from: number, step: 1 | -1): number | undefined {
  const wanted = search.toLowerCase();
  for (let tried = 0; tried < lines.length; tried++) {
    const index = (from + tried * step + lines.length) % lines.length;
    if (textOfLine(lines[index] ?? []).toLowerCase().includes(wanted)) return index;
  }
}
