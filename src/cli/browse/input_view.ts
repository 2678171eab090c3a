import { fitted } from "../render/fit.ts";
import { blanks, type Line, span, textWidth } from "../render/line.ts";
import { keywordSpan } from "../render/scan.ts";
import { listRows } from "./list_view.ts";
import { fittingOffers } from "./offers.ts";
import type { Row, ScreenParts } from "./screen_parts.ts";
import { SEARCH_FORMS } from "./search_query.ts";
import { bodyHeight, clamp, type LineInput, type SessionState } from "./state.ts";

const PROMPTS = {
  goto: { label: "Go to", hints: ["Enter go to this prefix, URI or URL"] },
  keywords: { label: "Keywords", hints: ["Enter show as columns", "Tab complete", "↑↓ choose"] },
  search: { label: "Find", hints: ["Enter search below here", "Tab complete", "↑↓ choose"] },
};
/** A lower body has no room for the examples beside the offers. */
const EXAMPLES_FROM = 14;

/** The parts of the screen that change while a line is typed. */
export function inputParts(
  state: SessionState,
  input: LineInput,
): Omit<ScreenParts, "title" | "corner"> {
  const { label, hints } = PROMPTS[input.kind];
  return {
    body: input.kind === "goto" ? listRows(state) : offerRows(state, input),
    remark: [span(`${label}: `, "heading"), span(input.text)],
    isTyping: true,
    hints: [
      ...hints,
      ...input.kind === "search" && state.searches.length > 0 ? ["↑ earlier"] : [],
      "Ctrl-U clear",
      "Esc cancel",
    ],
  };
}

function offerRows(state: SessionState, input: LineInput): Row[] {
  const { width } = state.screen;
  const showsExamples = input.kind === "search" && bodyHeight(state) >= EXAMPLES_FROM;
  const source = input.offers?.source ??
    span(input.samples ? "Reading the keywords of a file…" : "Common fields", "dim");
  const lead: Line[] = [
    ...showsExamples
      ? [
        ...SEARCH_FORMS.map(([example, finds]) => [span(example.padEnd(31)), span(finds, "dim")]),
        [],
      ]
      : [],
    [source],
  ];
  const offers = fittingOffers(input);
  const height = Math.max(1, bodyHeight(state) - lead.length);
  const top = clamp(input.choice - height + 1, 0, offers.length);
  const shown = offers.slice(top, top + height);
  const widest = Math.max(0, ...shown.map(({ keyword }) => textWidth(span(keyword).text)));
  const rows = shown.map(({ keyword, value }, at): Row => {
    const isChosen = top + at === input.choice;
    const line = [
      span(isChosen ? "❯ " : "  ", "heading"),
      ...fitted([span(keyword, "key")], Math.min(widest, Math.floor(width * 0.6)), 0),
      ...value === undefined ? [] : [blanks(2), keywordSpan(keyword, value, width)],
    ];
    return { line: fitted(line, width), cursorWidth: isChosen ? width : undefined };
  });
  return [...lead.map((line) => ({ line: [blanks(1), ...line] })), ...rows];
}
