import { counted, grouped } from "../../base/units.ts";
import { uriOf } from "../../store/location.ts";
import { dotted, type Line, span } from "../render/line.ts";
import { inputParts } from "./input_view.ts";
import { isUnread, readsColumns, sortsByKeyword } from "./keyword_columns.ts";
import { countOfSelected, hiddenKeywords, listRows } from "./list_view.ts";
import { type ScreenParts, spinner } from "./screen_parts.ts";
import { searchCountText, warningsOf } from "./search.ts";
import {
  isLoading,
  nameStart,
  type Search,
  selected,
  type SessionState,
  shownLocation,
} from "./state.ts";

const LATER_HINTS = [
  "p peek",
  "t rows",
  "g go to",
  "c copy",
  "o sort",
  "K columns",
  "d size",
  "v preview",
];

/** The screen of a folder, of a glob's matches or of a search's. */
export function listParts(state: SessionState): ScreenParts {
  const { folder, rows, cursor, filter, input, search } = state;
  const isWhole = folder.isComplete && (search?.state ?? "done") === "done";
  const loaded = grouped(folder.entries.length) + (isWhole ? "" : "+");
  const count = `${grouped(Math.min(cursor + 1, rows.length))}/${
    filter ? `${grouped(rows.length)} of ` : ""
  }${loaded}`;
  const isBusy = isLoading(folder) || search?.state === "running";
  const top = {
    title: titleOf(state),
    corner: [...isBusy ? spinner(state) : [], span(count, "dim")],
  };
  if (input && input.kind !== "filter") return { ...top, ...inputParts(state, input) };
  const frame = { ...top, body: listRows(state) };
  const query = [span("/", "heading"), span(filter)];
  const enter = state.options.picks ? "Enter pick" : "Enter open";
  if (input) {
    const hints = [enter, "Tab keep", "↑↓ move", "!not ^start end$", "Esc clear"];
    return { ...frame, remark: query, isTyping: true, hints };
  }
  const remark = [
    ...filter ? [...query, span("  Esc clears  ", "dim")] : [],
    ...folder.isComplete ? toolsOf(state) : progressOf(state),
  ];
  return { ...frame, remark, hints: [enter, ...hintsOf(state), "? help"] };
}

function titleOf(state: SessionState): Line {
  const { prefix, glob, search } = state;
  const uri = uriOf(shownLocation(state));
  const own = /[^/]*\/?$/.exec(uri === "s3://" ? "" : uri)?.[0] ?? "";
  const wildcards = glob?.key.slice(prefix.length) ?? (prefix.length > nameStart(state) ? "*" : "");
  return [
    span(uri.slice(0, uri.length - own.length), own ? "dim" : "heading"),
    span(own + wildcards, "heading"),
    ...search ? [span("  find ", "dim"), span(search.query.text, "key")] : [],
  ];
}

function hintsOf({ search, options: { picks } }: SessionState): string[] {
  const acts = picks
    ? ["Space mark", "q quit"]
    : ["x open with", "s share", "q quit", "Space mark"];
  if (!search) return ["F find", "/ filter", ...acts, "← up", "S summary", ...LATER_HINTS];
  const escape = search.state === "running" ? "Esc stop" : "Esc back";
  const stamps = search.query.request.area ? ["C stamps"] : [];
  return [escape, ...stamps, "F edit", "i notes", ...acts, "/ filter", ...LATER_HINTS];
}

/** What a search, the marks, a folder's count and the keyword columns have to say. */
function toolsOf(state: SessionState): Line {
  const { marks, columns, folder, rows, search } = state;
  const count = countOfSelected(state);
  const error = selected(state)?.match?.error;
  const hidden = hiddenKeywords(state);
  const unread = sortsByKeyword(state) ? rows.filter((entry) => isUnread(folder, entry)).length : 0;
  const busy = state.handOffs.values()
    .find(({ program, waiting }) => program.takes === "queued" || waiting > 0);
  return dotted([
    marks.size > 0 && span(`${grouped(marks.size)} marked`, "key"),
    !!error && span(error, "error"),
    ...search ? searchStatus(state, search) : [],
    !!busy && span(busy.progress ?? `${busy.program.label} is loading`, "dim"),
    !!count && span(count, "dim"),
    unread > 0 && span(`${grouped(unread)} not read yet, so sorted last`, "warning"),
    hidden.length > 0 && span(`No room for ${hidden.join(", ")}`, "warning"),
    columns.keywords.length > 0 && !readsColumns(state) &&
    span("Each read here is billed. Press K and Enter to fill the columns", "warning"),
  ]);
}

function searchStatus({ options }: SessionState, search: Search): Line {
  const count = searchCountText(search, options.index !== undefined);
  const { error } = search;
  const warnings = warningsOf(search);
  return [
    {
      running: span(`Searching… ${count}`, "dim"),
      stopped: span(`Stopped early: ${count}`, error ? "error" : "warning"),
      done: span(count, "dim"),
    }[search.state],
    ...warnings.length > 0 || error
      ? [
        span(`press i for ${error ? "the cause" : counted(warnings.length, "warning")}`, "warning"),
      ]
      : [],
  ];
}

/** Says that a list is incomplete, and why. */
function progressOf({ folder }: SessionState): Line {
  const count = grouped(folder.entries.length);
  if (folder.error) return [span(`Incomplete: ${folder.error}`, "error")];
  if (isLoading(folder)) return [span(`Loading… ${count} so far`, "dim")];
  return [
    span(`Incomplete: stopped at ${count}. Press m for more, or g to go to a prefix.`, "warning"),
  ];
}
