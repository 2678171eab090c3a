/**
 * The preview of the entry under the cursor, beside the list or below it.
 * @module
 */
import { counted } from "../../base/units.ts";
import { isBucketList, uriOf } from "../../store/location.ts";
import { type Entry, isArchiveClass } from "../../store/store.ts";
import { wrapWords } from "../render/fit.ts";
import { type Line, span } from "../render/line.ts";
import {
  clamp,
  nameStart,
  objectOf,
  paneOf,
  selected,
  type SessionState,
  shownLocation,
} from "./state.ts";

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

/** The lines of the pane. The last says how many more there are. */
export function paneLines(state: SessionState): Line[] {
  const { lines, top, height } = contentOf(state);
  if (top + height >= lines.length) return lines.slice(top);
  const more = counted(lines.length - top - height + 1, "more line");
  return [...lines.slice(top, top + height - 1), [span(`… ${more}; ] and [ scroll`, "dim")]];
}

/** Scrolls the preview by the lines that `stepFor` gives for its height. */
export function paneScrolled(
  state: SessionState,
  stepFor: (height: number) => number,
): SessionState {
  const { lines, top, height } = contentOf(state);
  const key = selected(state)?.key;
  if (key === undefined) return state;
  return {
    ...state,
    previewScroll: { key, top: clamp(top + stepFor(height), 0, lines.length - height) },
  };
}

function contentOf(state: SessionState): { lines: Line[]; top: number; height: number } {
  const [entry, pane] = [selected(state), paneOf(state)];
  if (!entry || !pane) return { lines: [], top: 0, height: 0 };
  const { width, height, y } = pane;
  // Below the list, the name is whole in its row.
  const name = wrapWords(span(entry.key.slice(nameStart(state)), "title"), width).slice(
    0,
    y ? 0 : 2,
  );
  const note = whyNoPreview(state, entry);
  const preview = state.previews.get(uriOf(objectOf(state, entry)));
  const lines = [
    ...name,
    ...note || !preview ? wrapWords(span(note ?? "…", "dim"), width) : preview,
  ];
  const scroll = state.previewScroll?.key === entry.key ? state.previewScroll.top : 0;
  return { lines, top: clamp(scroll, 0, lines.length - height), height };
}
