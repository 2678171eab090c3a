/**
 * The lines that are typed at the foot of the list: a place to go to, keywords, or a search.
 * @module
 */
import { asFailure, Failure } from "../../base/failure.ts";
import { formatByName } from "../../formats/mod.ts";
import { isBucketList, type Location, resolveLocation } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { failureText } from "../render/wording.ts";
import { edited, stepOf } from "./keys.ts";
import { keywordsIn } from "../keyword_list.ts";
import { goTo, withColumns } from "./navigate.ts";
import { fittingOffers, samplesFor } from "./offers.ts";
import { withSearch } from "./search.ts";
import { parseSearch } from "./search_query.ts";
import {
  bodyHeight,
  clamp,
  type Key,
  type LineInput,
  selected,
  type SessionState,
  shownLocation,
  warned,
} from "./state.ts";

/** Opens a line, with the keywords or the search that are in force. */
export function withInput(state: SessionState, kind: LineInput["kind"]): SessionState {
  const isTop = isBucketList(shownLocation(state));
  if (kind === "search" && isTop) return warned(state, "Open a bucket first, and search in it.");
  const text = {
    goto: "",
    keywords: state.columns.keywords.map((keyword) => `${keyword}, `).join(""),
    search: state.search?.query.text ?? "",
  }[kind];
  // A bucket that bills is read only for what the user has asked for.
  const isSampled = kind !== "goto" && !isTop &&
    (!state.folder.requesterPays || state.options.index !== undefined);
  const samples = isSampled ? samplesFor(state) : undefined;
  return { ...state, input: { kind, text, samples, choice: 0 } };
}

/** The session after a key in a line. */
export function inputKey(state: SessionState, input: LineInput, key: Key): SessionState {
  const offers = fittingOffers(input);
  const text = key.name === "tab" ? offers[input.choice]?.completed : edited(input.text, key);
  if (text !== undefined) {
    return { ...state, input: { ...input, text, choice: 0, recalled: undefined } };
  }
  const earlier = input.kind === "search" && input.choice === 0 && recalling(state, input, key);
  if (earlier) return { ...state, input: earlier };
  const step = stepOf(key, bodyHeight(state));
  if (step !== undefined) {
    const choice = clamp(input.choice + step, 0, offers.length - 1);
    return { ...state, input: { ...input, choice } };
  }
  if (key.name === "escape" || key.name === "backspace") return { ...state, input: undefined };
  if (key.name !== "enter") return state;
  // An offer that the user has moved to is what Enter means.
  const chosen = input.choice > 0 ? offers[input.choice]?.completed : undefined;
  if (chosen !== undefined && input.kind === "search") {
    return { ...state, input: { ...input, text: chosen, choice: 0 } };
  }
  return submitted(state, { ...input, text: chosen ?? input.text });
}

/** Above the first offer lie the earlier searches, as in a shell. Undefined for any other key. */
function recalling(
  { searches }: SessionState,
  input: LineInput,
  { name }: Key,
): LineInput | undefined {
  if (name !== "up" && (name !== "down" || input.recalled === undefined)) return;
  const from = input.recalled ?? (input.text === searches[0] ? 0 : -1);
  const recalled = Math.min(searches.length - 1, from + (name === "up" ? 1 : -1));
  if (recalled >= 0) return { ...input, text: searches[recalled] ?? "", recalled };
  return name === "up" ? input : { ...input, text: "", recalled: undefined };
}

/** A search that cannot be parsed stays open, so that it can be corrected. */
function submitted(state: SessionState, { kind, text, offers }: LineInput): SessionState {
  const closed = { ...state, input: undefined };
  if (kind === "keywords") return withColumns(closed, keywordsIn(text));
  if (!text.trim()) return closed;
  // A search must read the kind of file whose keywords it offered, or that the user was on.
  const formats = [offers?.fileName, selected(state)?.key.replace(/\/$/, "")]
    .map((name) => formatByName(name ?? ""));
  const takesAllFormats = formats.some((format) => format && !format.isScanned) && !state.glob;
  const searches = [...new Set([text, ...state.searches])];
  try {
    return kind === "search"
      ? withSearch({ ...closed, searches }, parseSearch(text, takesAllFormats))
      : goTo(closed, typedPlace(state, text));
  } catch (error) {
    const status = span(failureText(asFailure(error)), "error");
    return { ...kind === "search" ? state : closed, status };
  }
}

function typedPlace(state: SessionState, text: string): Location {
  const location = resolveLocation(shownLocation(state), text);
  if (location) return location;
  throw new Failure(
    "usage",
    "This URL cannot be browsed",
    "A URL with a ? or a # names a single object.",
  );
}
